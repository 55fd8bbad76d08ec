import { type Column, column, slots } from '../../domain/layout/column';
import { defineLayout } from '../../domain/layout/layout';
import { unmapped } from '../unmapped';
import { BENE_ID, EXTENSION, named, PIPES } from './format';

const { text, date, decimal } = column;

export const MONTHS = slots(12);
const MONTH_NAMES = 'JAN FEB MAR APR MAY JUN JUL AUG SEPT OCT NOV DEC'.split(' ');

function indicators<Stem extends string>(stem: Stem): Record<`${Stem}_${(typeof MONTHS)[number]}_IND`, Column<'text'>>;
function indicators(stem: string): Record<string, Column> {
  return Object.fromEntries(MONTHS.map((month) => [`${stem}_${month}_IND`, text()]));
}

const monthly = (names: string): string => MONTH_NAMES.map((month) => names.replaceAll('#', month)).join(' ');

const PERSON = {
  BENE_ID,
  BENE_SRNM_NAME: text(),
  BENE_GVN_NAME: text(),
  BENE_MDL_NAME: text(),
  BENE_BIRTH_DT: date(),
  BENE_SEX_IDENT_CD: text(),
  BENE_RACE_CD: text(),
  BENE_ZIP_CD: text(),
  ...unmapped(
    text(),
    `DML_IND STATE_CODE BENE_COUNTY_CD BENE_ENTLMT_RSN_ORIG BENE_ENTLMT_RSN_CURR BENE_ESRD_IND
        BENE_MDCR_STATUS_CD BENE_PTA_TRMNTN_CD BENE_PTB_TRMNTN_CD BENE_CRNT_HIC_NUM MBI_NUM`,
  ),
  ...unmapped(date(), `EFCTV_BGN_DT EFCTV_END_DT`),
};

export const beneficiaryLayouts = {
  beneficiary: defineLayout({
    ...PIPES,
    pattern: [...named('beneficiary', ''), `beneficiary_[0-9]*${EXTENSION}`],
    columns: {
      ...PERSON,
      DEATH_DT: date(),
      RFRNC_YR: column.integer({ required: true }),
      DRVD_LINE_1_ADR: text({ optional: true }),
      DRVD_LINE_2_ADR: text({ optional: true }),
      CITY_NAME: text({ optional: true }),
      STATE_CD: text({ optional: true }),
      ...indicators('MDCR_ENTLMT_BUYIN'),
      ...indicators('HMO'),
      ...unmapped(
        text(),
        `ENRL_SRC SAMPLE_GROUP EFIVEPCT CRNT_BIC V_DOD_SW RTI_RACE_CD DRVD_LINE_3_ADR DRVD_LINE_4_ADR DRVD_LINE_5_ADR
        DRVD_LINE_6_ADR STATE_CNTY_ZIP_CD BENE_LINK_KEY`,
      ),
      ...unmapped(date(), `COVSTART`),
      ...unmapped(decimal(), `A_MO_CNT B_MO_CNT BUYIN_MO_CNT HMO_MO_CNT RDS_MO_CNT AGE DUAL_MO_CNT PLAN_CVRG_MO_CNT`),
      ...unmapped(
        text(),
        monthly(`FIPS_STATE_CNTY_#_CD MDCR_STUS_#_CD PTC_CNTRCT_#_ID PTC_PBP_#_ID PTC_PLAN_TYPE_#_CD PTD_CNTRCT_#_ID
          PTD_PBP_#_ID PTD_SGMT_#_ID RDS_#_IND META_DUAL_ELGBL_STUS_#_CD CST_SHR_GRP_#_CD`),
      ),
    },
  }),
  beneficiary_history: defineLayout({ ...PIPES, pattern: named('beneficiary_history'), columns: PERSON }),
};
