// AppleCare is a fictional payer. It sends a pipe-delimited drop each month.
import { definePartner, type Silver } from '../../domain/claims/partner';
import { type Mapping, mapTo } from '../../domain/claims/transformer';
import { translate } from '../../domain/sql/functions';
import { layouts } from './layouts';

type RowIn<Name extends keyof typeof layouts> = Silver<typeof layouts>[Name]['row'];
type ClaimRow = RowIn<'professional' | 'facility' | 'pharmacy'>;
type Fields<Name extends keyof Mapping<'professional_claim'>> = Required<Pick<Mapping<'professional_claim'>, Name>>;

const version = (
  row: RowIn<'diagnoses' | 'procedures'> | ClaimRow,
): Fields<'claim_id' | 'version' | 'version_kind'> => ({
  claim_id: row.CLAIM_ID,
  version: row.CLAIM_VERSION,
  version_kind: translate(row.TRANS_TYPE.upper(), { O: 'original', A: 'adjustment', R: 'reversal' }).orElse(
    row.TRANS_TYPE,
  ),
});

const service = (row: ClaimRow): Fields<'status' | 'service_from' | 'service_to' | 'paid_date'> => ({
  status: translate(row.STATUS.upper(), { P: 'paid', D: 'denied' }),
  service_from: row.FROM_DATE,
  service_to: row.TO_DATE,
  paid_date: row.PAID_DATE,
});

type Header = ReturnType<typeof version> & Fields<'member_id' | 'line_of_business' | 'processed_date'>;
const header = (row: ClaimRow): Header => ({
  ...version(row),
  ...service(row),
  member_id: row.MEMBER_ID,
  line_of_business: row.LOB,
  processed_date: row.PAID_DATE,
});

const amounts = (row: ClaimRow): Fields<Extract<keyof Mapping<'professional_claim'>, `${string}_amount`>> => ({
  billed_amount: row.BILLED,
  allowed_amount: row.ALLOWED,
  paid_amount: row.PAID,
  cob_amount: row.COB,
  copay_amount: row.COPAY,
  deductible_amount: row.DEDUCTIBLE,
  coinsurance_amount: row.COINSURANCE,
});

const line = (row: RowIn<'professional' | 'facility'>): Omit<Mapping<'facility_line'>, 'revenue_code'> => ({
  ...version(row),
  ...service(row),
  ...amounts(row),
  line_number: row.LINE,
  quantity: row.UNITS,
});

type Address = Pick<Mapping<'member'>, 'address_line_1' | 'city' | 'state' | 'zip' | 'phone'>;
const address = (row: RowIn<'members' | 'providers'>): Address => ({
  address_line_1: row.ADDRESS,
  city: row.CITY,
  state: row.STATE,
  zip: row.ZIP,
  phone: row.PHONE,
});

const isOnForm = (form: string) => (row: RowIn<'diagnoses'>) => row.FORM.upper().eq(form);
const diagnosis = (row: RowIn<'diagnoses'>): Mapping<'facility_diagnosis'> => ({
  ...version(row),
  position: row.SEQUENCE,
  tier: translate(row.TYPE.upper(), { P: 'principal', A: 'admitting', S: 'secondary' }),
  icd_version: row.ICD_VERSION,
  code: row.CODE,
  present_on_admission: row.POA,
});

export const applecare = definePartner({
  name: 'applecare',
  layouts,
  enrolMembersFrom: ['members'],
  versions: { professional: 'number', facility: 'number', pharmacy: 'number' },
  linesOfBusiness: {
    HMO: ['commercial', 'hmo'],
    PPO: ['commercial', 'ppo'],
    MA: ['medicare', 'medicare_advantage'],
    MCD: ['medicaid', 'managed_care'],
    DUAL: 'dsnp',
  },
  transformers: (silver) => [
    mapTo('member', silver.members, (row) => ({
      member_id: row.MEMBER_ID,
      first_name: row.FIRST_NAME,
      last_name: row.LAST_NAME,
      birth_date: row.BIRTH_DATE,
      death_date: row.DEATH_DATE,
      sex: row.GENDER,
      race: row.RACE,
      ethnicity: row.ETHNICITY,
      language: row.LANGUAGE,
      ...address(row),
      email: row.EMAIL,
    })),
    mapTo('former_member_id', silver.members, (row) => ({ member_id: row.MEMBER_ID, former_member_id: row.FORMER_ID })),
    mapTo('eligibility', silver.eligibility, (row) => ({
      member_id: row.MEMBER_ID,
      start_date: row.START_DATE,
      end_date: row.END_DATE,
      line_of_business: row.LOB,
      plan_id: row.PLAN_ID,
      group_id: row.GROUP_ID,
    })),
    mapTo('attribution', silver.attribution, (row) => ({
      member_id: row.MEMBER_ID,
      provider_id: row.PCP_ID,
      start_date: row.START_DATE,
      end_date: row.END_DATE,
    })),
    mapTo('provider', silver.providers, (row) => ({
      provider_id: row.PROVIDER_ID,
      npi: row.NPI,
      name: row.NAME,
      entity_type: translate(row.ENTITY_TYPE, { '1': 'individual', '2': 'organization' }),
      specialty: row.SPECIALTY,
      tin: row.TIN,
      pcp_flag: row.IS_PCP,
      in_network_flag: row.IN_NETWORK,
      ...address(row),
    })),
    mapTo('professional_claim', silver.professional, (row) => ({
      ...header(row),
      billing_provider_id: row.BILLING_ID,
      referring_provider_id: row.REFERRING_ID,
    })),
    mapTo('professional_line', silver.professional, (row) => ({
      ...line(row),
      procedure_code: row.CPT,
      modifier_1: row.MODIFIER,
      cob_flag: row.COB.ne(0),
      in_network_flag: row.IN_NETWORK,
      place_of_service: row.POS,
      servicing_provider_id: row.SERVICING_ID,
      diagnosis_code_1: row.DIAGNOSIS,
    })),
    mapTo('facility_claim', silver.facility, (row) => ({
      ...header(row),
      paid_amount: row.CLAIM_PAID,
      bill_type: row.BILL_TYPE,
      drg: row.DRG,
      admission_type: row.ADMIT_TYPE,
      admission_source: row.ADMIT_SOURCE,
      admission_date: row.ADMIT_DATE,
      discharge_status: row.DISCHARGE_STATUS,
      discharge_date: row.DISCHARGE_DATE,
      billing_provider_id: row.FACILITY_ID,
      attending_provider_id: row.ATTENDING_ID,
      operating_provider_id: row.OPERATING_ID,
    })),
    mapTo('facility_line', silver.facility, (row) => ({
      ...line(row),
      revenue_code: row.REVENUE_CODE,
      procedure_code: row.HCPCS,
    })),
    mapTo('professional_diagnosis', silver.diagnoses.where(isOnForm('P')), diagnosis),
    mapTo('facility_diagnosis', silver.diagnoses.where(isOnForm('F')), diagnosis),
    mapTo('facility_procedure', silver.procedures, (row) => ({
      ...version(row),
      position: row.SEQUENCE,
      icd_version: row.ICD_VERSION,
      code: row.CODE,
      procedure_date: row.PROCEDURE_DATE,
    })),
    mapTo('pharmacy_claim', silver.pharmacy, (row) => ({
      ...header(row),
      ...amounts(row),
      ndc: row.NDC,
      quantity: row.QUANTITY,
      days_supply: row.DAYS_SUPPLY,
      fill_number: row.FILL_NUMBER,
      daw_code: row.DAW,
      prescriber_provider_id: row.PRESCRIBER_ID,
      pharmacy_provider_id: row.PHARMACY_ID,
      gross_cost_amount: row.ALLOWED,
    })),
    mapTo('lab_result', silver.labs, (row) => ({
      member_id: row.MEMBER_ID,
      partner_result_id: row.RESULT_ID,
      ordering_provider_id: row.ORDERING_ID,
      result_date: row.RESULT_DATE,
      loinc: row.LOINC,
      name: row.TEST_NAME,
      raw_value: row.RESULT,
      units: row.UNITS,
      reference_range: row.NORMAL_RANGE,
      abnormal_flag: row.ABNORMAL,
    })),
  ],
});
