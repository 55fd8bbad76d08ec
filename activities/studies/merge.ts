// The processors between the linked tables and the documents.
import type { PipelineContext } from '../../domain/pipeline/context';
import type { Flow, OutputOf } from '../../domain/pipeline/flow';
import { defineProcessor } from '../../domain/pipeline/processor';
import { count } from '../../domain/sql/aggregates';
import type { Relation } from '../../domain/sql/relation';
import type { Bucketed } from '../../domain/studies/buckets';
import {
  type Document,
  type DocumentParts,
  filesWithExperiments,
  samplesWithAliquots,
} from '../../domain/studies/documents';
import { withFamily } from '../../domain/studies/family';
import type { DocumentKind } from '../../domain/studies/fields';
import {
  dataTypes,
  positiveTerms,
  withDataTypes,
  withDemographics,
  withDiagnoses,
  withPhenotypes,
  withStudy,
} from '../../domain/studies/participants';
import { storeInBuckets } from './buckets';
import type { Linked } from './link';
import type { Ontology } from './ontology';

type MergeContext = PipelineContext<{ tables: Linked; ontology: Ontology }>;
export type Documents = { readonly documents: Relation<Document> & { readonly rowCount: number } };

/** Neither is a fault, but many of either mean the wrong ontology or another vocabulary. */
async function warnOfUnusedTerms({ input: { tables, ontology }, rows, warn }: MergeContext): Promise<void> {
  const unused = {
    'have a term without ancestors in the ontology': positiveTerms(tables)
      .without(ontology.ancestors, ({ value }, { term }) => value.eq(term))
      .select(({ value }) => ({ value })),
    'have a term, but are observed as neither positive nor negative': tables.phenotype
      .where(({ hpo_id, observed }) => hpo_id.isNotNull().and(observed.orElse('').isIn(['positive', 'negative']).not()))
      .select(({ hpo_id }) => ({ value: hpo_id })),
  };
  for (const [problem, terms] of Object.entries(unused)) {
    const [total] = await rows(terms.select(() => ({ rows: count() })));
    if (total?.rows) warn(`Rows of phenotype that ${problem}: ${total.rows}.`);
  }
}

export const mergeParticipants = defineProcessor({
  name: 'participants',
  label: 'Merge the participants',
  source: ({ input }: MergeContext) => input.tables,
  transform: (steps) =>
    steps
      .step('study', (tables, { store }) => store('with_study', withStudy(tables)))
      .step('demographics', (people, { store, input }) =>
        store('with_demographics', withDemographics(people, input.tables)),
      )
      .step('diagnoses', (people, context) =>
        storeInBuckets('with_diagnoses', withDiagnoses(people, context.input.tables), context),
      )
      .step(
        'phenotypes',
        (people, context) => {
          const { tables, ontology } = context.input;
          return storeInBuckets('with_phenotypes', withPhenotypes(people, tables, ontology.ancestors), context);
        },
        (_people, context) => warnOfUnusedTerms(context),
      )
      .step('available data types', async (people, context) => {
        const types = await context.store('data_types', dataTypes(context.input.tables).distinct());
        return { types, people: await storeInBuckets('with_data_types', withDataTypes(people, types), context) };
      })
      .step('family', ({ people, types }, context) =>
        storeInBuckets('profiles', withFamily(people, context.input.tables, types), context),
      ),
  sink: (profiles) => profiles,
  output: (profiles) => ({ profiles }),
});

export const mergeSamples = defineProcessor({
  name: 'samples',
  label: 'Merge samples, aliquots and experiments',
  source: ({ input }: PipelineContext<{ tables: Linked; participants: OutputOf<typeof mergeParticipants> }>) =>
    input.participants,
  transform: (steps) =>
    steps
      .step('samples and aliquots', async (parts, context) => ({
        ...parts,
        samples: await storeInBuckets('samples', samplesWithAliquots(context.input.tables), context),
      }))
      .step('experiments', async (parts, context) => ({
        ...parts,
        files: await storeInBuckets('files', filesWithExperiments(context.input.tables), context),
      })),
  sink: (parts) => parts,
  output: (parts) => parts,
});

export function buildDocuments(
  kind: DocumentKind,
  build: (parts: DocumentParts) => Bucketed<Document>,
): Flow<DocumentParts, Documents> {
  return defineProcessor({
    name: kind,
    label: `Build ${kind}`,
    source: ({ input }: PipelineContext<DocumentParts>) => input,
    transform: (steps) => steps.step('build', (parts, context) => storeInBuckets(kind, build(parts), context)),
    sink: (documents) => documents,
    output: (documents) => ({ documents }),
  });
}
