// Each marked line must fail to compile, and no other may. test/types/types.test.ts runs the compiler.
import { column, defineLayout, definePartner, mapTo, numbered, slots } from 'burnish';

const claims = defineLayout({
  pattern: 'claims_{yyyyMMdd}.csv',
  columns: {
    ID: column.claimId(),
    MEMBER: column.memberId(),
    NPI: column.providerId(),
    DOS: column.date(),
    PAID: column.money(),
    ...numbered('DX_', slots(2), column.text()),
  },
});
const members = defineLayout({ pattern: 'members.csv', columns: { ID: column.memberId(), NAME: column.text() } });

definePartner({
  name: 'acme',
  layouts: { claims, members },
  undatedShard: { latestIn: ['claims', 'DOS'] },
  enrolMembersFrom: ['members'],
  linesOfBusiness: { HMO: ['commercial', 'hmo'] },
  transformers: (silver) => {
    const ids = (row: typeof silver.claims.row) => ({ claim_id: row.ID, member_id: row.MEMBER });
    silver.claims.join(silver.members, (claim, member) => claim.MEMBER.eq(member.ID), (claim) => claim);
    // @ts-expect-error a join on the wrong kind of key
    silver.claims.join(silver.members, (claim, member) => claim.ID.eq(member.ID), (claim) => claim);
    // @ts-expect-error a key is not plain text
    silver.claims.join(silver.members, (claim, member) => claim.MEMBER.eq(member.NAME), (claim) => claim);
    // @ts-expect-error a misspelt layout
    void silver.claim;
    return [
      mapTo('professional_claim', silver.claims, (row) => ({ ...ids(row), paid_amount: row.PAID, service_from: row.DOS })),
      mapTo('professional_diagnosis', silver.claims, (row) => slots(2).map((n) => ({ claim_id: row.ID, code: row[`DX_${n}`] }))),
      // @ts-expect-error a slot that the layout lacks
      mapTo('professional_diagnosis', silver.claims, (row) => slots(3).map((n) => ({ claim_id: row.ID, code: row[`DX_${n}`] }))),
      // @ts-expect-error a misspelt column
      mapTo('professional_claim', silver.claims, (row) => ({ ...ids(row), paid_amount: row.PAYD })),
      // @ts-expect-error a misspelt gold field
      mapTo('professional_claim', silver.claims, (row) => ({ ...ids(row), payd_amount: row.PAID })),
      // @ts-expect-error a date as money
      mapTo('professional_claim', silver.claims, (row) => ({ ...ids(row), paid_amount: row.DOS })),
      // @ts-expect-error a provider as the member
      mapTo('professional_claim', silver.claims, (row) => ({ claim_id: row.ID, member_id: row.NPI })),
      // @ts-expect-error a claim without its id
      mapTo('professional_claim', silver.claims, (row) => ({ member_id: row.MEMBER })),
      // @ts-expect-error rows that have lost their lineage
      mapTo('member', silver.members.select(({ ID }) => ({ ID })), (row) => ({ member_id: row.ID })),
    ];
  },
});

// @ts-expect-error a line of business that is not ours
definePartner({ name: 'acme', layouts: { claims }, linesOfBusiness: { HMO: 'comercial' }, transformers: () => [] });
// @ts-expect-error a delivery date from a column that holds none
definePartner({ name: 'acme', layouts: { claims }, undatedShard: { latestIn: ['claims', 'PAID'] }, transformers: () => [] });
