// What all of CMS's research files have in common.
import { column } from '../../domain/layout/column';

export const PIPES = { delimiter: '|', dateFormat: 'dd-MMM-yyyy' } as const;
export const EXTENSION = '.{csv,txt,rif}';
export const BENE_ID = column.memberId({ required: true });

/** A name with a delivery date, or without one. */
export const named = (stem: string, rest = '*'): string[] => [
  `${stem}_{yyyyMMdd}*${EXTENSION}`,
  `${stem}${rest}${EXTENSION}`,
];
