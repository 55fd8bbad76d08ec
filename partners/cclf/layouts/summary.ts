import { defineLayout } from '../../../domain/layout/layout';
import { integer, patternOf, text } from './fields';

/** CCLF0 lists the delivery's other files. */
export const cclf0 = defineLayout({
  pattern: patternOf('0'),
  format: 'fixed-width',
  header: true,
  manifest: { file: 'FILE_TYPE', records: 'NUMBER_OF_RECORDS', recordLength: 'LENGTH_OF_RECORD' },
  columns: {
    FILE_TYPE: text(1, 7),
    FILE_NAME: text(9, 43),
    NUMBER_OF_RECORDS: integer(53, 11),
    LENGTH_OF_RECORD: integer(65, 5),
  },
});
