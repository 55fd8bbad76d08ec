import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { address, birth, contact, name, STRICT } from './person';

export const callCenter = defineSource({
  name: 'call-center',
  about: "Calls to and from a client's call center",
  columns: {
    call_id: rule.id({ required: true }),
    call_date: rule.date({ required: true }),
    person_id: rule.id(),
    ...name,
    ...birth,
    ...address,
    ...contact,
    direction: rule.oneOf(['inbound', 'outbound']),
    reason: rule.text(),
    duration_seconds: rule.integer(),
    do_not_solicit: rule.flag(STRICT),
  },
  key: ['call_id'],
  onBadValue: 'blank',
  activity: (row) => ({ activity_date: row.call_date }),
  failWhen: (row) => ({ 'duration_seconds: below zero': row.duration_seconds.lt(0) }),
  sample: {
    'calls.csv': [
      'call_id,call_date,person_id,first_name,last_name,birth_date,address_line_1,address_line_2,city,state,zip,email,phone,direction,reason,duration_seconds,do_not_solicit',
      'C1001,01/15/2024,P001,Maeve,O\'Brien,03/04/1961,12 Alder St,,Boston,MA,02134,Maeve.OBrien@example.com,(617) 555-0101,inbound,"Billing, second call",340,N',
      'C1002,01/02/2024,P002,José,Núñez,11/23/1948,48 Birch Ave,Apt 2,Austin,Texas,78701,,512-555-0102,outbound,Reminder,95,N',
      'C1003,01/17/2024,P003,  Dana*,Smith-Lee,07/19/1985,7 Cedar Rd,,Denver,CO,80202,dana@,303.555.0103,inbound,Appointment,210,N',
      'C1004,02/30/2024,P004,Omar,,05/06/1990,,,,,,,,inbound,Referral,60,N',
    ],
  },
});
