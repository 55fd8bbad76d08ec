// A payer whose one claim file has a column for every shared rule, so that each test names only what it is about.
import { column, defineLayout, definePartner, mapTo, testPartner } from '../../../client';
import type { PartnerDefinition } from '../../../domain/claims/partner';

const { text, date, money } = column;
const layouts = {
  claims: defineLayout({
    pattern: 'claims_{yyyy-MM-dd}*.csv',
    columns: {
      ...{
        type: text(),
        id: column.claimId(),
        member: column.memberId(),
        line: column.integer(),
        kind: text(),
        version: column.integer(),
      },
      ...{
        key: text(),
        replaces: column.claimId(),
        processed: date(),
        loaded: date(),
        from: date(),
        to: date(),
        status: text(),
        lob: text(),
      },
      ...{
        header: money(),
        paid: money(),
        allowed: money(),
        provider: column.providerId(),
        ndc: text(),
        quantity: column.decimal(),
      },
      ...{ admitting: text(), dx1: text(), dx2: text(), icd: text(), procedure: text() },
    },
  }),
  lines: defineLayout({
    pattern: 'lines_{yyyy-MM-dd}*.csv',
    columns: { id: column.claimId(), line: column.integer(), paid: money() },
  }),
  members: defineLayout({
    pattern: 'members_{yyyy-MM-dd}*.csv',
    columns: { id: column.memberId(), name: text(), died: date() },
  }),
  ids: defineLayout({
    pattern: 'ids_{yyyy-MM-dd}*.csv',
    columns: { current: column.memberId(), former: column.memberId() },
  }),
  spans: defineLayout({
    pattern: 'spans_{yyyy-MM-dd}*.csv',
    columns: { member: column.memberId(), plan: text(), lob: text(), start: date(), end: date() },
  }),
};

type Settings = Partial<Omit<PartnerDefinition<typeof layouts>, 'layouts' | 'transformers'>>;

export const payer = (settings: Settings = {}) =>
  definePartner({
    name: 'payer',
    layouts,
    linesOfBusiness: { HMO: ['commercial', 'hmo'] },
    providerIdsAreNpis: true,
    enrolMembersFrom: ['members'],
    ...settings,
    transformers: (silver) => {
      type Row = typeof silver.claims.row;
      const version = (row: Row) => ({ claim_id: row.id, version: row.version, version_kind: row.kind });
      const header = (row: Row) => ({
        ...version(row),
        ...{
          member_id: row.member,
          natural_key: row.key,
          replaces_claim_id: row.replaces,
          processed_date: row.processed,
        },
        ...{ service_from: row.from, service_to: row.to, status: row.status, line_of_business: row.lob },
        ...{ paid_amount: row.header, allowed_amount: row.allowed },
      });
      const medical = silver.claims.where((row) => row.type.isNull());
      return [
        mapTo('facility_claim', medical, (row) => ({ ...header(row), billing_provider_id: row.provider })),
        mapTo('facility_line', medical, (row) => ({
          ...version(row),
          when: row.line.isNotNull(),
          line_number: row.line,
          paid_amount: row.paid,
        })),
        mapTo('facility_line', silver.lines, (row) => ({
          claim_id: row.id,
          line_number: row.line,
          paid_amount: row.paid,
        })),
        mapTo('facility_diagnosis', medical, (row) => [
          { ...version(row), code: row.admitting, icd_version: row.icd, tier: 'admitting' },
          { ...version(row), code: row.dx1, icd_version: row.icd },
          { ...version(row), code: row.dx2, icd_version: row.icd },
        ]),
        mapTo('facility_procedure', medical, (row) => ({ ...version(row), code: row.procedure, icd_version: row.icd })),
        mapTo(
          'pharmacy_claim',
          silver.claims.where((row) => row.type.eq('fill')),
          (row) => ({ ...header(row), ndc: row.ndc, quantity: row.quantity }),
        ),
        mapTo('member', silver.members, (row) => ({ member_id: row.id, last_name: row.name, death_date: row.died })),
        mapTo('former_member_id', silver.ids, (row) => ({ member_id: row.current, former_member_id: row.former })),
        mapTo('eligibility', silver.spans, (row) => ({
          member_id: row.member,
          plan_id: row.plan,
          line_of_business: row.lob,
          start_date: row.start,
          end_date: row.end,
        })),
      ];
    },
  });

type Name = keyof typeof layouts;
export type Cells<N extends Name = 'claims'> = Partial<
  Record<keyof (typeof layouts)[N]['columns'], string | number>
> & { shard?: string; part?: string };
export type Drop = { [N in Name]?: Cells<N>[] };

export const [JANUARY, FEBRUARY, MARCH] = ['2024-01-31', '2024-02-29', '2024-03-31'];

/** Each record goes to the file of its `shard`, by default January's. A claim's member is M1 unless it says otherwise. */
export function filesOf(drop: Drop) {
  const files: Record<string, string[]> = {};
  for (const [name, records] of Object.entries(drop)) {
    const columns = Object.keys(layouts[name as Name].columns);
    for (const { shard = JANUARY, part = '', ...cells } of records) {
      const record: Record<string, unknown> = { member: 'M1', ...cells };
      (files[`${name}_${shard}${part}.csv`] ??= [columns.join()]).push(
        columns.map((column) => record[column] ?? '').join(),
      );
    }
  }
  return files;
}

export const polished = (drop: Drop, settings?: Settings) => testPartner(payer(settings), { files: filesOf(drop) });
