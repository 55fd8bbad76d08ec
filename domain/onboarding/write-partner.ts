import type { Draft, Field, Proposal } from './draft';
import { countOf } from './profile';
import { asking, commentedOut, fileOf, indent, listOf, quoted, variableFor } from './source-text';

const entry = ({ name, code }: Field): string => `${name}: ${code}`;
const fieldLines = (field: Field): string[] => [
  ...asking(field.question),
  `${field.isOff ? '// ' : ''}${entry(field)},`,
];

function mappingLines({ target, layout, slots }: Proposal): string[] {
  const start = `mapTo('${target}', silver.${layout.name}, (row) =>`;
  const [first = []] = slots;
  if (slots.length === 1) return [`${start} ({`, ...indent(first.flatMap(fieldLines)), '})),'];
  // What all slots share is written once, and so is a question that they share.
  const shared = first.filter((field) =>
    slots.every((fields) => fields.some((other) => entry(other) === entry(field))),
  );
  const own = slots.map((fields) => fields.filter((field) => !shared.some(({ name }) => name === field.name)));
  const questions = new Set(own.flat().flatMap(({ name, question }) => (question ? `${name}: ${question}` : [])));
  const rows = own.map(
    (fields) => `{ ${['...claim', ...fields.filter(({ isOff }) => !isOff).map(entry)].join(', ')} },`,
  );
  const body = [
    'const claim = {',
    ...indent(shared.flatMap(fieldLines)),
    '};',
    ...[...questions].flatMap(asking),
    'return [',
    ...indent(rows),
    '];',
  ];
  return [`${start} {`, ...indent(body), '}),'];
}

function proposalLines(proposal: Proposal): string[] {
  const lines = mappingLines(proposal);
  return [...asking(proposal.question), ...(proposal.isOff ? commentedOut(lines) : lines)];
}

function undatedShardLines({ layouts, proposals }: Draft): string[] {
  const undated = layouts.filter(({ nameDateFormat }) => !nameDateFormat);
  if (undated.length === 0) return [];
  const served = new Set(
    proposals.flatMap(({ slots }) =>
      slots.flat().flatMap(({ name, column }) => (name === 'service_from' && column ? [column.profile] : [])),
    ),
  );
  // A date of service is never far in the future, as the end of a span may be.
  const [best] = undated
    .flatMap((layout) => layout.columns.map((column) => ({ layout, column })))
    .filter(
      ({ column }) =>
        column.type === 'date' &&
        countOf(column.profile, 'values') > countOf(column.profile, 'zeros') &&
        !/\b(end|birth|dob)\b/.test(column.words),
    )
    .sort(
      (left, right) =>
        Number(served.has(right.column.profile)) - Number(served.has(left.column.profile)) ||
        right.layout.rows - left.layout.rows,
    );
  return [
    ...asking(
      `Some files have no date in their name. ${best ? 'Does this date them?' : 'Which date do they have?'} --shard outranks it.`,
    ),
    `undatedShard: ${best ? `{ latestIn: ${listOf([best.layout.name, best.column.name])} }` : "'2000-01-01'"},`,
  ];
}

function settingLines(draft: Draft): string[] {
  const active = draft.proposals.filter(({ isOff }) => !isOff);
  const mapping = (field: string): Proposal[] =>
    active.filter(({ slots }) => slots.flat().some(({ name }) => name === field));
  const claimTypes = (proposals: readonly Proposal[]): string[] => [
    ...new Set(proposals.flatMap(({ target }) => /^(.*)_claim$/.exec(target)?.[1] ?? [])),
  ];
  const numbered = claimTypes(mapping('version'));
  const rosters = active.filter(({ target }) => target === 'member').map(({ layout }) => layout.name);
  const rules = claimTypes(active).map((type) => `${type}: '${numbered.includes(type) ? 'number' : 'final'}'`);
  return [
    ...undatedShardLines(draft),
    ...(rosters.length > 0 ? [`enrolMembersFrom: ${listOf(rosters)},`] : []),
    ...(rules.length > 0
      ? [
          ...asking(
            "How does the partner correct a claim: 'final', 'number', 'pointer' or 'reversal'? Paid totals depend on it.",
          ),
          `versions: { ${rules.join(', ')} },`,
        ]
      : []),
    ...(mapping('line_of_business').length > 0
      ? [
          ...asking("Which of the partner's values is 'commercial', 'medicare', 'medicaid' or 'dsnp'?"),
          'linesOfBusiness: {},',
        ]
      : []),
  ];
}

export function partnerSource(draft: Draft): string {
  const mappings = draft.layouts.flatMap((layout) => {
    const own = draft.proposals.filter((proposal) => proposal.layout === layout);
    return own.length > 0 ? own.flatMap(proposalLines) : [`// silver.${layout.name} is loaded, and mapped to nothing.`];
  });
  const uses = (text: string): boolean =>
    mappings.some((line) => !line.trimStart().startsWith('//') && line.includes(text));
  const imports = ['definePartner', ...(uses('mapTo(') ? ['mapTo'] : []), ...(uses(' sql.') ? ['sql'] : [])];
  return fileOf([
    `import { ${imports.join(', ')} } from 'burnish';`,
    "import { layouts } from './layouts.js';",
    '',
    `export const ${variableFor(draft.name)} = definePartner({`,
    ...indent([
      `name: ${quoted(draft.name)},`,
      'layouts,',
      ...settingLines(draft),
      `transformers: (${uses('mapTo(') ? 'silver' : ''}) => [`,
      ...indent(mappings),
      '],',
    ]),
    '});',
  ]);
}

export const configImport = (partner: string): string =>
  `import { ${variableFor(partner)} } from './partners/${partner}/index.js';`;

export function configSource(partner: string): string {
  return fileOf([
    "import { defineConfig } from 'burnish';",
    configImport(partner),
    '',
    `export default defineConfig({ partners: [${variableFor(partner)}] });`,
  ]);
}
