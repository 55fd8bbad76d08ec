// A first test for a partner. Its rows are invented from the columns' types, so no sample's value is in it.
import type { Draft, Field, Proposal, TypedColumn, TypedLayout } from './draft';
import { inventedDate, inventedName } from './patterns';
import { fileOf, indent, quoted, variableFor } from './source-text';
import { dateFormatOf, keyTypesOf } from './write-layouts';

const AMOUNT = '12.34';
const MEMBER = 'TEST-MEMBER';
const BY_FIELD: Readonly<Record<string, string>> = {
  status: 'paid',
  version_kind: 'original',
  version: '1',
  segment: '1',
};
const BY_TYPE = {
  text: 'TEST',
  integer: '1',
  money: AMOUNT,
  decimal: AMOUNT,
  float: '1.5',
  boolean: 'Y',
  timestamp: '2001-02-13T12:00:00Z',
};

const claimIdIn = ({ name }: TypedLayout): string => `TEST-${name}`;
const activeFields = ({ slots }: Proposal): Field[] => (slots[0] ?? []).filter(({ isOff }) => !isOff);

function inventedRow(draft: Draft, layout: TypedLayout): string[] {
  const fields = draft.proposals.filter((proposal) => proposal.layout === layout).flatMap(activeFields);
  const keyTypes = keyTypesOf(draft, layout);
  const fieldOf = (column: TypedColumn): string | undefined =>
    fields.find((field) => field.column?.name === column.name)?.name;
  const valueOf = (column: TypedColumn): string => {
    if (keyTypes.get(column.name) === 'memberId') return MEMBER;
    if (keyTypes.get(column.name) === 'claimId') return claimIdIn(layout);
    if (column.type === 'date') return inventedDate(column.format ?? dateFormatOf(layout));
    return BY_FIELD[fieldOf(column) ?? ''] ?? BY_TYPE[column.type].slice(0, layout.width);
  };
  return layout.columns
    .filter((column, index) => index === 0 || fieldOf(column))
    .map((column) => `${column.name}: ${quoted(valueOf(column))},`);
}

function goldAssertions({ proposals }: Draft): string[] {
  const active = proposals.filter(({ isOff }) => !isOff);
  const members = active.some(({ target }) => target === 'member')
    ? [`assert.equal(gold.member.find((row) => row.partner_member_id === '${MEMBER}')?.placeholder, false);`]
    : [];
  const claims = active
    .filter(({ target }) => target.endsWith('_claim'))
    .map(({ target, layout }) => {
      const isPaid = active.some(
        (other) => other.layout === layout && activeFields(other).some(({ name }) => name === 'paid_amount'),
      );
      return `assert.equal(gold.${target}.find((row) => row.partner_claim_id === '${claimIdIn(layout)}')?.paid_amount, ${isPaid ? quoted(AMOUNT) : 'null'});`;
    });
  return [...members, ...claims];
}

const FILE_HELPER = `/** The lines of a file with these rows. A column that a row does not name is empty. */
function file<L extends Layout>(layout: L, ...rows: { [Name in keyof L['columns']]?: string }[]): string[] {
  const columns = Object.entries(layout.columns);
  const records = rows.map((row) => columns.map(([name]) => String(Reflect.get(row, name) ?? '')));
  if (layout.format === 'fixed-width') {
    const place = (line: string, cell: string, index: number): string =>
      line.padEnd((columns[index]?.[1].at?.[0] ?? 1) - 1) + cell;
    return records.map((cells) => cells.reduce(place, ''));
  }
  const header = layout.header === false ? [] : [columns.map(([name, column]) => column.header ?? name)];
  const quote = (cell: string): string => \`"\${cell.replace(/"/g, '""')}"\`;
  return [...header, ...records].map((cells) => cells.map(quote).join(layout.delimiter ?? ','));
}`;

export function testSource(draft: Draft): string {
  const partner = variableFor(draft.name);
  const files = draft.layouts.flatMap((layout) => [
    `${quoted(inventedName(layout.patterns[0] ?? ''))}: file(layouts.${layout.name}, {`,
    ...indent(inventedRow(draft, layout)),
    '}),',
  ]);
  const gold = goldAssertions(draft);
  return fileOf([
    '// Run it with: burnish test',
    '/// <reference types="node" />',
    "import { strict as assert } from 'node:assert';",
    "import { test } from 'node:test';",
    "import { type Layout, testPartner } from 'burnish';",
    `import { ${partner} } from './index.js';`,
    "import { layouts } from './layouts.js';",
    '',
    FILE_HELPER,
    '',
    "// These rows are invented. Keep a patient's data out of tests.",
    'const files = {',
    ...indent(files),
    '};',
    '',
    `test('${draft.name} takes a row of each file to ${gold.length > 0 ? 'gold' : 'silver'}', async () => {`,
    ...indent([
      `const { silver, rejects${gold.length > 0 ? ', gold' : ''} } = await testPartner(${partner}, { files, shard: '2001-02-28' });`,
      'assert.deepEqual(rejects, []);',
      'for (const name of Object.keys(layouts)) assert.equal(silver[name]?.length, 1, name);',
      ...gold,
    ]),
    '});',
  ]);
}
