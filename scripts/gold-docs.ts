// Writes docs/gold.md from the schema. Run it as: npx jiti scripts/gold-docs.ts --write
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GOLD_TABLES } from '../domain/claims/gold';
import { type Kind, storedType } from '../domain/sql/kinds';

const INTRODUCTION = `# The gold tables

<!-- Made from domain/claims/gold.ts by \`npx jiti scripts/gold-docs.ts --write\`. Change it there. -->

Every partner's data ends in these tables. \`burnish query <partner> "<sql>"\` reads them by name, and
[\`burnish export\`](report.md#export) writes them as files. Later releases may add columns, and never rename or remove one.

- A value that the partner does not send is NULL, never 0 or an empty text. Codes are text, with their leading zeros.
- The claim tables hold final versions only, with amounts as sent. A denied claim stays, with its status. A claim that was
  reversed and not replaced is only in \`claim_version\`.
- A claim's amount is its whole amount: the payer's own figure where it sends one, else the sum of the lines. Add up claims,
  not lines, for a total: lines need not add up to their claim, and a claim may have none.
- \`member_id\`, \`provider_id\` and \`claim_id\` are hashes of the partner's ids, the same in every run and on every engine. A
  \`claim_id\` changes only if an earlier version of its claim arrives late.
- Every member and provider that a row names has a row of its own, if need be a \`placeholder\`.`;

const TYPES_AND_VIEWS = `| Type | DuckDB and Parquet | BigQuery |
| --- | --- | --- |
| money | \`DECIMAL(18,2)\` | \`NUMERIC\` |
| decimal | \`DECIMAL(18,6)\` | \`NUMERIC\` |
| integer | \`BIGINT\` | \`INT64\` |

Three views give each claim or member as one document. A list is NULL where it would be empty.

| View | Rows of | Lists |
| --- | --- | --- |
| \`member_nested\` | \`member\` | \`eligibility\`, \`attribution\` |
| \`professional_nested\` | \`professional_claim\` | \`lines\`, \`diagnoses\`, \`procedures\` |
| \`facility_nested\` | \`facility_claim\` | \`lines\`, \`diagnoses\`, \`procedures\` |`;

interface Table {
  readonly grain: string;
  readonly key: readonly string[];
  readonly columns: Readonly<Record<string, readonly [Kind, string]>>;
}

const row = (...cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const head = (...cells: string[]): string[] => [row(...cells), row(...cells.map(() => '---'))];
const code = (name: string): string => `\`${name}\``;

export function goldDictionary(): string {
  const tables: [string, Table][] = Object.entries(GOLD_TABLES);
  const overview = tables.map(([name, { grain, key }]) =>
    row(`[${code(name)}](#${name})`, grain, key.map(code).join(', ') || 'none'),
  );
  const sections = tables.map(([name, { grain, columns }]) =>
    [
      `## ${name}\n\nOne row for each ${grain}.\n`,
      ...head('Column', 'Type', 'Meaning'),
      ...Object.entries(columns).map(([column, [kind, meaning]]) => row(code(column), storedType(kind), meaning)),
    ].join('\n'),
  );
  const contents = [...head('Table', 'One row for each', 'Checked key'), ...overview].join('\n');
  return `${[INTRODUCTION, contents, TYPES_AND_VIEWS, ...sections].join('\n\n')}\n`;
}

if (process.argv.includes('--write')) writeFileSync(join(__dirname, '../docs/gold.md'), goldDictionary());
