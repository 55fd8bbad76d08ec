import { goldTable } from '../claims/gold-tables';
import type { IsoDate } from '../dates';
import { omit, pick } from '../objects';
import { rowNumber } from '../sql/aggregates';
import { literal } from '../sql/expr';
import { concat, endOfMonth, formatDate, greatest, joinText, parseTimestamp, translate } from '../sql/functions';
import type { Relation } from '../sql/relation';
import type { Row } from '../sql/row';
import { covers, flag, personOf, planOf, withPerson, withProvider } from './lookups';

/** Tuva counts member months up to the end date, so an open span ends where gold's member months do. */
export function eligibility(shard: IsoDate): Relation<Row> {
  return (
    goldTable('eligibility')
      .join(
        goldTable('member'),
        (span, member) => span.member_id.eq(member.member_id),
        (span, member) => ({
          ...pick(member, ['race', 'birth_date', 'death_date', 'first_name', 'middle_name', 'last_name']),
          ...pick(member, ['city', 'state', 'phone', 'email', 'ethnicity']),
          ...pick(span, ['group_id', 'group_name', 'surrogate_id']),
          person_id: personOf(member).person_id,
          member_id: member.partner_member_id,
          gender: member.sex.orElse('unknown'),
          death_flag: flag(member.death_date.isNotNull()),
          enrollment_start_date: span.start_date,
          enrollment_end_date: span.end_date.orElse(endOfMonth(greatest(literal('date', shard), span.start_date))),
          payer_type: translate(span.line_of_business, { dsnp: 'medicare' }).orElse(span.line_of_business),
          plan: planOf(span),
          address: joinText(', ', member.address_line_1, member.address_line_2),
          zip_code: member.zip,
          file_date: literal('date', shard),
        }),
      )
      // Spans that differ only in their group are one under Tuva's key.
      .firstPer(
        (span) => [span.member_id, span.enrollment_start_date, span.enrollment_end_date, span.plan],
        (span) => [span.surrogate_id, span.group_id],
      )
      .select((span): Row => span)
  );
}

/** A row for each month with a primary care provider, under each plan of that month. */
export function providerAttribution(): Relation<Row> {
  const months = withProvider(
    withPerson(goldTable('member_month').where((month) => month.pcp_provider_id.isNotNull())),
    (month) => month.pcp_provider_id,
    (provider) => ({ provider: provider.npi.orElse(provider.partner_provider_id) }),
  );
  return months
    .join(
      goldTable('eligibility'),
      (month, span) => covers(span, month.member_id, month.month, endOfMonth(month.month)),
      (month, span): Row => ({
        person_id: month.person_id,
        member_id: month.partner_member_id,
        year_month: formatDate(month.month, '%Y%m'),
        plan: planOf(span),
        payer_attributed_provider: month.provider,
        payer_attributed_provider_lob: month.line_of_business,
      }),
    )
    .distinct();
}

export function labResults(): Relation<Row> {
  const results = goldTable('lab_result').select((result) => ({
    ...result,
    // One record may hold several results.
    nth: rowNumber({
      partitionBy: [result.surrogate_id],
      orderBy: Object.values(omit(result, ['partner', 'surrogate_id'])),
    }),
  }));
  return withProvider(
    withPerson(results),
    (result) => result.ordering_provider_id,
    (provider) => ({ orderer: provider.npi.orElse(provider.partner_provider_id) }),
  ).select((result): Row => {
    const loinc = literal('text', 'loinc').onlyIf(result.loinc.isNotNull());
    return {
      lab_result_id: concat(result.surrogate_id, '-', result.nth.asText()),
      person_id: result.person_id,
      patient_id: result.partner_member_id,
      accession_number: result.partner_result_id,
      source_component_type: loinc,
      source_component_code: result.loinc,
      source_component_description: result.name,
      normalized_component_type: loinc,
      normalized_component_code: result.loinc,
      result: result.raw_value,
      result_datetime: parseTimestamp(result.result_date.asText(), '%Y-%m-%d'),
      source_units: result.units,
      source_reference_range_low: result.reference_range.extract('^(-?[\\d.]+) *- *-?[\\d.]+$'),
      source_reference_range_high: result.reference_range.extract('^-?[\\d.]+ *- *(-?[\\d.]+)$'),
      source_abnormal_flag: result.abnormal_flag,
      ordering_practitioner_id: result.orderer,
    };
  });
}
