import { rule } from '../rules/rule';
import { defineSource } from '../source';

/** A death must not go unrecorded over a name or a ZIP code. */
const LENIENT = { onBadValue: 'blank' } as const;

export const deathMaster = defineSource({
  name: 'death-master',
  about: "The Social Security Administration's Death Master File and its updates",
  fixedWidth: true,
  dateFormat: 'MMddyyyy',
  columns: {
    operation: rule.oneOf({ A: 'add', C: 'change', D: 'delete' }, { at: [1, 1], nulls: [] }),
    ssn: rule.ssn({ at: [2, 9], required: true }),
    last_name: rule.name({ at: [11, 20], ...LENIENT }),
    name_suffix: rule.name({ at: [31, 4], ...LENIENT }),
    first_name: rule.name({ at: [35, 15], ...LENIENT }),
    middle_name: rule.name({ at: [50, 15], ...LENIENT }),
    verification: rule.oneOf({ V: 'verified', P: 'proof', N: 'none' }, { at: [65, 1] }),
    death_date: rule.date({ at: [66, 8] }),
    birth_date: rule.date({ at: [74, 8] }),
    // Blank in files issued since November 2011.
    residence_code: rule.text({ at: [82, 2] }),
    residence_zip: rule.zip({ at: [84, 5], ...LENIENT }),
    payment_zip: rule.zip({ at: [89, 5], ...LENIENT }),
  },
  key: ['ssn'],
  onBadValue: 'fail',
  activity: (row) => ({ activity_date: row.death_date }),
  // A record that is cut off within the date can read as a day in a far century.
  failWhen: (row) => ({ 'death_date: centuries from now': row.death_date.gte('2200-01-01') }),
  sample: {
    'death-master.txt': [
      'A899010002NUNEZ                   JOSE                          V0315202411231948                   ',
      'A899010014QUILL               SR  WALTER         E              P0401202406021941                   ',
      'A899010001OBRIEN                  MAEVE                         V0202202403041961                   ',
      'C899010014QUILL               SR  WALTER         E              P0610202406021941                   ',
      'D899010001OBRIEN                  MAEVE                         V0202202403041961                   ',
      'A899010015VANCE                   IDA                           V0230202405051930                   ',
      'A899010016YORK                    HAL                           V0101195001011960                   ',
    ],
  },
});
