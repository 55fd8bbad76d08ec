import { UsageError } from '../../domain/errors';
import { join, sequence } from '../../domain/pipeline/flow';
import { definePipeline } from '../../domain/pipeline/pipeline';
import { fileCentric, participantCentric } from '../../domain/studies/documents';
import { download } from './download';
import { link } from './link';
import { buildDocuments, mergeParticipants, mergeSamples } from './merge';
import { readOntology } from './ontology';
import { publish } from './publish';

export const studies = definePipeline({
  name: 'studies',
  description: "a research portal's participant_centric and file_centric search documents",
  options: {
    from: { description: 'a folder of TABLE.tsv dumps, or a postgres:// URL', location: true },
    to: { description: 'a folder, or the URL of Elasticsearch or OpenSearch', location: true },
    ontology: { description: 'hp.obo, or JSON Lines, gzipped or not', location: true },
    release: { description: "the end of the indices' names; by default a hash of the input", optional: true },
    maxRejectShare: { description: "the share of a table's records that may be unreadable", default: '0.01' },
  },
  flow({ from, to, ontology, release, maxRejectShare }) {
    if (release !== undefined && !/^\w[\w.-]{0,99}$/.test(release)) {
      throw new UsageError('--release takes letters, digits, _, - and . only.');
    }
    if (!/^(0|1|0?\.\d+|1\.0+)$/.test(maxRejectShare)) throw new UsageError('--max-reject-share is from 0 to 1.');

    const tables = sequence(download(from), link(Number(maxRejectShare)));
    const participants = join({ tables, ontology: readOntology(ontology) }, mergeParticipants);
    const merged = join({ tables, participants }, mergeSamples);
    const built = {
      participant_centric: sequence(merged, buildDocuments('participant_centric', participantCentric)),
      file_centric: sequence(merged, buildDocuments('file_centric', fileCentric)),
    };
    return join({ ...built, tables }, publish(to, release?.toLowerCase()));
  },
});
