// loadToSilver: a processor for each new file, then one that records the deliveries.
import { z } from 'zod';
import { dropFileSchema } from '../../adapters/files/drop';
import type { ReadFile } from '../../adapters/files/reader';
import { EMPTY_LEDGER, isSameFile, type Load } from '../../domain/claims/deliveries';
import { layoutOf, type Partner } from '../../domain/claims/partner';
import { type LoadInput, loadInputSchema, projectOf, silverDataset } from '../../domain/claims/requests';
import { findNamed } from '../../domain/config';
import type { IsoDate } from '../../domain/dates';
import { InputError, isInputError } from '../../domain/errors';
import { addAccounts } from '../../domain/layout/account';
import type { GraphNode, ProcessorOutput } from '../../domain/pipeline/graph';
import { isoDateSchema, parseInput } from '../../domain/pipeline/input';
import { defineProcessor, Transform } from '../../domain/pipeline/processor';
import type { ProcessorContext } from '../context';
import type { Job } from '../job';
import { readDropFile, storeFile } from '../load-file';
import { missingLayouts, recordDeliveries } from './record-deliveries';
import { ledgerOf } from './records';
import { type Arrival, seenAs, seenTogether, sortDrop } from './sort-drop';

/** The plan and the last processor's input each travel in one payload, which Temporal caps at 2 MB. */
const MAX_NEW_FILES = 2000;
const MAX_WARNINGS = 50;

const arrivalSchema = z.object({ file: dropFileSchema, layout: z.string(), shard: isoDateSchema });
const notesSchema = z.object({
  known: z.number(),
  warnings: z.array(z.string()),
  strangers: z.array(z.string()),
  waiting: z.array(z.string()).optional(),
});

const parseLoadInput = (input: unknown): LoadInput =>
  parseInput(loadInputSchema, input, { partner: 'applecare', from: '/data/applecare' });

const silverProjectOf = (partner: Partner, input: LoadInput): string =>
  input.destinationProject ?? projectOf(partner, input.env);

function tooManyRejects({ account }: ReadFile, partner: Partner, name: string): string | undefined {
  const records = account.loaded + account.rejected;
  if (account.rejected <= records * partner.maxRejectShare) return undefined;
  const limit = `${Number((partner.maxRejectShare * 100).toPrecision(6))}%`;
  return `${name}: ${account.rejected} of ${records} records were rejected, and the limit is ${limit}. See why: burnish rejects ${partner.name}`;
}

/** A bad file is an outcome here, not a failure, so that the other deliveries load and its own rejects are kept. */
async function loadFile(
  node: GraphNode,
  partner: Partner,
  project: string,
  context: ProcessorContext,
): Promise<ProcessorOutput> {
  const arrival: Arrival = arrivalSchema.parse(node.params);
  const { file, layout, shard } = arrival;
  const reading = { layout: layoutOf(partner, layout), shard, scope: `${partner.name}/${layout}` };
  const identity = { layout, shard, file: file.name, seenAs: seenAs(partner, arrival) };
  let isRead = false;
  const processor = defineProcessor({
    ...node,
    source: async () => {
      const read = await readDropFile(file, reading, context);
      isRead = true;
      return read;
    },
    transform: Transform.of<ProcessorContext, ReadFile>().step('judge the rejects', (read) => ({
      read,
      failure: tooManyRejects(read, partner, file.name),
    })),
    sink: async ({ read, failure }): Promise<Load> => {
      const stored = await storeFile(
        read,
        { file, reading, name: layout, dataset: silverDataset(partner, project) },
        context,
      );
      return { ...identity, ...stored, longestRecord: read.longestRecord, failure };
    },
    output: (load) => ({ tables: {}, result: load }),
  });
  try {
    return await processor.run(context);
  } catch (error) {
    // A warehouse that refuses the rows is no fault of the file.
    if (isRead || !isInputError(error)) throw error;
    const refused: Load = { ...identity, sha256: '', account: addAccounts([]), warnings: [], failure: error.message };
    return { tables: {}, result: refused };
  }
}

export const loadJob: Job = {
  async plan(rawInput, context) {
    const input = parseLoadInput(rawInput);
    const partner = findNamed('partner', input.partner, context.config.partners);
    const drop = await sortDrop(partner, input.from, input.shard, context, input);
    const ledger =
      (await ledgerOf(context.warehouse, partner, silverProjectOf(partner, input)).latest())?.value ?? EMPTY_LEDGER;

    const slotOf = ({ layout, shard, file }: Arrival): Pick<Load, 'layout' | 'shard' | 'file'> => ({
      layout,
      shard,
      file: file.name,
    });
    const isKnown = (arrival: Arrival): boolean =>
      ledger.loads.some((load) => isSameFile(load, slotOf(arrival)) && load.seenAs === seenAs(partner, arrival));
    // Where one name lies in two folders, both are read, to see that they are the same file.
    const changed = drop.arrivals.filter((arrival) => !isKnown(arrival));
    const due = drop.arrivals.filter((arrival) => changed.some((other) => isSameFile(slotOf(other), slotOf(arrival))));

    // A delivery that lacks a required file would only be read to be left again, and a refused one to fail again.
    const isPatient = input.settleSeconds !== undefined;
    const reasonsToWait = (shard: IsoDate): string[] => {
      const seen = seenTogether(due.filter((each) => each.shard === shard).map((each) => seenAs(partner, each)));
      const refused = ledger.refused.filter((load) => load.seenAs === seen);
      return [
        ...missingLayouts(partner, shard, [...ledger.loads, ...drop.arrivals]),
        ...refused.map(({ file }) => `${file} was refused, so its delivery waits for a correction.`),
      ];
    };
    const shards = new Set(isPatient ? due.map(({ shard }) => shard) : []);
    const held = new Map(Array.from(shards, (shard) => [shard, reasonsToWait(shard)]));
    const waiting = [...drop.waiting, ...[...held.values()].flat()].slice(0, MAX_WARNINGS);
    const fresh = due.filter(({ shard }) => !held.get(shard)?.length);
    if (fresh.length > MAX_NEW_FILES) {
      throw new InputError(
        `${input.from} has ${fresh.length} new files, and a run takes ${MAX_NEW_FILES}. Load it a folder at a time.`,
      );
    }

    const label = `Load ${partner.name} to silver`;
    const notes = {
      known: drop.arrivals.length - due.length,
      warnings: drop.warnings.slice(0, MAX_WARNINGS),
      ...(isPatient && { waiting }),
    };
    if (fresh.length === 0) {
      return {
        label,
        params: null,
        nodes: [],
        result: { partner: partner.name, files: [], account: addAccounts([]), ...notes },
      };
    }
    // The largest first, so that the run does not end with one core on one big file.
    const files = fresh
      .sort((left, right) => right.file.size - left.file.size)
      .map((arrival, index): GraphNode => ({
        name: `${arrival.layout}-${index + 1}`,
        label: `Load ${arrival.file.name}`,
        workflow: 'loadFile',
        needs: [],
        params: arrival,
      }));
    const record = {
      name: 'record-deliveries',
      label: 'Record the deliveries',
      needs: files.map(({ name }) => name),
      params: { ...notes, strangers: drop.strangers.slice(0, MAX_NEW_FILES) },
    };
    return { label, params: null, nodes: [...files, record] };
  },

  async process({ input: rawInput, node }, context) {
    const input = parseLoadInput(rawInput);
    const partner = findNamed('partner', input.partner, context.config.partners);
    const project = silverProjectOf(partner, input);
    if (node.workflow === 'loadFile') return loadFile(node, partner, project, context);
    const options = { ...notesSchema.parse(node.params), allowPartial: input.allowPartial ?? false };
    return { tables: {}, result: await recordDeliveries(partner, project, options, context) };
  },
};
