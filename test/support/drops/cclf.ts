// Two monthly CCLF deliveries, with every way in which a claim can be corrected.
import { beneficiary, type Fields, fileName, MBI, partA, record } from './cclf-records';

export const [OLDEST_MBI, FORMER_MBI, LEAVER, DECEASED] = ['1AA0AA0AA02', '1AA0AA0AA03', '1AA0AA0AA04', '1AA0AA0AA05'];
const HICN = '123456789A';
const LATER = { CLM_EFCTV_DT: '2024-02-05' };

/** Each case has a natural key of its own, which is the start of its claims' ids. */
type Version = (id: string, type: string, paid: number, more?: Fields) => string;
export const keyOf = (id: string) => id.split('-')[0];
const common = (id: string, type: string) => ({
  CUR_CLM_UNIQ_ID: id,
  BENE_MBI_ID: MBI,
  CLM_ADJSMT_TYPE_CD: type,
  CLM_EFCTV_DT: type === '0' ? '2024-01-10' : '2024-01-20',
});
const a: Version = (id, type, paid, more) =>
  partA(id, type, paid, { PRVDR_OSCAR_NUM: keyOf(id), CLM_BLG_PRVDR_OSCAR_NUM: keyOf(id), ...more });
const line =
  (file: string): Version =>
  (id, type, paid, more) =>
    record(file, {
      ...common(id, type),
      CLM_LINE_NUM: 1,
      // Physicians and suppliers number their claims apart, so here the two files share their numbers.
      CLM_CNTL_NUM: keyOf(id).slice(1),
      CLM_FROM_DT: '2024-01-02',
      CLM_THRU_DT: '2024-01-02',
      CLM_CARR_PMT_DNL_CD: '1',
      CLM_PRCSG_IND_CD: 'A',
      CLM_LINE_CVRD_PD_AMT: paid,
      ...more,
    });
const [b, e] = [line('5'), line('6')];
const d: Version = (id, type, copay, more) =>
  record('7', {
    ...common(id, type),
    CLM_LINE_FROM_DT: '2024-01-02',
    CLM_LINE_NDC_CD: '00093726701',
    CLM_SRVC_PRVDR_GNRC_ID_NUM: '1234567893',
    CLM_LINE_RX_SRVC_RFRNC_NUM: keyOf(id),
    CLM_LINE_RX_FILL_NUM: '0',
    CLM_LINE_BENE_PMT_AMT: copay,
    ...more,
  });

const january = (of: Version, p: string) => [
  of(`${p}void-1`, '0', 100),
  of(`${p}adj-1`, '0', 100),
  of(`${p}swap-1`, '0', 100),
  of(`${p}two-1`, '0', 100),
  of(`${p}two-2`, '0', 50),
  of(`${p}rep-1`, '0', 70, { CLM_IDR_LD_DT: '2024-01-15' }),
  of(`${p}mbi-1`, '0', 100, { BENE_MBI_ID: OLDEST_MBI }),
];
const february = (of: Version, p: string) => [
  of(`${p}void-2`, '1', 100),
  of(`${p}adj-2`, '1', 100),
  of(`${p}adj-3`, '2', 80),
  of(`${p}swap-2`, '2', 80),
  of(`${p}swap-3`, '1', -100),
  of(`${p}two-3`, '1', 50),
  of(`${p}rep-1`, '0', 70, { CLM_IDR_LD_DT: '2024-02-15' }),
  of(`${p}orph-1`, '1', 100),
  of(`${p}orph-2`, '2', 80),
  of(`${p}mbi-2`, '1', 100, { BENE_MBI_ID: FORMER_MBI }),
  of(`${p}mbi-3`, '2', 80),
];

const revenue = (number: number, more: Fields = {}) =>
  record('2', {
    CUR_CLM_UNIQ_ID: 'stay-1',
    CLM_LINE_NUM: number,
    CLM_LINE_PROD_REV_CTR_CD: '450',
    CLM_LINE_CVRD_PD_AMT: 0,
    ...more,
  });
const diagnosis = (id: string, type: string, sequence: number, code: string, more: Fields = {}) =>
  record('4', { CUR_CLM_UNIQ_ID: id, CLM_PROD_TYPE_CD: type, CLM_VAL_SQNC_NUM: sequence, CLM_DGNS_CD: code, ...more });
const served = (day: string) => ({ CLM_FROM_DT: day, CLM_THRU_DT: day });
const xref = (current: string, former: string) =>
  record('9', { HICN_MBI_XREF_IND: 'M', CRNT_NUM: current, PRVS_NUM: former });

export const cclfDrop = {
  [fileName('1')]: [
    ...january(a, 'A'),
    a('stay-1', '0', 900, {
      CLM_BILL_FAC_TYPE_CD: '1',
      CLM_BILL_CLSFCTN_CD: '1',
      CLM_BILL_FREQ_CD: '1',
      DGNS_DRG_CD: '0004',
      PRNCPL_DGNS_CD: '486',
      ADMTG_DGNS_CD: '4280',
      DGNS_PRCDR_ICD_IND: '9',
      BENE_PTNT_STUS_CD: '1',
    }),
    a('deny-1', '0', 0, { CLM_MDCR_NPMT_RSN_CD: 'N', PRNCPL_DGNS_CD: 'E11.9', CLM_TYPE_CD: '40', DGNS_DRG_CD: '0000' }),
    a('nokey-1', '0', 10, { PRVDR_OSCAR_NUM: '', CLM_BLG_PRVDR_OSCAR_NUM: '~' }),
    a('nokey-2', '0', 20, { PRVDR_OSCAR_NUM: '', CLM_BLG_PRVDR_OSCAR_NUM: '' }),
    a('old-1', '0', 100, { FAC_PRVDR_NPI_NUM: '1234567893' }).slice(0, 292),
    a('former-1', '0', 5, { BENE_MBI_ID: OLDEST_MBI }),
    a('hicn-1', '0', 5, { BENE_MBI_ID: '', BENE_HIC_NUM: HICN }),
    a('minus-1', '0', 0, { CLM_PMT_AMT: '-           12.50' }),
  ],
  [fileName('2')]: [
    revenue(1),
    revenue(2).slice(0, 179),
    revenue(3, { CLM_LINE_THRU_DT: '9999-12-31', CLM_THRU_DT: '2024-01-04' }),
  ],
  [fileName('3')]: [
    record(
      '3',
      { CUR_CLM_UNIQ_ID: 'former-1', CLM_VAL_SQNC_NUM: 1, CLM_PRCDR_CD: '0SRC0J9', CLM_PRCDR_PRFRM_DT: '1000-01-01' },
      94,
    ),
  ],
  [fileName('4')]: [
    diagnosis('stay-1', 'E', 1, 'E8889', { DGNS_PRCDR_ICD_IND: '9' }),
    diagnosis('stay-1', 'D', 2, '4019', { DGNS_PRCDR_ICD_IND: '9', CLM_POA_IND: 'N' }).slice(0, 92),
    diagnosis('stay-1', 'D', 1, '486', { DGNS_PRCDR_ICD_IND: '9', CLM_POA_IND: 'Y' }),
    diagnosis('former-1', 'D', 1, 'I10', { BENE_MBI_ID: OLDEST_MBI }),
  ],
  [fileName('5')]: [
    ...january(b, 'B'),
    b('Blines-1', '0', 30, { CLM_DGNS_1_CD: 'I10' }),
    b('Blines-1', '0', 0, { CLM_LINE_NUM: 2, CLM_DGNS_1_CD: 'E119', CLM_PRCSG_IND_CD: 'N' }),
    b('Bdeny-1', '0', 0, { CLM_CARR_PMT_DNL_CD: '0', CLM_DGNS_1_CD: 'I10' }),
    b('Bicd9-1', '0', 1, { ...served('2015-09-30'), CLM_DGNS_1_CD: '25000' }),
    b('Bicd10-1', '0', 1, { ...served('2015-10-01'), CLM_DGNS_1_CD: 'E119', DGNS_PRCDR_ICD_IND: 'U' }),
    b('Bnokey-1', '0', 10, { CLM_CNTL_NUM: '' }),
    b('Bnokey-2', '0', 20, { CLM_CNTL_NUM: '' }),
    b('Bold-1', '0', 15, { RNDRG_PRVDR_NPI_NUM: '1234567893' }).slice(0, 363),
  ],
  [fileName('6')]: [...january(e, 'E'), e('Eold-1', '0', 15, { PAYTO_PRVDR_NPI_NUM: '1234567893' }).slice(0, 227)],
  [fileName('7')]: [
    d('gone-1', '0', 5),
    d('gone-2', '2', 6),
    d('adj-1', '0', 5),
    d('half-1', '0', 5, { CLM_LINE_SRVC_UNIT_QTY: 2.5, CLM_LINE_DAYS_SUPLY_QTY: 30 }),
    d('half-2', '0', 5, { CLM_LINE_RX_FILL_NUM: '1' }),
    d('old-1', '0', 5).slice(0, 172),
    d('old-2', '0', 5, { CLM_LINE_NDC_CD: '00071015523' }).slice(0, 172),
  ],
  [fileName('8')]: [beneficiary(OLDEST_MBI), beneficiary(LEAVER), beneficiary(DECEASED)],
  [fileName('9')]: [xref(FORMER_MBI, OLDEST_MBI)],
  [fileName('A')]: [record('A', { CUR_CLM_UNIQ_ID: 'stay-1', CLM_PBP_RDCTN_AMT: -1.5 }, 101)],
  [fileName('B')]: [record('B', { CUR_CLM_UNIQ_ID: 'Blines-1', CLM_LINE_NUM: 1, CLM_SQSTRTN_RDCTN_AMT: 0.6 })],

  [fileName('1', '240229')]: [...february(a, 'A'), a('old-2', '1', 100), a('old-3', '2', 80)],
  [fileName('5', '240229', { year: 'R23' })]: february(b, 'B'),
  [fileName('6', '240229', { prefix: 'T.BCD.A1234' })]: february(e, 'E'),
  [fileName('7', '240229')]: [
    d('gone-3', '1', 0, LATER),
    d('adj-2', '2', 7, LATER),
    d('old-3', '1', 5, LATER).slice(0, 172),
  ],
  [fileName('8', '240229')]: [
    beneficiary(MBI, { BENE_HIC_NUM: HICN }),
    beneficiary(DECEASED, { BENE_DEATH_DT: '2024-01-15' }),
  ],
  [fileName('9', '240229')]: [xref(MBI, FORMER_MBI)],
};
