import { cclfLayout, CUR_CLM_UNIQ_ID, date, decimal, integer, member, money, provider, text } from './fields';

export const partDLayouts = {
  /** Fills. */
  cclf7: cclfLayout('7', {
    CUR_CLM_UNIQ_ID,
    BENE_MBI_ID: member(14, 11),
    BENE_HIC_NUM: member(25, 11),
    CLM_LINE_NDC_CD: text(36, 11),
    CLM_TYPE_CD: text(47, 2),
    CLM_LINE_FROM_DT: date(49, 10),
    PRVDR_SRVC_ID_QLFYR_CD: text(59, 2),
    CLM_SRVC_PRVDR_GNRC_ID_NUM: provider(61, 20),
    CLM_DSPNSNG_STUS_CD: text(81, 1),
    CLM_DAW_PROD_SLCTN_CD: text(82, 1),
    CLM_LINE_SRVC_UNIT_QTY: decimal(83, 24),
    CLM_LINE_DAYS_SUPLY_QTY: integer(107, 9),
    PRVDR_PRSBNG_ID_QLFYR_CD: text(116, 2),
    CLM_PRSBNG_PRVDR_GNRC_ID_NUM: provider(118, 20),
    CLM_LINE_BENE_PMT_AMT: money(138, 13),
    CLM_ADJSMT_TYPE_CD: text(151, 2),
    CLM_EFCTV_DT: date(153, 10),
    CLM_IDR_LD_DT: date(163, 10),
    CLM_LINE_RX_SRVC_RFRNC_NUM: text(173, 12),
    CLM_LINE_RX_FILL_NUM: text(185, 9),
    CLM_PHRMCY_SRVC_TYPE_CD: text(194, 2),
  }),
};
