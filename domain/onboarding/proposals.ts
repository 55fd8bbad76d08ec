// Says what each file is, and proposes its mappings to gold.
import { CLAIM_TYPES, REQUIRED_FIELDS, type TargetName } from '../claims/targets';
import { claimProposals, claimTypeOf, codeFileProposals } from './claim-proposals';
import { typeColumns } from './column-types';
import type { Draft, Field, Proposal, Survey, TypedColumn, TypedLayout } from './draft';
import * as names from './field-names';
import { fieldsOf, hasField } from './fields';
import { claimKeyOf, memberKeyOf } from './keys';
import { countOf } from './profile';
import { wordsOf } from './words';

/** What trial runs on the samples have shown. */
export interface Lessons {
  /** Columns, as `layout.column`, whose type rejected records. */
  readonly unreadable: ReadonlySet<string>;
  /** Layouts whose mappings stop a release. */
  readonly stopping: ReadonlySet<string>;
}

function keyField(name: string, match: names.Match<TypedColumn> | undefined): Field | undefined {
  return match && { name, code: `row.${match.column.name}`, column: match.column, question: match.question };
}

function rosterProposals(layout: TypedLayout, memberId: Field | undefined): Proposal[] {
  const fileWords = wordsOf(layout.name);
  const propose = (
    target: TargetName,
    rules: names.Rules,
    fits: (fields: Field[]) => boolean,
    question?: string,
  ): Proposal[] => {
    const fields = fieldsOf(
      target,
      rules,
      layout.columns.filter(({ name }) => name !== memberId?.column?.name),
    );
    return fits(fields) ? [{ target, layout, slots: [[...(memberId ? [memberId] : []), ...fields]], question }] : [];
  };
  if (!memberId)
    return propose('provider', names.PROVIDER, (fields) => /\bprovider\b/.test(fileWords) || hasField(fields, 'npi'));
  const isCoverage = /\b(eligibility|coverage)\b/.test(fileWords);
  const isLab = /\blab\b/.test(fileWords);
  return [
    ...propose('member', names.MEMBER, (fields) => hasField(fields, 'birth_date', 'sex', 'last_name')),
    ...propose(
      'eligibility',
      names.ELIGIBILITY,
      (fields) =>
        isCoverage ||
        /\b(member|payer|plan)\b/.test(fileWords) ||
        fields.some(({ name, question }) => !name.endsWith('_date') && !question),
      isCoverage ? undefined : 'Are these dates spans of coverage?',
    ),
    ...propose('attribution', names.ATTRIBUTION, () => true),
    ...propose(
      'lab_result',
      names.LAB,
      (fields) => hasField(fields, 'raw_value') && (isLab || hasField(fields, 'loinc')),
      isLab ? undefined : 'Are all of these rows laboratory results? Pick them with .where().',
    ),
  ];
}

/** Leaves out the rows that lack what a target needs, or gives up where no row has it. */
function guarded(proposal: Proposal): Proposal[] {
  const { target, layout, slots } = proposal;
  // A code may be empty, and so may a claim's member.
  const needed = REQUIRED_FIELDS[target].filter((name) => name !== 'code');
  const columns = needed.map((name) => slots[0]?.find((field) => field.name === name && !field.isOff)?.column);
  const filled = (column: TypedColumn | undefined): number => (column ? countOf(column.profile, 'filled') : 0);
  if (columns.some((column) => !column || (layout.rows > 0 && filled(column) === 0))) return [];
  const gaps = columns.filter(
    (column, index) => filled(column) < layout.rows && (index === 0 || !target.endsWith('_claim')),
  );
  if (gaps.length === 0) return [proposal];
  const tests = gaps.map((column) => `row.${column?.name}.isNotNull()`);
  const question = `Some rows have no ${gaps.map((column) => column?.name).join(' or ')}. This leaves them out of gold.`;
  return [
    {
      ...proposal,
      slots: slots.map((fields) => {
        const all = [...tests, ...fields.filter(({ name }) => name === 'when').map(({ code }) => code)];
        const code = all.length > 1 ? `sql.allOf(${all.join(', ')})` : all.join('');
        return [{ name: 'when', code, question }, ...fields.filter(({ name }) => name !== 'when')];
      }),
    },
  ];
}

export function draftPartner(name: string, surveys: readonly Survey[], lessons: Lessons): Draft {
  const layouts = surveys.map((survey) => typeColumns(survey, lessons.unreadable));
  const keyed = layouts.map((layout) => {
    const texts = { ...layout, columns: layout.columns.filter(({ type }) => type === 'text') };
    const fileWords = wordsOf(layout.name);
    return {
      layout,
      claimId: keyField('claim_id', claimKeyOf(texts.columns, fileWords)),
      memberId: keyField('member_id', memberKeyOf(texts, fileWords, layouts)),
    };
  });
  const headers = keyed.filter(
    ({ layout, claimId, memberId }) => claimId && memberId && !codeFileProposals(layout, claimId, []),
  );
  const types = CLAIM_TYPES.filter((type) => headers.some(({ layout }) => claimTypeOf(layout).type === type));
  const proposals = keyed
    .flatMap(({ layout, claimId, memberId }) =>
      claimId
        ? (codeFileProposals(layout, claimId, types) ?? claimProposals(layout, claimId, memberId))
        : rosterProposals(layout, memberId),
    )
    .flatMap(guarded)
    .map((proposal): Proposal => {
      const question = 'With this file mapped so, the samples gave no release. Turn it on, and burnish check says why.';
      return lessons.stopping.has(proposal.layout.name) ? { ...proposal, isOff: true, question } : proposal;
    });
  return { name, layouts, proposals };
}
