import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { address, birth, contact, name } from './person';

export const marketingList = defineSource({
  name: 'marketing-list',
  about: "Members of a client's own mailing lists",
  columns: {
    list_name: rule.text({ required: true }),
    added_date: rule.date({ required: true }),
    person_id: rule.id(),
    ...name,
    ...birth,
    sex: rule.sex(),
    ...address,
    ...contact,
    segment: rule.text(),
  },
  onBadValue: 'blank',
  activity: (row) => ({ activity_date: row.added_date }),
  failWhen: (row) => ({ 'no address, email or phone': row.address_line_1.orElse(row.email, row.phone).isNull() }),
  sample: {
    'list.csv': [
      'list_name,added_date,person_id,first_name,last_name,birth_date,sex,address_line_1,address_line_2,city,state,zip,email,phone,segment',
      'Newsletter,01/19/2024,,Priya,Raman,04/27/1979,F,220 Grove St,,Newark,NJ,07102,priya.raman@example.org,,families',
      'Newsletter,01/08/2024,,Jose,Nunez,11/23/1948,M,48 Birch Avenue,Apt 2,Austin,TX,78701-4410,,,seniors',
      'Newsletter,01/23/2024,,Ada,Okafor,12/01/1992,F,3 Elm Ct,,Dayton,Ohio,45402,,555-0107,families',
      'Newsletter,01/24/2024,,Sam,Reyes,,M,,,,,,,,families',
    ],
  },
});
