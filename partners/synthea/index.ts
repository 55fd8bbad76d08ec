// The CSV export of Synthea, MITRE's generator of synthetic patients.
import { definePartner } from '../../domain/claims/partner';
import { type Mapping, mapTo } from '../../domain/claims/transformer';
import { claims } from './claims';
import { layouts, type Tables } from './layouts';
import { linesOfBusiness, payersOf, UNINSURED } from './payers';

const address = (
  row: Tables['patients' | 'providers' | 'organizations']['row'],
): Pick<Mapping<'member'>, 'address_line_1' | 'city' | 'state' | 'zip'> => ({
  address_line_1: row.ADDRESS,
  city: row.CITY,
  state: row.STATE,
  zip: row.ZIP,
});

export const synthea = definePartner({
  name: 'synthea',
  layouts,
  undatedShard: { latestIn: ['claims', 'SERVICEDATE'] },
  enrolMembersFrom: ['patients'],
  linesOfBusiness,
  transformers: (silver) => [
    mapTo('member', silver.patients, (row) => ({
      member_id: row.Id,
      first_name: row.FIRST,
      middle_name: row.MIDDLE,
      last_name: row.LAST,
      birth_date: row.BIRTHDATE,
      death_date: row.DEATHDATE,
      sex: row.GENDER,
      race: row.RACE,
      ethnicity: row.ETHNICITY,
      ...address(row),
    })),
    mapTo(
      'eligibility',
      silver.payer_transitions.leftJoin(
        payersOf(silver),
        (span, payer) => span.PAYER.eq(payer.id),
        (span, { name, business }) => ({ ...span, name, business }),
      ),
      (span) => ({
        when: span.name.sameAs(UNINSURED).not(),
        member_id: span.PATIENTID,
        start_date: span.START_DATE.orElse(span.START_YEAR),
        end_date: span.END_DATE.orElse(span.END_YEAR),
        line_of_business: span.business,
        plan_id: span.PAYER,
        plan_name: span.name,
      }),
    ),
    mapTo('provider', silver.providers, (row) => ({
      provider_id: row.Id,
      name: row.NAME,
      entity_type: 'individual',
      specialty: row.SPECIALITY,
      ...address(row),
    })),
    mapTo('provider', silver.organizations, (row) => ({
      provider_id: row.Id,
      name: row.NAME,
      entity_type: 'organization',
      phone: row.PHONE,
      ...address(row),
    })),
    ...claims(silver),
    mapTo('lab_result', silver.observations, (row) => ({
      when: row.CATEGORY.eq('laboratory'),
      member_id: row.PATIENTID,
      result_date: row.DATE,
      loinc: row.CODE,
      name: row.DESCRIPTION,
      raw_value: row.VALUE,
      units: row.UNITS,
    })),
  ],
});
