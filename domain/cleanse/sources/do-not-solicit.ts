import { allOf, anyOf } from '../../sql/functions';
import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { address, contact } from './person';

export const doNotSolicit = defineSource({
  name: 'do-not-solicit',
  about: 'People who asked not to be solicited',
  columns: {
    request_date: rule.date({ required: true }),
    person_id: rule.id(),
    first_name: rule.name(),
    last_name: rule.name(),
    birth_date: rule.date(),
    ...address,
    ...contact,
    reason: rule.text(),
  },
  // A request must not be lost over one bad cell.
  onBadValue: 'blank',
  activity: (row) => ({ activity_date: row.request_date, do_not_solicit: true }),
  failWhen: (row) => {
    const isNamed = allOf(row.first_name.isNotNull(), row.last_name.isNotNull());
    const isKnowable = anyOf(
      ...[row.person_id, row.email, row.phone].map((value) => value.isNotNull()),
      row.address_line_1.isNotNull().and(row.zip.isNotNull()),
      isNamed.and(row.birth_date.isNotNull().or(row.zip.isNotNull())),
    );
    return { 'nothing to know the person by': isKnowable.not() };
  },
  sample: {
    'do-not-solicit.csv': [
      'request_date,person_id,first_name,last_name,birth_date,address_line_1,address_line_2,city,state,zip,email,phone,reason',
      '02/14/2024,,Dana,Smith-Lee,07/19/1985,7 Cedar Road,,Denver,CO,80202,,,Asked by letter',
      '02/03/2024,,,,,,,,,,PRIYA.RAMAN@example.org,,Web form',
      '02/20/2024,,Tomas,Berg,,,,,,,not known,207-555-0108,Asked by phone',
      '02/21/2024,,Lee,,,,,,,,,,No details left',
    ],
  },
});
