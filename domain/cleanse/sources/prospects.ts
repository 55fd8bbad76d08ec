import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { birth, contact, mailingAddress, name } from './person';

export const prospects = defineSource({
  name: 'prospects',
  about: 'Likely patients, from a list vendor',
  columns: {
    prospect_id: rule.id({ required: true }),
    list_date: rule.date({ required: true }),
    ...name,
    ...birth,
    sex: rule.sex(),
    ...mailingAddress,
    ...contact,
    household_income: rule.amount(),
    household_size: rule.integer(),
    segment: rule.text(),
  },
  key: ['prospect_id'],
  onBadValue: 'blank',
  activity: (row) => ({ activity_date: row.list_date }),
  sample: {
    'prospects.csv': [
      'prospect_id,list_date,first_name,last_name,birth_date,sex,address_line_1,address_line_2,city,state,zip,email,phone,household_income,household_size,segment',
      'X301,05/20/2024,Walter,Quill,06/02/1941,M,33 Pine Rd,,Concord,NH,03301,,603-555-0113,"$54,000",2,Retired',
      'X302,05/20/2024,Ana María,de la Cruz,01/31/1983,F,8 Quince Dr,,Santa Fe,NM,87501,amcruz@example.com,,"$112,500",4,Young families',
      'X303,05/20/2024,Ben,Ito,09/15/2031,M,2 Rowan Ct,,Boise,ID,83702,,,,1,Singles',
    ],
  },
});
