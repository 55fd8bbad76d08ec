// Each record is a line, and only lines have amounts.
import { type Mapping, mapTo, type Transformer } from '../../domain/claims/transformer';
import { slots } from '../../domain/layout/column';
import type { Expr } from '../../domain/sql/expr';
import { compositeKey, concat } from '../../domain/sql/functions';
import { lineStatus } from '../medicare';
import type { RowIn, Tables } from './layouts';
import { headerOf, versionOf } from './versions';

type LineRow = RowIn<'cclf5' | 'cclf6'>;

/** Without a control number, the dates and the provider are the nearest thing to one. */
const header = (row: LineRow, file: string, provider: Expr<'provider key'>): Mapping<'professional_claim'> => ({
  ...headerOf(row),
  natural_key: concat(file, row.CLM_CNTL_NUM.orElse(compositeKey(row.CLM_FROM_DT, row.CLM_THRU_DT, provider))),
  service_from: row.CLM_FROM_DT,
  service_to: row.CLM_THRU_DT,
});

const line = (row: LineRow): Mapping<'professional_line'> => ({
  ...versionOf(row),
  line_number: row.CLM_LINE_NUM,
  status: lineStatus(row.CLM_CARR_PMT_DNL_CD, row.CLM_PRCSG_IND_CD, row.CLM_LINE_CVRD_PD_AMT),
  service_from: row.CLM_LINE_FROM_DT,
  service_to: row.CLM_LINE_THRU_DT,
  paid_date: row.CLM_EFCTV_DT,
  place_of_service: row.CLM_POS_CD,
  procedure_code: row.CLM_LINE_HCPCS_CD,
  allowed_amount: row.CLM_LINE_ALOWD_CHRG_AMT,
  paid_amount: row.CLM_LINE_CVRD_PD_AMT,
});

export function partB({ cclf5, cclf6 }: Tables): Transformer[] {
  return [
    mapTo('professional_claim', cclf5, (row) => ({
      ...header(row, 'physician ', row.RNDRG_PRVDR_NPI_NUM),
      referring_provider_id: row.CLM_RFRG_PRVDR_NPI_NUM,
    })),
    mapTo('professional_line', cclf5, (row) => ({
      ...line(row),
      modifier_1: row.HCPCS_1_MDFR_CD,
      modifier_2: row.HCPCS_2_MDFR_CD,
      modifier_3: row.HCPCS_3_MDFR_CD,
      modifier_4: row.HCPCS_4_MDFR_CD,
      modifier_5: row.HCPCS_5_MDFR_CD,
      quantity: row.CLM_LINE_SRVC_UNIT_QTY,
      servicing_provider_id: row.CLM_RNDRG_PRVDR_NPI_NUM.orElse(row.RNDRG_PRVDR_NPI_NUM),
      diagnosis_code_1: row.CLM_LINE_DGNS_CD,
    })),
    mapTo('professional_diagnosis', cclf5, (row) =>
      [...slots(12).map((n) => row[`CLM_DGNS_${n}_CD`]), row.CLM_LINE_DGNS_CD].map((code) => ({
        ...versionOf(row),
        code,
        icd_version: row.DGNS_PRCDR_ICD_IND,
      })),
    ),
    mapTo('professional_claim', cclf6, (row) => ({
      ...header(row, 'equipment ', row.PAYTO_PRVDR_NPI_NUM),
      billing_provider_id: row.CLM_BLG_PRVDR_NPI_NUM.orElse(row.PAYTO_PRVDR_NPI_NUM),
      referring_provider_id: row.CLM_RFRG_PRVDR_NPI_NUM.orElse(row.ORDRG_PRVDR_NPI_NUM),
    })),
    mapTo('professional_line', cclf6, (row) => ({ ...line(row), servicing_provider_id: row.PAYTO_PRVDR_NPI_NUM })),
  ];
}
