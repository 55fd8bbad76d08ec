import { InputError } from '../../../domain/errors';
import { fingerprint } from '../../../domain/fingerprint';
import type { View } from '../engine';
import type { Connection } from './connection';
import { type DatasetId, fullName, plain, quoteTable, quoteText } from './names';

export const OWNER_LABEL = 'burnish_owner';
const DEFINITION_LABEL = 'burnish_definition';

const MAX_VIEW_LENGTH = 250_000;
const MAX_TABLES = 1000;
const TOO_LARGE = `SELECT CAST(ERROR('This table has more files than a view can read. Use burnish query.') AS STRING) AS error`;

function fitsInView(sql: string): boolean {
  return sql.length <= MAX_VIEW_LENGTH && new Set(sql.match(/`[^`\s]+\.\w+\.\w+`/g)).size <= MAX_TABLES;
}

/** A view has its own name, unless somebody else has that: then its owner's name goes before it. */
async function showView(view: View, dataset: DatasetId, owner: string, { jobs, tables }: Connection): Promise<void> {
  const sql = fitsInView(view.sql) ? view.sql : TOO_LARGE;
  const labels = { [OWNER_LABEL]: owner, [DEFINITION_LABEL]: fingerprint(sql) };
  const pairs = Object.entries(labels).map((pair) => `(${pair.map(quoteText).join(', ')})`);
  const names = [view.name, `${owner}_${view.name}`].map((name) => ({ ...dataset, tableId: plain(name) }));
  for (const name of names) {
    const found = await tables.ensure(name, { view: { query: sql, useLegacySql: false }, labels });
    if (found.labels[OWNER_LABEL] !== owner) continue;
    if (found.labels[DEFINITION_LABEL] === labels[DEFINITION_LABEL]) return;
    await jobs.run(`CREATE OR REPLACE VIEW ${quoteTable(name)} OPTIONS (labels = [${pairs.join(', ')}]) AS ${sql}`);
    return;
  }
  throw new InputError(`${names.map(fullName).join(' and ')} exist, and Burnish did not make them for ${owner}.`);
}

export async function showViews(
  views: readonly View[],
  dataset: DatasetId,
  owner: string,
  connection: Connection,
): Promise<void> {
  for (const view of views) await showView(view, dataset, owner, connection);
}
