// Proposes mappings for a file that has a claim id.
import type { ClaimType, MedicalType, TargetName } from '../claims/targets';
import { groupBy } from '../objects';
import type { Field, Proposal, TypedColumn, TypedLayout } from './draft';
import * as names from './field-names';
import { bestOf, fieldsFor, fieldsOf, hasField, withQuestion } from './fields';
import { wordsOf } from './words';

const OF_LINE = /\b(line|revenue center)\b/;
const OF_CLAIM = /\b(claim|header|total|nch)\b/;
const LEVEL_WORDS = /\b(line|revenue center|claim|header|total)\b/g;

const slotOf = ({ words }: TypedColumn): string => /\d+$/.exec(words)?.[0] ?? '';

export function claimTypeOf({ name, columns }: TypedLayout): { type: ClaimType; question?: string } {
  const has = (target: TargetName, rules: names.Rules, ...wanted: string[]): boolean =>
    hasField(fieldsOf(target, rules, columns), ...wanted);
  const named = (pattern: string): boolean => new RegExp(`\\b(${pattern})\\b`).test(wordsOf(name));
  const isMedical = has('facility_line', names.LINES.facility, 'procedure_code', 'revenue_code');
  if (
    named('pharmacy|rx|pde|drug') ||
    (!isMedical && has('pharmacy_claim', names.HEADERS.pharmacy, 'ndc', 'days_supply'))
  )
    return { type: 'pharmacy' };
  const isFacility =
    named('facility|inpatient|outpatient|in patient|snf|hospice|hha') ||
    has('facility_claim', names.HEADERS.facility, 'bill_type', 'drg', 'discharge_status') ||
    has('facility_line', names.LINES.facility, 'revenue_code');
  const isProfessional =
    named('professional') || has('professional_line', names.LINES.professional, 'place_of_service');
  const question =
    isFacility === isProfessional
      ? 'Are these professional claims, facility claims or both? Split a mixed file with .where().'
      : undefined;
  return { type: isFacility ? 'facility' : 'professional', question };
}

const amountsIn = (target: TargetName, columns: readonly TypedColumn[]): Field[] =>
  fieldsOf(
    target,
    names.AMOUNTS,
    columns.map((column) => ({ ...column, words: column.words.replace(LEVEL_WORDS, '').trim() })),
  );

/** A claim's amount that is added up once for each line is the worst mistake, so the samples decide before the name. */
function placeAmounts(layout: TypedLayout, type: ClaimType, canHaveLines: boolean): { header: Field[]; line: Field[] } {
  const { columns, claimRows } = layout;
  const varies = (column: TypedColumn | undefined): boolean => claimRows?.varying.has(column?.name ?? '') ?? false;
  if (!canHaveLines) {
    const header = amountsIn(`${type}_claim`, columns).map((field) =>
      varies(field.column)
        ? { ...field, isOff: true, question: 'It differs between rows of one claim. Map a version or a segment first.' }
        : field,
    );
    return { header, line: [] };
  }
  const isNamedForClaim = ({ words }: TypedColumn): boolean => OF_CLAIM.test(words) && !OF_LINE.test(words);
  const isRepeated = (column: TypedColumn): boolean =>
    !OF_LINE.test(column.words) && !varies(column) && (claimRows?.areSeveral ?? false);
  const isOfClaim = (column: TypedColumn): boolean =>
    isRepeated(column) || (isNamedForClaim(column) && !varies(column));
  const original = (field: Field): TypedColumn | undefined => columns.find(({ name }) => name === field.column?.name);
  const doubt = (text: string, isDoubtful: (column: TypedColumn) => boolean) => (field: Field) => {
    const column = original(field);
    return withQuestion(field, column !== undefined && isDoubtful(column) && text);
  };
  return {
    header: amountsIn(`${type}_claim`, columns.filter(isOfClaim)).map(
      doubt(
        "It is the same on all of a claim's rows, so it is counted once. Is it a line's?",
        (column) => !isNamedForClaim(column),
      ),
    ),
    line: amountsIn(
      `${type}_claim`,
      columns.filter((column) => !isOfClaim(column)),
    ).map(
      doubt(
        "It is added up over a claim's rows. Is it the whole claim's?",
        (column) => isNamedForClaim(column) || (!OF_LINE.test(column.words) && !varies(column)),
      ),
    ),
  };
}

/** Lines that stand side by side in one row, as HCPCS_1, PAID_1, HCPCS_2, PAID_2. */
function linesInSlots({ columns }: TypedLayout, type: MedicalType): Field[][] {
  const target = `${type}_line` as const;
  const slots = [...groupBy(columns.filter(slotOf), slotOf).values()]
    .map((slot) => slot.map((column) => ({ ...column, words: column.words.replace(/ \d+$/, '') })))
    .map((slot) => [...fieldsOf(target, names.LINES[type], slot), ...amountsIn(target, slot)])
    .filter((fields) => hasField(fields, 'procedure_code'));
  return (slots.length > 1 ? slots : []).map((fields) => {
    const signs = fields.flatMap(({ name, code, isOff }) => {
      if (name === 'procedure_code') return `${code}.isNotNull()`;
      return name === 'paid_amount' && !isOff ? `${code}.ne(0)` : [];
    });
    return [{ name: 'when', code: signs.length > 1 ? `sql.anyOf(${signs.join(', ')})` : signs.join('') }, ...fields];
  });
}

function codeProposals(layout: TypedLayout, type: MedicalType, key: readonly Field[]): Proposal[] {
  const slots = (target: TargetName, rule: names.Rule, tier?: string): Field[][] =>
    fieldsFor(
      target,
      'code',
      rule,
      layout.columns.filter(({ words }) => !OF_LINE.test(words)),
    ).map((code) => [...key, ...(tier ? [{ name: 'tier', code: `'${tier}'` }] : []), code]);
  const [diagnosis, procedure] = [`${type}_diagnosis`, `${type}_procedure`] as const;
  const proposals: Proposal[] = [
    {
      target: diagnosis,
      layout,
      slots: [
        ...slots(diagnosis, names.PRINCIPAL, 'principal'),
        ...slots(diagnosis, names.DIAGNOSIS),
        ...slots(diagnosis, names.ADMITTING, 'admitting'),
      ],
    },
    { target: procedure, layout, slots: slots(procedure, names.ICD_PROCEDURE) },
  ];
  // A slot cannot do without its code, so codes of another system turn the whole mapping off.
  return proposals
    .filter((proposal) => proposal.slots.length > 0)
    .map((proposal) => ({
      ...proposal,
      isOff: proposal.slots.flat().some(({ name, isOff }) => name === 'code' && isOff),
      slots: proposal.slots.map((fields) =>
        fields.map((field) => (field.name === 'code' ? { ...field, isOff: false } : field)),
      ),
    }));
}

/** A file with a row for each of a claim's diagnoses or procedures. Codes that find no claim of a type are left out. */
export function codeFileProposals(
  layout: TypedLayout,
  claimId: Field,
  types: readonly ClaimType[],
): Proposal[] | undefined {
  const kind = /\b(diagnosis|procedure)\b/.exec(wordsOf(layout.name))?.[1] === 'procedure' ? 'procedure' : 'diagnosis';
  const fields = fieldsOf('facility_diagnosis', { ...names.VERSION, ...names.CODE_ROW }, layout.columns);
  const hasAmounts = layout.columns.some(({ type }) => type === 'money');
  if (!wordsOf(layout.name).includes(kind) || hasAmounts || !hasField(fields, 'code')) return undefined;
  const question =
    'Do these codes belong to this kind of claim? Pick its rows with .where() if two kinds can share an id.';
  return types.flatMap((type) =>
    type === 'pharmacy' ? [] : { target: `${type}_${kind}` as const, layout, slots: [[claimId, ...fields]], question },
  );
}

export function claimProposals(layout: TypedLayout, claimId: Field, memberId: Field | undefined): Proposal[] {
  const { columns, claimRows } = layout;
  const { type, question } = claimTypeOf(layout);
  const target = `${type}_claim` as const;
  const key = [claimId, ...fieldsOf(target, names.VERSION, columns)];
  const headerOf = (amounts: readonly Field[]): Proposal[] => {
    const fields = fieldsOf(target, { ...names.SEGMENT, ...names.CLAIM, ...names.HEADERS[type] }, columns);
    return memberId ? [{ target, layout, slots: [[...key, memberId, ...fields, ...amounts]], question }] : [];
  };
  if (type === 'pharmacy') return headerOf(placeAmounts(layout, type, false).header);

  const line = `${type}_line` as const;
  const codes = codeProposals(layout, type, key);
  const slots = linesInSlots(layout, type);
  if (slots.length > 0) {
    const header = headerOf(
      placeAmounts({ ...layout, columns: columns.filter((column) => !slotOf(column)) }, type, false).header,
    );
    return [...header, { target: line, layout, slots: slots.map((fields) => [...key, ...fields]) }, ...codes];
  }
  const number = bestOf(fieldsFor(line, 'line_number', names.LINE_NUMBER, columns)).map((field) =>
    claimRows?.repeatLineNumbers || (field.column?.profile.filled ?? 0) < layout.rows
      ? {
          ...field,
          isOff: true,
          question:
            'It is empty or repeats within a claim, so every row counts as a line. Are some rows versions or copies?',
        }
      : field,
  );
  const fields = [...number, ...fieldsOf(line, names.LINES[type], columns)];
  const hasLines =
    hasField(fields, 'line_number', 'procedure_code', 'revenue_code') || (claimRows?.areSeveral ?? false);
  const amounts = placeAmounts(layout, type, hasLines);
  const lines: Proposal = {
    target: line,
    layout,
    slots: [[...key, ...fields, ...amounts.line]],
    question: memberId
      ? undefined
      : `Is there a file of ${type} claims for these lines? Without one they are not in gold.`,
  };
  return [...headerOf(amounts.header), ...(hasLines ? [lines] : []), ...codes];
}
