import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { address, birth, contact, name, STRICT } from './person';

export const encounter = defineSource({
  name: 'encounter',
  about: 'Visits, joined to their patients and providers',
  pattern: ['*encounter*', '*visit*'],
  columns: {
    encounter_id: rule.id({ required: true }),
    person_id: rule.id({ required: true, header: 'patient_id' }),
    provider_id: rule.id(),
    admit_date: rule.date({ required: true }),
    discharge_date: rule.date(STRICT),
    encounter_type: rule.text(),
    facility: rule.text(),
    diagnosis_code: rule.text(),
    total_charges: rule.amount(STRICT),
  },
  joins: {
    patients: {
      pattern: '*patient*',
      on: 'person_id',
      columns: {
        person_id: rule.id({ required: true, header: 'patient_id' }),
        ...name,
        ...birth,
        death_date: rule.date(STRICT),
        sex: rule.sex(),
        ssn: rule.ssn(),
        ...address,
        ...contact,
      },
    },
    providers: {
      pattern: '*provider*',
      on: 'provider_id',
      optional: true,
      columns: { provider_id: rule.id(), provider_npi: rule.npi(), provider_name: rule.name(), specialty: rule.text() },
    },
  },
  key: ['encounter_id'],
  onBadValue: 'blank',
  activity: (row) => ({ activity_date: row.admit_date, amount: row.total_charges }),
  failWhen: (row) => ({ 'discharge_date: before admit_date': row.discharge_date.lt(row.admit_date) }),
  sample: {
    'encounters.csv': [
      'encounter_id,patient_id,provider_id,admit_date,discharge_date,encounter_type,facility,diagnosis_code,total_charges',
      'E501,P001,D1,01/22/2024,01/25/2024,inpatient,North Campus,I21.4,"$18,400.75"',
      'E502,P001,D9,02/06/2024,02/06/2024,outpatient,North Campus,Z09,310.00',
      'E503,P002,D1,01/29/2024,01/29/2024,emergency,South Campus,R07.9,2150.00',
      'E504,P777,D1,02/13/2024,02/12/2024,outpatient,South Campus,E11.9,95.00',
    ],
    'patients.csv': [
      'patient_id,first_name,last_name,birth_date,death_date,sex,ssn,address_line_1,address_line_2,city,state,zip,email,phone',
      "P001,Maeve,O'Brien,03/04/1961,,F,899-01-0001,12 Alder St,,Boston,MA,02134,maeve.obrien@example.com,617-555-0101",
      'P002,José,Núñez,11/23/1948,,M,899-01-0002,48 Birch Ave,Apt 2,Austin,TX,78701,,512-555-0102',
      'P005,Ruth,Adler,09/30/1939,,F,,9 Fir Ln,,Salem,OR,97301,,',
    ],
    'providers.csv': ['provider_id,provider_npi,provider_name,specialty', 'D1,1234567893,Imani Walker,Cardiology'],
  },
});
