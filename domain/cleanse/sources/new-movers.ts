import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { contact, mailingAddress, name } from './person';

export const newMovers = defineSource({
  name: 'new-movers',
  about: 'People who have just moved in, from a list vendor',
  columns: {
    record_id: rule.id({ required: true }),
    move_date: rule.date({ required: true }),
    ...name,
    ...mailingAddress,
    ...contact,
    previous_state: rule.state(),
    previous_zip: rule.zip(),
    homeowner: rule.flag(),
  },
  key: ['record_id', 'move_date'],
  onBadValue: 'blank',
  activity: (row) => ({ activity_date: row.move_date }),
  sample: {
    'new-movers.csv': [
      'record_id,move_date,first_name,last_name,address_line_1,address_line_2,city,state,zip,email,phone,previous_state,previous_zip,homeowner',
      'M9001,04/13/2024,Noah,Fischer,17 Maple St,,Burlington,VT,05401,noah.fischer@example.net,,NY,10027,Y',
      'M9002,04/02/2024,Linh,Nguyen,402 Oak Ave,#12,Tacoma,WA,984021234,,253-555-0112,CA,9411,N',
      'M9003,04/19/2024,Grace,Holt,,,Reno,NV,8950,,,UT,84101,Y',
    ],
  },
});
