import { mapTo, type Transformer } from '../../domain/claims/transformer';
import { compositeKey, tryCast } from '../../domain/sql/functions';
import type { Tables } from './layouts';
import { headerOf } from './versions';

/** The file says what the member paid and not what the plan did, so paid_amount stays NULL. */
export function partD({ cclf7 }: Tables): Transformer {
  return mapTo('pharmacy_claim', cclf7, (row) => ({
    ...headerOf(row),
    natural_key: compositeKey(
      row.CLM_LINE_FROM_DT,
      row.PRVDR_SRVC_ID_QLFYR_CD,
      row.CLM_SRVC_PRVDR_GNRC_ID_NUM,
      row.CLM_DSPNSNG_STUS_CD,
      // In a record that ends before the prescription's number, the drug tells one day's fills apart.
      row.CLM_LINE_RX_SRVC_RFRNC_NUM.orElse(row.CLM_LINE_NDC_CD),
      row.CLM_LINE_RX_FILL_NUM,
    ),
    status: 'paid',
    service_from: row.CLM_LINE_FROM_DT,
    service_to: row.CLM_LINE_FROM_DT,
    copay_amount: row.CLM_LINE_BENE_PMT_AMT,
    ndc: row.CLM_LINE_NDC_CD,
    quantity: row.CLM_LINE_SRVC_UNIT_QTY,
    days_supply: row.CLM_LINE_DAYS_SUPLY_QTY,
    fill_number: tryCast(row.CLM_LINE_RX_FILL_NUM.extract('^(\\d+)$'), 'integer'),
    daw_code: row.CLM_DAW_PROD_SLCTN_CD,
    prescriber_provider_id: row.CLM_PRSBNG_PRVDR_GNRC_ID_NUM,
    pharmacy_provider_id: row.CLM_SRVC_PRVDR_GNRC_ID_NUM,
  }));
}
