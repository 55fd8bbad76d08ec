// The ledger of what a partner has delivered, and the rules by which a new file changes it.
import { z } from 'zod';
import type { IsoDate } from '../dates';
import { accountSchema } from '../layout/account';
import { stemOf } from '../layout/file-pattern';
import type { Layout } from '../layout/layout';
import { compareText } from '../objects';
import { isoDateSchema } from '../pipeline/input';
import { tableRefSchema } from '../pipeline/tables';

export const loadSummarySchema = z.object({
  layout: z.string(),
  shard: isoDateSchema,
  file: z.string(),
  account: accountSchema,
});
export type LoadSummary = z.infer<typeof loadSummarySchema>;

export const loadSchema = loadSummarySchema.extend({
  sha256: z.string(),
  /**
   * A hash of where the file lay, its stamp, its layout and the build. While it holds, the file is not read again.
   * That of a refused file is of all the files that were read with it, since the fault may be in another.
   */
  seenAs: z.string(),
  rows: tableRefSchema.optional(),
  rejects: tableRefSchema.optional(),
  warnings: z.array(z.string()),
  /** The length of the longest record, which a manifest may state. */
  longestRecord: z.number().optional(),
  /** The file of the same delivery that has the same bytes. A copy is remembered, and otherwise ignored. */
  copyOf: z.string().optional(),
  /** Why the file was refused. */
  failure: z.string().optional(),
});
export type Load = z.infer<typeof loadSchema>;

export const ledgerSchema = z.object({
  format: z.literal(1),
  loads: z.array(loadSchema),
  /** Files that failed their delivery. They are no part of silver, but their rejects can be read. */
  refused: z.array(loadSchema),
});
export type Ledger = z.infer<typeof ledgerSchema>;

export const EMPTY_LEDGER: Ledger = { format: 1, loads: [], refused: [] };

type Slot = Pick<Load, 'layout' | 'shard' | 'file'>;

/** A file that is packed or saved in another format is still the same file. */
export const isSameFile = (left: Slot, right: Slot): boolean =>
  left.layout === right.layout && left.shard === right.shard && stemOf(left.file) === stemOf(right.file);

const inLedgerOrder = (left: Slot, right: Slot): number =>
  compareText(left.shard, right.shard) || compareText(left.layout, right.layout) || compareText(left.file, right.file);

/** Within a shard a new file adds, a changed one replaces that of its name, and a copy under another name is ignored. */
export function withLoads(ledger: Ledger, arrivals: readonly Load[]): Ledger {
  const earlier = (load: Load): Load | undefined => ledger.loads.find((other) => isSameFile(other, load));
  const isUnchanged = (load: Load): boolean => earlier(load)?.sha256 === load.sha256;
  const loads = [
    ...ledger.loads.filter((load) => !arrivals.some((arrival) => isSameFile(arrival, load))),
    // A copy stays ignored even after its original is corrected, or the uncorrected rows would come back.
    ...arrivals.filter(isUnchanged).map((load) => ({ ...load, copyOf: earlier(load)?.copyOf })),
  ];
  // Of copies that arrive together, the plainest name is the original.
  const changed = arrivals.filter((load) => !isUnchanged(load));
  for (const load of changed.sort(
    (left, right) => left.file.length - right.file.length || inLedgerOrder(left, right),
  )) {
    const original = loads.find(
      (other) => !other.copyOf && other.sha256 === load.sha256 && isSameFile(other, { ...load, file: other.file }),
    );
    loads.push({ ...load, copyOf: original?.file });
  }
  const refused = ledger.refused.filter((load) => !arrivals.some((arrival) => isSameFile(arrival, load)));
  return { format: 1, loads: loads.sort(inLedgerOrder), refused };
}

export function withRefusals(ledger: Ledger, refusals: readonly Load[]): Ledger {
  const others = ledger.refused.filter((load) => !refusals.some((refusal) => isSameFile(refusal, load)));
  return { ...ledger, refused: [...others, ...refusals].sort(inLedgerOrder) };
}

export function newestShard(ledger: Ledger): IsoDate | undefined {
  return ledger.loads.at(-1)?.shard;
}

/** Every load of a layout up to a date, whether or not a later one replaces it. */
export function loadsUpTo(ledger: Ledger, layoutName: string, shard?: IsoDate): Load[] {
  return ledger.loads.filter((load) => load.layout === layoutName && !load.copyOf && (!shard || load.shard <= shard));
}

/** The loads that make up a layout's table at a date. */
export function loadsInForce(ledger: Ledger, layoutName: string, layout: Layout, shard?: IsoDate): Load[] {
  const loads = loadsUpTo(ledger, layoutName, shard);
  return layout.delivery === 'replace' ? loads.filter((load) => load.shard === loads.at(-1)?.shard) : loads;
}
