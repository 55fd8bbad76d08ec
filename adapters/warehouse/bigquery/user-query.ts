// A user's query names views that exist only for it. BigQuery has no such thing, so they go before it as a WITH clause.
import { InputError } from '../../../domain/errors';
import type { View } from '../engine';
import { quoteIdentifier } from './names';

const SPACE = String.raw`\s+|--[^\n]*|#[^\n]*|/\*.*?\*/`;
const QUOTED = ["'''", '"""', "'", '"', '`'].map((quote) => String.raw`${quote}(?:\\.|[^\\])*?${quote}`);
const TOKEN = new RegExp([SPACE, ...QUOTED, String.raw`\w+`, '.'].join('|'), 'gs');
const IS_SPACE = new RegExp(`^(?:${SPACE})$`, 's');

interface Word {
  /** In lower case, and without backticks. */
  readonly name: string;
  /** Its place among all the tokens. */
  readonly at: number;
}

/** `silver.claims` would be a dataset's table, so it gets a name of one word. */
const aliasOf = (name: string): string => quoteIdentifier(name.replaceAll('.', '__'));

/** The query with the views that it names, as one statement. Nothing but a query may follow a WITH clause. */
export function withViews(sql: string, views: readonly View[]): string {
  const tokens = Array.from(sql.match(TOKEN) ?? []);
  const words = tokens.flatMap((token, at): Word[] =>
    IS_SPACE.test(token) ? [] : [{ name: token.replace(/^`|`$/g, '').toLowerCase(), at }],
  );
  const erase = (erased: readonly Word[]): void => erased.forEach(({ at }) => (tokens[at] = ''));
  if (words.at(-1)?.name === ';') erase(words.splice(-1));
  const nameAt = (index: number): string => words[index]?.name ?? '';
  if (!['select', 'with', 'from', '('].includes(nameAt(0)) || words.some(({ name }) => name === ';')) {
    throw new InputError('Only one SELECT can be run here.');
  }

  const byName = new Map(views.map((view) => [view.name.toLowerCase(), view]));
  const named = new Set<View>();
  const shadowed = new Set<View>();
  words.forEach(({ name, at }, index) => {
    if (nameAt(index - 1) === '.') return;
    const dotted = nameAt(index + 1) === '.' ? byName.get(`${name}.${nameAt(index + 2)}`) : undefined;
    const view = dotted ?? byName.get(name);
    if (!view) return;
    (nameAt(index + 1) === 'as' && nameAt(index + 2) === '(' ? shadowed : named).add(view);
    if (dotted) erase(words.slice(index + 1, index + 3));
    if (view.name.includes('.')) tokens[at] = aliasOf(view.name);
  });

  const clauses = [...named]
    .filter((view) => !shadowed.has(view))
    .map((view) => `${aliasOf(view.name)} AS (${view.sql})`);
  if (clauses.length === 0) return tokens.join('');
  if (nameAt(0) !== 'with') return `WITH ${clauses.join(', ')}\n${tokens.join('')}`;
  const isRecursive = nameAt(1) === 'recursive';
  erase(words.slice(0, isRecursive ? 2 : 1));
  return `WITH ${isRecursive ? 'RECURSIVE ' : ''}${clauses.join(', ')},\n${tokens.join('')}`;
}
