import { fingerprint } from '../../domain/fingerprint';
import { REJECTS } from '../../domain/layout/rejects';
import { keysOf, omit } from '../../domain/objects';
import { type AnyTable, type PipelineContext, refOf, type Table } from '../../domain/pipeline/context';
import type { Flow } from '../../domain/pipeline/flow';
import { defineProcessor } from '../../domain/pipeline/processor';
import { count, min } from '../../domain/sql/aggregates';
import { type Relation, unionOf } from '../../domain/sql/relation';
import { conform, type Row } from '../../domain/sql/row';
import { linkTables } from '../../domain/studies/link';
import { STUDY_LAYOUTS, type StudyTables } from '../../domain/studies/tables';
import { internalsOf } from '../pipelines/internals';
import type { Downloaded } from './download';

const MAX_FAMILY = 300;

type Context = PipelineContext<Downloaded>;
type WithRejects = StudyTables & { readonly rejects: Table<typeof REJECTS> };

/** `report` is the file that lists the rejects, if there are any. */
export type Linked = WithRejects & { readonly report: string | null };

function storeLinked(loaded: Downloaded, context: Context): Promise<WithRejects>;
async function storeLinked(loaded: Downloaded, { store }: Context): Promise<object> {
  const { tables, reports } = linkTables(loaded);
  const stored: Record<string, AnyTable> = {};
  for (const [name, rows] of Object.entries<Relation<Row>>(tables)) {
    stored[name] = await store(
      `linked_${name}`,
      rows.select((row) => omit(row, ['_raw'])),
    );
  }
  // One by one, since the joins of a single query would all be in memory at once.
  const rejects = [loaded.unreadable];
  for (const report of reports) rejects.push(await store('unlinked', report));
  const all = unionOf(REJECTS, rejects).select((row) => conform(REJECTS, { ...row, shard: null }));
  const sorted = all.orderBy((row) => [row.layout, row.record_number, row.column]);
  return { ...stored, rejects: await store('rejects', sorted) };
}

/** The report holds raw records, so it stays in the home. */
async function writeReport(rejects: WithRejects['rejects'], context: Context): Promise<string | null> {
  if (rejects.rowCount === 0) return null;
  const { home, warehouse, dataset } = internalsOf(context);
  const url = home.urlOf(`${warehouse.folderOf(dataset)}/reports/rejects-${fingerprint(refOf(rejects))}.jsonl`);
  await context.writeFile(url, rejects);
  const kinds = rejects.groupBy(
    ({ layout, column, reason }) => ({ layout, column, reason }),
    () => ({ rows: count() }),
  );
  for (const kind of await context.rows(kinds.orderBy((row) => [row.layout, row.column, row.reason]))) {
    const place = [kind.layout, kind.column].filter(Boolean).join('.');
    context.warn(`${place}, ${kind.rows} ${kind.rows === 1 ? 'row' : 'rows'}: ${kind.reason}.`);
  }
  return url;
}

/** A dump with its columns in another order must not take the place of a good release. */
async function refuseDamage(maxShare: number, report: string | null, { input, rows, fail }: Context): Promise<void> {
  const counts = await rows(
    input.unreadable.groupBy(
      ({ layout }) => ({ layout }),
      () => ({ rejected: count() }),
    ),
  );
  for (const name of keysOf(STUDY_LAYOUTS)) {
    const rejected = counts.find(({ layout }) => layout === name)?.rejected ?? 0;
    const records = input[name].rowCount + rejected;
    if (rejected <= records * maxShare) continue;
    fail(
      `${rejected} of ${records} records of ${name} could not be read, and --max-reject-share is ${maxShare}. See ${report}`,
    );
  }
  if (input.participant.rowCount === 0) fail('The study has no participants, so nothing was published.');
}

/** Each member stands in the document of every other, so a label such as "unknown" would make gigabytes. */
async function refuseHugeFamilies({ participant }: Downloaded, { rows, fail }: Context): Promise<void> {
  const families = participant
    .where(({ family_id }) => family_id.isNotNull())
    .groupBy(
      ({ family_id }) => ({ family_id }),
      ({ _record }) => ({ size: count(), first: min(_record) }),
    )
    .where(({ size }) => size.gt(MAX_FAMILY));
  const [huge] = await rows(families.orderBy(({ first }) => [first], 1));
  if (!huge) return;
  fail(
    `participant, record ${huge.first}, family_id: ${huge.size} participants share it, and a family may have ${MAX_FAMILY}. Leave it empty where the family is not known.`,
  );
}

export function link(maxRejectShare: number): Flow<Downloaded, Linked> {
  return defineProcessor({
    name: 'link',
    label: 'Tie rows to their parents',
    async source(context: Context) {
      await refuseHugeFamilies(context.input, context);
      return context.input;
    },
    transform: (steps) => steps.step('parents', storeLinked),
    async sink(tables, context): Promise<Linked> {
      const report = await writeReport(tables.rejects, context);
      await refuseDamage(maxRejectShare, report, context);
      return { ...tables, report };
    },
    output: (linked) => linked,
  });
}
