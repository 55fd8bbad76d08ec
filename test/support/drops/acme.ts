// A small partner whose two deliveries hold one of everything that a report, a trace and an export must show.
import { column, defineLayout, definePartner, mapTo } from '../../../client';

const { text, date, money, memberId, claimId } = column;

export const acme = definePartner({
  name: 'acme',
  maxRejectShare: 0.5,
  versions: { facility: 'pointer' },
  linesOfBusiness: { DUAL: 'dsnp' },
  providerIdsAreNpis: true,
  enrolMembersFrom: ['members'],
  checks: [
    {
      name: 'huge',
      about: 'Claims over <b>a million</b>',
      blocks: true,
      failing: (gold) => gold.facility_claim.where((claim) => claim.paid_amount.gt(1_000_000)),
    },
  ],
  layouts: {
    members: defineLayout({
      pattern: 'members_{yyyyMMdd}.csv',
      columns: { ID: memberId(), NAME: text(), PLAN: text(), SINCE: date(), UNTIL: date(), PCP: column.providerId() },
    }),
    claims: defineLayout({
      pattern: 'claims_{yyyyMMdd}*.csv',
      columns: {
        FORM: text(),
        ID: claimId(),
        KIND: text(),
        REPLACES: claimId(),
        MEMBER: memberId(),
        SERVED: date(),
        PAID_ON: date(),
        PAID: money(),
        LINE: column.integer(),
        LINE_PAID: money(),
        DX: text(),
        TIER: text(),
      },
    }),
  },
  transformers: ({ members, claims }) => {
    const facility = claims.where((row) => row.FORM.eq('F'));
    const header = (row: typeof claims.row) => ({
      claim_id: row.ID,
      member_id: row.MEMBER,
      version_kind: row.KIND,
      replaces_claim_id: row.REPLACES,
      service_from: row.SERVED,
      paid_date: row.PAID_ON,
      processed_date: row.PAID_ON,
      paid_amount: row.PAID,
    });
    const span = (row: typeof members.row) => ({ member_id: row.ID, start_date: row.SINCE, end_date: row.UNTIL });
    return [
      mapTo('member', members, (row) => ({ member_id: row.ID, last_name: row.NAME })),
      mapTo('eligibility', members, (row) => ({ ...span(row), plan_name: row.PLAN, line_of_business: 'DUAL' })),
      mapTo('attribution', members, (row) => ({ ...span(row), provider_id: row.PCP, when: row.PCP.isNotNull() })),
      mapTo('lab_result', members, (row) =>
        ['1', '2'].map((raw_value) => ({ member_id: row.ID, raw_value, reference_range: '0.5-1.5' })),
      ),
      mapTo('facility_claim', facility, header),
      mapTo('facility_line', facility, (row) => ({
        when: row.LINE.isNotNull(),
        claim_id: row.ID,
        line_number: row.LINE,
        paid_amount: row.LINE_PAID,
      })),
      mapTo('facility_diagnosis', facility, (row) => ({
        claim_id: row.ID,
        code: row.DX,
        tier: row.TIER,
        position: row.LINE,
      })),
      mapTo(
        'pharmacy_claim',
        claims.where((row) => row.FORM.eq('R')),
        header,
      ),
    ];
  },
});

export const CLAIMS_HEADER = 'FORM,ID,KIND,REPLACES,MEMBER,SERVED,PAID_ON,PAID,LINE,LINE_PAID,DX,TIER';
export const MARKUP_FILE = 'claims_20240229<img src=x onerror=alert(1)>.csv';

/** In gold: 900 + 30 + 7.01 + 80 in facility claims, and 12.50 in one fill. */
export const acmeDrop = {
  'members_20240131.csv': [
    'ID,NAME,PLAN,SINCE,UNTIL,PCP',
    'MEM-1,=Zebulon,Bronze,2024-01-01,2024-01-31,',
    'MEM-1,=Zebulon,Silver,2024-02-01,,1234567893',
    'MEM-2,Quixote,Bronze,2024-01-01,,',
  ],
  'claims_20240131.csv': [
    CLAIMS_HEADER,
    'F,CLM-stay,original,,MEM-1,2024-01-05,2024-01-15,900.00,2,1.00,R079,admitting',
    'F,CLM-stay,original,,MEM-1,2024-01-05,2024-01-15,900.00,3,,I10,secondary',
    'F,CLM-stay,original,,MEM-1,2024-01-05,2024-01-15,900.00,4,2.00,I214,principal',
    'F,CLM-first,original,,MEM-2,2024-01-06,2024-01-16,100.00,,,,',
    'R,CLM-fill,original,,MEM-2,2024-01-07,2024-01-07,12.50,,,,',
    'F,CLM-bad,original,,MEM-2,SECRET-DAY,2024-01-16,55.00,,,,',
  ],
  [MARKUP_FILE]: [
    CLAIMS_HEADER,
    'F,CLM-undo,reversal,CLM-first,MEM-2,2024-01-06,2024-02-10,100.00,,,,',
    'F,CLM-again,adjustment,CLM-first,MEM-2,2024-01-06,2024-02-11,80.00,,,,',
    'F,CLM-lines,original,,MEM-1,2024-02-02,2024-02-12,30.00,1,10.00,,',
    'F,CLM-lines,original,,MEM-1,2024-02-02,2024-02-12,30.00,2,20.00,,',
    'F,CLM-undated,original,,MEM-3,,,7.01,,,,',
    'R,CLM-fill,original,,MEM-2,2024-01-07,2024-01-07,12.50,,,,',
  ],
};
