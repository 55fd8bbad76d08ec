// claims.csv has no money in it. That is in a ledger, where each charge is followed by the payments towards it.
import { type Mapping, mapTo, type Transformer } from '../../domain/claims/transformer';
import { slots } from '../../domain/layout/column';
import { max, over, rowNumber, sum } from '../../domain/sql/aggregates';
import type { Condition, Expr } from '../../domain/sql/expr';
import { greatest } from '../../domain/sql/functions';
import type { Relation } from '../../domain/sql/relation';
import type { RowOf } from '../../domain/sql/row';
import type { Tables } from './layouts';
import { payersOf } from './payers';

type ClaimRow = Tables['claims']['row'];
type Claim = ClaimRow & RowOf<{ organization: 'provider key'; ended: 'date'; is_stay: 'boolean'; business: 'text' }>;
type Charge = Tables['claims_transactions']['row'] &
  RowOf<{ line: 'integer'; by_insurers: 'money'; copay: 'money'; by_patient: 'money' }>;

const isInstitutional = (claim: ClaimRow): Condition => claim.HEALTHCARECLAIMTYPEID1.sameAs('2');

function claimsOf(silver: Tables): Relation<Claim> {
  const encounters = silver.encounters.lastPer(
    (encounter) => [encounter.Id],
    (encounter) => [encounter._shard, encounter._surrogate_id],
  );
  return silver.claims
    .leftJoin(
      encounters,
      (claim, encounter) => claim.APPOINTMENTID.eq(encounter.Id),
      (claim, encounter) => ({
        ...claim,
        organization: encounter.ORGANIZATION,
        ended: greatest(claim.SERVICEDATE, encounter.STOP),
        is_stay: encounter.ENCOUNTERCLASS.isIn(['inpatient', 'snf', 'hospice']),
        payer: encounter.PAYER.orElse(claim.PRIMARYPATIENTINSURANCEID),
      }),
    )
    .leftJoin(
      payersOf(silver),
      (claim, payer) => claim.payer.eq(payer.id),
      (claim, { business }) => ({ ...claim, business }),
    );
}

/** Transfers only move a debt between payers. A payment with no charge before it is a line of its own, and so counts. */
function chargesOf({ claims_transactions: ledger }: Tables): Relation<Charge> {
  return ledger
    .where((entry) => entry.TYPE.orElse('').matches('^TRANSFER').not())
    .select((entry) => {
      const soFar = { partitionBy: [entry._shard, entry.CLAIMID], orderBy: [entry.CHARGEID, entry._record] };
      const charge = over(max(entry.CHARGEID.onlyIf(entry.TYPE.eq('CHARGE'))), { ...soFar, rows: 'upToHere' });
      return { ...entry, charge: charge.orElse(entry.CHARGEID) };
    })
    .select((entry) => {
      const ofCharge = { partitionBy: [entry._shard, entry.CLAIMID, entry.charge] };
      const paid = (byWhom: Condition): Expr<'money'> =>
        over(sum(entry.PAYMENTS.onlyIf(entry.TYPE.eq('PAYMENT').and(byWhom))), ofCharge).orElse(0);
      return {
        ...entry,
        place: rowNumber({ ...ofCharge, orderBy: [entry.CHARGEID, entry._record] }),
        by_insurers: paid(entry.METHOD.eq('ECHECK')),
        copay: paid(entry.METHOD.eq('COPAY')),
        by_patient: paid(entry.METHOD.orElse('').isIn(['ECHECK', 'COPAY']).not()),
      };
    })
    .where((entry) => entry.place.eq(1))
    .select((charge) => ({
      ...charge,
      line: rowNumber({ partitionBy: [charge._shard, charge.CLAIMID], orderBy: [charge.CHARGEID, charge._record] }),
    }));
}

const header = (claim: Claim): Omit<Mapping<'professional_claim'>, 'referring_provider_id'> => ({
  claim_id: claim.Id,
  member_id: claim.PATIENTID,
  status: 'paid',
  service_from: claim.SERVICEDATE,
  service_to: claim.ended,
  line_of_business: claim.business,
  billing_provider_id: claim.organization.orElse(claim.PROVIDERID),
});

const line = (charge: Charge): Omit<Mapping<'facility_line'>, 'revenue_code'> => ({
  claim_id: charge.CLAIMID,
  line_number: charge.line,
  status: 'paid',
  service_from: charge.FROMDATE,
  service_to: charge.TODATE,
  procedure_code: charge.PROCEDURECODE,
  modifier_1: charge.MODIFIER1,
  modifier_2: charge.MODIFIER2,
  quantity: charge.UNITS,
  billed_amount: charge.AMOUNT.onlyIf(charge.TYPE.eq('CHARGE')),
  paid_amount: charge.by_insurers,
  copay_amount: charge.copay,
  coinsurance_amount: charge.by_patient,
});

const diagnoses = (claim: ClaimRow): Mapping<'facility_diagnosis'>[] =>
  slots(8).map((n) => ({ claim_id: claim.Id, code: claim[`DIAGNOSIS${n}`], codeset: 'SNOMED-CT' }));

export function claims(silver: Tables): Transformer[] {
  const headers = claimsOf(silver);
  const charges = chargesOf(silver);
  const isProfessional = (claim: ClaimRow): Condition => isInstitutional(claim).not();
  const institutional = silver.claims.where(isInstitutional);
  const isChargeOf = (charge: Charge, claim: ClaimRow): Condition =>
    charge.CLAIMID.eq(claim.Id).and(charge._shard.eq(claim._shard));
  return [
    mapTo('professional_claim', headers.where(isProfessional), (claim) => ({
      ...header(claim),
      referring_provider_id: claim.REFERRINGPROVIDERID,
    })),
    // Charges whose claim is missing come this way too, so that the reconciliation reports them.
    mapTo('professional_line', charges.without(institutional, isChargeOf), (charge) => ({
      ...line(charge),
      servicing_provider_id: charge.PROVIDERID,
    })),
    mapTo('professional_diagnosis', silver.claims.where(isProfessional), diagnoses),
    mapTo('facility_claim', headers.where(isInstitutional), (claim) => ({
      ...header(claim),
      admission_date: claim.SERVICEDATE.onlyIf(claim.is_stay),
      discharge_date: claim.ended.onlyIf(claim.is_stay),
      attending_provider_id: claim.PROVIDERID,
    })),
    mapTo('facility_line', charges.matching(institutional, isChargeOf), line),
    mapTo('facility_diagnosis', institutional, diagnoses),
  ];
}
