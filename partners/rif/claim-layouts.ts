// The claim files. Each row is one line, and repeats the fields of its claim.
import { column, numbered, slots } from '../../domain/layout/column';
import { defineLayout } from '../../domain/layout/layout';
import { unmapped } from '../unmapped';
import { BENE_ID, named, PIPES } from './format';

const { text, date, money, decimal, integer, providerId } = column;

const RECORD = {
  DML_IND: text({ optional: true }),
  BENE_ID,
  FINAL_ACTION: text({ optional: true }),
  ...unmapped(text(), `CLM_GRP_ID`),
};

const CLAIM = {
  ...RECORD,
  CLM_ID: column.claimId({ required: true }),
  CLM_FROM_DT: date(),
  CLM_THRU_DT: date(),
  NCH_WKLY_PROC_DT: date(),
  /** The whole claim's payment, repeated on each of its lines. */
  CLM_PMT_AMT: money(),
  PRNCPAL_DGNS_CD: text(),
  PRNCPAL_DGNS_VRSN_CD: text(),
  HCPCS_CD: text(),
  ...unmapped(text(), `NCH_NEAR_LINE_REC_IDENT_CD NCH_CLM_TYPE_CD PRVDR_STATE_CD`),
};

const PROFESSIONAL = {
  ...CLAIM,
  CARR_CLM_PMT_DNL_CD: text(),
  CARR_CLM_PRMRY_PYR_PD_AMT: money(),
  NCH_CARR_CLM_SBMTD_CHRG_AMT: money(),
  NCH_CARR_CLM_ALOWD_AMT: money(),
  CARR_CLM_CASH_DDCTBL_APLD_AMT: money(),
  RFR_PHYSN_NPI: providerId(),
  ...numbered('ICD_DGNS_CD', slots(12), text()),
  ...numbered('ICD_DGNS_VRSN_CD', slots(12), text()),
  LINE_NUM: integer({ required: true }),
  LINE_SRVC_CNT: decimal(),
  LINE_PLACE_OF_SRVC_CD: text(),
  LINE_1ST_EXPNS_DT: date(),
  LINE_LAST_EXPNS_DT: date(),
  HCPCS_1ST_MDFR_CD: text(),
  HCPCS_2ND_MDFR_CD: text(),
  HCPCS_3RD_MDFR_CD: text({ optional: true }),
  HCPCS_4TH_MDFR_CD: text({ optional: true }),
  LINE_NCH_PMT_AMT: money(),
  LINE_BENE_PTB_DDCTBL_AMT: money(),
  LINE_BENE_PRMRY_PYR_PD_AMT: money(),
  LINE_COINSRNC_AMT: money(),
  LINE_SBMTD_CHRG_AMT: money(),
  LINE_ALOWD_CHRG_AMT: money(),
  LINE_PRCSG_IND_CD: text(),
  LINE_ICD_DGNS_CD: text(),
  ...unmapped(
    text(),
    `CARR_CLM_ENTRY_CD CLM_DISP_CD CARR_NUM RFR_PHYSN_UPIN CARR_CLM_PRVDR_ASGNMT_IND_SW CARR_CLM_HCPCS_YR_CD
        CLM_CLNCL_TRIL_NUM CARR_CLM_CNTL_NUM TAX_NUM PRVDR_SPCLTY PRTCPTNG_IND_CD LINE_CMS_TYPE_SRVC_CD BETOS_CD
        LINE_BENE_PRMRY_PYR_CD LINE_PMT_80_100_CD LINE_SERVICE_DEDUCTIBLE LINE_ICD_DGNS_VRSN_CD LINE_HCT_HGB_TYPE_CD
        LINE_NDC_CD`,
  ),
  ...unmapped(money(), `NCH_CLM_PRVDR_PMT_AMT NCH_CLM_BENE_PMT_AMT LINE_BENE_PMT_AMT LINE_PRVDR_PMT_AMT`),
  ...unmapped(decimal(), `LINE_HCT_HGB_RSLT_NUM`),
};

const FACILITY = {
  ...CLAIM,
  PRVDR_NUM: providerId(),
  ORG_NPI_NUM: providerId(),
  AT_PHYSN_NPI: providerId(),
  CLM_FAC_TYPE_CD: text(),
  CLM_SRVC_CLSFCTN_TYPE_CD: text(),
  CLM_FREQ_CD: text(),
  CLM_MDCR_NON_PMT_RSN_CD: text(),
  NCH_PRMRY_PYR_CLM_PD_AMT: money(),
  CLM_TOT_CHRG_AMT: money(),
  PTNT_DSCHRG_STUS_CD: text(),
  ...numbered('ICD_DGNS_CD', slots(25), text()),
  ...numbered('ICD_DGNS_VRSN_CD', slots(25), text()),
  ...numbered('ICD_DGNS_E_CD', slots(12), text()),
  ...numbered('ICD_DGNS_E_VRSN_CD', slots(12), text()),
  CLM_LINE_NUM: integer({ required: true }),
  REV_CNTR: text(),
  REV_CNTR_UNIT_CNT: decimal(),
  REV_CNTR_TOT_CHRG_AMT: money(),
  ...unmapped(
    text(),
    `FI_NUM NCH_PRMRY_PYR_CD AT_PHYSN_UPIN FST_DGNS_E_CD FST_DGNS_E_VRSN_CD FI_DOC_CLM_CNTL_NUM
        FI_ORIG_CLM_CNTL_NUM REV_CNTR_NDC_QTY_QLFR_CD RNDRNG_PHYSN_UPIN RNDRNG_PHYSN_NPI`,
  ),
  ...unmapped(date(), `FI_CLM_PROC_DT`),
  ...unmapped(money(), `REV_CNTR_RATE_AMT REV_CNTR_NCVRD_CHRG_AMT`),
  ...unmapped(decimal(), `REV_CNTR_NDC_QTY`),
};

const PROCEDURES = {
  OP_PHYSN_NPI: providerId(),
  NCH_BENE_BLOOD_DDCTBL_LBLTY_AM: money(),
  ...numbered('ICD_PRCDR_CD', slots(25), text()),
  ...numbered('ICD_PRCDR_VRSN_CD', slots(25), text()),
  ...numbered('PRCDR_DT', slots(25), date()),
};

const STAY = {
  ...FACILITY,
  ...PROCEDURES,
  CLM_ADMSN_DT: date(),
  CLM_IP_ADMSN_TYPE_CD: text(),
  CLM_SRC_IP_ADMSN_CD: text(),
  NCH_BENE_DSCHRG_DT: date(),
  CLM_DRG_CD: text(),
  ADMTG_DGNS_CD: text(),
  ADMTG_DGNS_VRSN_CD: text(),
  NCH_BENE_IP_DDCTBL_AMT: money(),
  NCH_BENE_PTA_COINSRNC_LBLTY_AM: money(),
  ...unmapped(
    text(),
    `CLAIM_QUERY_CODE FI_CLM_ACTN_CD OP_PHYSN_UPIN OT_PHYSN_UPIN OT_PHYSN_NPI CLM_MCO_PD_SW CLM_PPS_IND_CD
        NCH_PTNT_STATUS_IND_CD REV_CNTR_DDCTBL_COINSRNC_CD`,
  ),
  ...unmapped(
    date(),
    `NCH_VRFD_NCVRD_STAY_FROM_DT NCH_VRFD_NCVRD_STAY_THRU_DT NCH_ACTV_OR_CVRD_LVL_CARE_THRU
        NCH_BENE_MDCR_BNFTS_EXHTD_DT_I`,
  ),
  ...unmapped(
    money(),
    `NCH_IP_NCVRD_CHRG_AMT NCH_IP_TOT_DDCTN_AMT CLM_PPS_CPTL_FSP_AMT CLM_PPS_CPTL_OUTLIER_AMT
        CLM_PPS_CPTL_DSPRPRTNT_SHR_AMT CLM_PPS_CPTL_IME_AMT CLM_PPS_CPTL_EXCPTN_AMT CLM_PPS_OLD_CPTL_HLD_HRMLS_AMT`,
  ),
  ...unmapped(
    decimal(),
    `CLM_UTLZTN_DAY_CNT BENE_TOT_COINSRNC_DAYS_CNT CLM_NON_UTLZTN_DAYS_CNT NCH_BLOOD_PNTS_FRNSHD_QTY`,
  ),
};

const PRICED_LINES = {
  ...FACILITY,
  REV_CNTR_DT: date(),
  HCPCS_1ST_MDFR_CD: text(),
  HCPCS_2ND_MDFR_CD: text(),
  REV_CNTR_PMT_AMT_AMT: money(),
};

export const claimLayouts = {
  carrier: defineLayout({
    ...PIPES,
    pattern: named('carrier'),
    columns: {
      ...PROFESSIONAL,
      CARR_CLM_BLG_NPI_NUM: providerId({ optional: true }),
      ORG_NPI_NUM: providerId(),
      PRF_PHYSN_NPI: providerId(),
      ...unmapped(
        text(),
        `CARR_CLM_RFRNG_PIN_NUM CARR_PRFRNG_PIN_NUM PRF_PHYSN_UPIN CARR_LINE_PRVDR_TYPE_CD PRVDR_ZIP
        CARR_LINE_RDCD_PMT_PHYS_ASTN_C CARR_LINE_PRCNG_LCLTY_CD CARR_LINE_MTUS_CD HPSA_SCRCTY_IND_CD
        CARR_LINE_RX_NUM CARR_LINE_CLIA_LAB_NUM`,
      ),
      ...unmapped(decimal(), `CARR_LINE_MTUS_CNT CARR_LINE_ANSTHSA_UNIT_CNT`),
    },
  }),
  dme: defineLayout({
    ...PIPES,
    pattern: named('dme'),
    columns: {
      ...PROFESSIONAL,
      PRVDR_NPI: providerId(),
      ...unmapped(text(), `PRVDR_NUM DMERC_LINE_PRCNG_STATE_CD DMERC_LINE_SUPPLR_TYPE_CD DMERC_LINE_MTUS_CD`),
      ...unmapped(money(), `LINE_PRMRY_ALOWD_CHRG_AMT LINE_DME_PRCHS_PRICE_AMT DMERC_LINE_SCRN_SVGS_AMT`),
      ...unmapped(decimal(), `DMERC_LINE_MTUS_CNT`),
    },
  }),
  inpatient: defineLayout({
    ...PIPES,
    pattern: named('inpatient'),
    columns: {
      ...STAY,
      ...numbered('CLM_POA_IND_SW', slots(25), text()),
      ...numbered('CLM_E_POA_IND_SW', slots(12), text()),
      ...unmapped(text(), `CLM_DRG_OUTLIER_STAY_CD`),
      ...unmapped(
        money(),
        `CLM_PASS_THRU_PER_DIEM_AMT NCH_PROFNL_CMPNT_CHRG_AMT CLM_TOT_PPS_CPTL_AMT NCH_DRG_OUTLIER_APRVD_PMT_AMT
        IME_OP_CLM_VAL_AMT DSH_OP_CLM_VAL_AMT CLM_UNCOMPD_CARE_PMT_AMT`,
      ),
      ...unmapped(decimal(), `CLM_PPS_CPTL_DRG_WT_NUM BENE_LRD_USED_CNT`),
    },
  }),
  snf: defineLayout({
    ...PIPES,
    pattern: named('snf'),
    columns: {
      ...STAY,
      ...unmapped(date(), `NCH_QLFYD_STAY_FROM_DT NCH_QLFYD_STAY_THRU_DT`),
    },
  }),
  outpatient: defineLayout({
    ...PIPES,
    pattern: named('outpatient'),
    columns: {
      ...PRICED_LINES,
      ...PROCEDURES,
      NCH_BENE_PTB_DDCTBL_AMT: money(),
      NCH_BENE_PTB_COINSRNC_AMT: money(),
      ...unmapped(
        text(),
        `CLAIM_QUERY_CODE OP_PHYSN_UPIN OT_PHYSN_UPIN OT_PHYSN_NPI CLM_MCO_PD_SW RSN_VISIT_CD1 RSN_VISIT_VRSN_CD1
        RSN_VISIT_CD2 RSN_VISIT_VRSN_CD2 RSN_VISIT_CD3 RSN_VISIT_VRSN_CD3 REV_CNTR_1ST_ANSI_CD REV_CNTR_2ND_ANSI_CD
        REV_CNTR_3RD_ANSI_CD REV_CNTR_4TH_ANSI_CD REV_CNTR_APC_HIPPS_CD REV_CNTR_PMT_MTHD_IND_CD
        REV_CNTR_DSCNT_IND_CD REV_CNTR_PACKG_IND_CD REV_CNTR_OTAF_PMT_CD REV_CNTR_IDE_NDC_UPC_NUM
        REV_CNTR_STUS_IND_CD`,
      ),
      ...unmapped(
        money(),
        `NCH_PROFNL_CMPNT_CHRG_AMT CLM_OP_PRVDR_PMT_AMT CLM_OP_BENE_PMT_AMT REV_CNTR_BLOOD_DDCTBL_AMT
        REV_CNTR_CASH_DDCTBL_AMT REV_CNTR_COINSRNC_WGE_ADJSTD_C REV_CNTR_RDCD_COINSRNC_AMT REV_CNTR_1ST_MSP_PD_AMT
        REV_CNTR_2ND_MSP_PD_AMT REV_CNTR_PRVDR_PMT_AMT REV_CNTR_BENE_PMT_AMT REV_CNTR_PTNT_RSPNSBLTY_PMT`,
      ),
    },
  }),
  hha: defineLayout({
    ...PIPES,
    pattern: named('hha'),
    columns: {
      ...PRICED_LINES,
      CLM_ADMSN_DT: date(),
      ...unmapped(
        text(),
        `CLM_PPS_IND_CD CLM_HHA_LUPA_IND_CD CLM_HHA_RFRL_CD REV_CNTR_1ST_ANSI_CD REV_CNTR_APC_HIPPS_CD
        REV_CNTR_PMT_MTHD_IND_CD REV_CNTR_DDCTBL_COINSRNC_CD REV_CNTR_STUS_IND_CD`,
      ),
      ...unmapped(decimal(), `CLM_HHA_TOT_VISIT_CNT`),
    },
  }),
  hospice: defineLayout({
    ...PIPES,
    pattern: named('hospice'),
    columns: {
      ...PRICED_LINES,
      CLM_HOSPC_START_DT_ID: date(),
      NCH_BENE_DSCHRG_DT: date(),
      ...unmapped(text(), `NCH_PTNT_STATUS_IND_CD REV_CNTR_DDCTBL_COINSRNC_CD`),
      ...unmapped(money(), `REV_CNTR_PRVDR_PMT_AMT REV_CNTR_BENE_PMT_AMT`),
      ...unmapped(decimal(), `CLM_UTLZTN_DAY_CNT BENE_HOSPC_PRD_CNT`),
    },
  }),
  pde: defineLayout({
    ...PIPES,
    pattern: named('pde'),
    columns: {
      ...RECORD,
      PDE_ID: column.claimId({ required: true }),
      ADJSTMT_DLTN_CD: text({ optional: true }),
      SRVC_DT: date(),
      PD_DT: date(),
      SRVC_PRVDR_ID: providerId(),
      PRSCRBR_ID: providerId(),
      PROD_SRVC_ID: text(),
      DAW_PROD_SLCTN_CD: text(),
      QTY_DSPNSD_NUM: decimal(),
      DAYS_SUPLY_NUM: integer(),
      FILL_NUM: integer(),
      PTNT_PAY_AMT: money(),
      OTHR_TROOP_AMT: money(),
      PLRO_AMT: money(),
      CVRD_D_PLAN_PD_AMT: money(),
      TOT_RX_CST_AMT: money(),
      ...unmapped(
        text(),
        `SRVC_PRVDR_ID_QLFYR_CD PRSCRBR_ID_QLFYR_CD RX_SRVC_RFRNC_NUM PLAN_CNTRCT_REC_ID PLAN_PBP_REC_NUM CMPND_CD
        DSPNSNG_STUS_CD DRUG_CVRG_STUS_CD NSTD_FRMT_CD PRCNG_EXCPTN_CD CTSTRPHC_CVRG_CD RX_ORGN_CD BRND_GNRC_CD
        PHRMCY_SRVC_TYPE_CD PTNT_RSDNC_CD SUBMSN_CLR_CD`,
      ),
      ...unmapped(money(), `GDC_BLW_OOPT_AMT GDC_ABV_OOPT_AMT LICS_AMT NCVRD_PLAN_PD_AMT RPTD_GAP_DSCNT_NUM`),
    },
  }),
};
