import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { address, contact, name } from './person';

export const physicianRoster = defineSource({
  name: 'physician-roster',
  about: "A client's physicians",
  columns: {
    npi: rule.npi({ required: true }),
    start_date: rule.date({ required: true }),
    end_date: rule.date(),
    ...name,
    credential: rule.text(),
    specialty: rule.text(),
    practice_name: rule.text(),
    employed: rule.flag(),
    ...address,
    ...contact,
  },
  key: ['npi', 'practice_name'],
  onBadValue: 'fail',
  activity: (row) => ({ activity_date: row.start_date }),
  failWhen: (row) => ({ 'end_date: before start_date': row.end_date.lt(row.start_date) }),
  sample: {
    'physicians.csv': [
      'npi,start_date,end_date,first_name,last_name,credential,specialty,practice_name,employed,address_line_1,address_line_2,city,state,zip,email,phone',
      '1234567893,07/15/2015,,Imani,Walker,MD,Cardiology,Heart & Vascular,Y,1 Clinic Way,Suite 300,Boston,MA,02115,iwalker@example.com,617-555-0110 x42',
      '1999999992,02/01/2020,06/30/2024,Renée,St. Clair,DO,Family medicine,Westside Family Care,N,80 Larch Blvd,,Denver,CO,80204,,303-555-0111',
      '1234567890,03/14/2022,,Paul,Novak,MD,Oncology,Cancer Center,Y,1 Clinic Way,,Boston,MA,02115,,',
    ],
  },
});
