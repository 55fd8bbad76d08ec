import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { address, birth, contact, name } from './person';

export const employeeRoster = defineSource({
  name: 'employee-roster',
  about: "A client's employees",
  columns: {
    employee_id: rule.id({ required: true }),
    hire_date: rule.date({ required: true }),
    termination_date: rule.date(),
    ...name,
    ...birth,
    ssn: rule.ssn(),
    department: rule.text(),
    job_title: rule.text(),
    ...address,
    ...contact,
  },
  key: ['employee_id'],
  onBadValue: 'fail',
  activity: (row) => ({ activity_date: row.hire_date }),
  failWhen: (row) => ({ 'termination_date: before hire_date': row.termination_date.lt(row.hire_date) }),
  sample: {
    'employees.csv': [
      'employee_id,hire_date,termination_date,first_name,last_name,birth_date,ssn,department,job_title,address_line_1,address_line_2,city,state,zip,email,phone',
      'W101,06/17/2019,,Tomas,Berg,02/11/1975,899-01-0008,Radiology,Technologist,61 Harbor Rd,,Portland,ME,04101,tberg@example.com,207-555-0108',
      "W102,09/03/2021,12/29/2023,Zoë,D'Angelo,08/25/1994,899010009,Nursing,Nurse,5 Ivy Ln,,Albany,NY,12207,,518-555-0109",
      'W103,01/16/2023,,Kai,Mahoe,10/14/1988,000-12-3456,Finance,Analyst,14 Juniper Dr,,Hilo,ZZ,96720,,',
    ],
  },
});
