// The columns that say whose a row is. They are found by name alone, before any column has a type.
import type { SurveyedColumn } from './draft';
import { CLAIM_ID, LINE_NUMBER, type Match, matchesOf, MEMBER_ID, type Rule, SEGMENT, VERSION } from './field-names';

interface Named<C> {
  readonly name: string;
  readonly columns: readonly C[];
}

/** A column called just `id` is the id of what the file is named after. */
const orOwnId = (rule: Rule, isOwn: boolean): Rule => (isOwn ? { ...rule, maybe: `id|${rule.maybe}` } : rule);

export function memberKeyOf<C extends SurveyedColumn>(
  layout: Named<C>,
  fileWords: string,
  all: readonly Named<SurveyedColumn>[],
): Match<C> | undefined {
  const found = matchesOf(orOwnId(MEMBER_ID, /\b(member|patient)$/.test(fileWords)), layout.columns);
  // Of a member id and a patient id, the one that more files have is the one that joins them.
  const spread = ({ column }: Match<C>): number =>
    all.filter(({ columns }) => columns.some(({ words }) => words === column.words)).length;
  const [best, rival] = found.sort((left, right) => spread(right) - spread(left));
  return best && rival ? { ...best, question: `Or is it ${rival.column.name}?` } : best;
}

export function claimKeyOf<C extends SurveyedColumn>(columns: readonly C[], fileWords: string): Match<C> | undefined {
  return matchesOf(orOwnId(CLAIM_ID, /\bclaim$/.test(fileWords)), columns)[0];
}

/** What tells one version of a claim from every other, and what numbers its lines. */
export function versionKeyOf<C extends SurveyedColumn>(
  columns: readonly C[],
  fileWords: string,
): { key: C[]; line?: C } | undefined {
  const claim = claimKeyOf(columns, fileWords);
  const first = (rule: Rule | undefined): C[] =>
    (rule ? matchesOf(rule, columns) : []).slice(0, 1).map(({ column }) => column);
  return (
    claim && { key: [claim.column, ...first(VERSION.version), ...first(SEGMENT.segment)], line: first(LINE_NUMBER)[0] }
  );
}
