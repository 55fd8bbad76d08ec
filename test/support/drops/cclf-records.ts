// No public CCLF sample has claims, so these records are built from the layouts.
import { cclf } from '../../../partners/cclf';

export type Fields = Record<string, string | number>;

/** A number is written as CMS does: a minus or a space, then digits that fill the field. */
export function record(file: string, fields: Fields, length?: number) {
  const { columns } = cclf.layouts[`cclf${file.toLowerCase()}`];
  const unknown = Object.keys(fields).filter((name) => !(name in columns));
  if (unknown.length > 0) throw new Error(`CCLF${file} has no ${unknown}`);
  const cells = Object.entries(columns).map(([name, { at, kind }]) => {
    const value = fields[name] ?? '';
    if (typeof value === 'string') return value.padEnd(at![1]);
    if (kind === 'integer') return String(value).padStart(at![1], '0');
    return (
      (value < 0 ? '-' : ' ') +
      Math.abs(value)
        .toFixed(kind === 'money' ? 2 : 4)
        .padStart(at![1] - 1, '0')
    );
  });
  return cells.join('').slice(0, length);
}

export const fileName = (file: string, day = '240131', { prefix = 'P.A1234.ACO', year = 'Y24' } = {}) =>
  `${prefix}.ZC${file}${year}.D${day}.T1030450`;

/** A CCLF0 that lists each file with its count and its record length. */
export const summary = (files: Record<string, [records: number, length: number]>) => [
  'File Number  |File Description    |Total Records Count |Record Length',
  ...Object.entries(files).map(
    ([file, [records, length]]) =>
      `CCLF${file}  |${'A file'.padEnd(43)}|${String(records).padStart(11)}|${String(length).padStart(5)}`,
  ),
];

export const MBI = '1AA0AA0AA01';

export const beneficiary = (mbi = MBI, more: Fields = {}) =>
  record('8', {
    BENE_MBI_ID: mbi,
    BENE_1ST_NAME: 'Ada',
    BENE_SEX_CD: '2',
    BENE_PART_A_ENRLMT_BGN_DT: '2023-11-01',
    BENE_PART_B_ENRLMT_BGN_DT: '2023-12-01',
    ...more,
  });

export const partA = (id: string, type: string, paid: number, more: Fields = {}, length?: number) =>
  record(
    '1',
    {
      CUR_CLM_UNIQ_ID: id,
      BENE_MBI_ID: MBI,
      PRVDR_OSCAR_NUM: '220071',
      CLM_TYPE_CD: '60',
      CLM_FROM_DT: '2024-01-02',
      CLM_THRU_DT: '2024-01-04',
      CLM_ADJSMT_TYPE_CD: type,
      CLM_PMT_AMT: paid,
      CLM_EFCTV_DT: type === '0' ? '2024-01-10' : '2024-01-20',
      ...more,
    },
    length,
  );
