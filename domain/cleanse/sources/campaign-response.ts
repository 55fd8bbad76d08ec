import { rule } from '../rules/rule';
import { defineSource } from '../source';
import { address, contact, name, STRICT } from './person';

export const campaignResponse = defineSource({
  name: 'campaign-response',
  about: 'Responses to marketing campaigns',
  columns: {
    response_id: rule.id({ required: true }),
    campaign_id: rule.id({ required: true }),
    response_date: rule.date({ required: true }),
    channel: rule.text(),
    response: rule.text(),
    unsubscribed: rule.flag(STRICT),
    amount: rule.amount(STRICT),
    person_id: rule.id(),
    ...name,
    ...address,
    ...contact,
  },
  key: ['campaign_id', 'response_id'],
  onBadValue: 'blank',
  activity: (row) => ({ activity_date: row.response_date, do_not_solicit: row.unsubscribed }),
  sample: {
    'responses.csv': [
      'response_id,campaign_id,response_date,channel,response,unsubscribed,amount,person_id,first_name,last_name,address_line_1,address_line_2,city,state,zip,email,phone',
      'R1,HEART24,03/18/2024,mail,donated,N,"$1,250.00",P001,Maeve,O\'Brien,12 Alder St,,Boston,MA,02134,,',
      'R2,HEART24,03/05/2024,email,registered,N,25.50,,Priya,Raman,,,,,,priya.raman@example.org,',
      'R3,HEART24,03/21/2024,email,clicked,Y,,,Noah,Fischer,,,,,,noah.fischer@example.net,',
      'R4,HEART24,03/22/2024,mail,donated,N,twenty,,Ada,Okafor,3 Elm Ct,,Dayton,OH,45402,,',
    ],
  },
});
