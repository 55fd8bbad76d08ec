import { type BurnishConfig, findNamed } from '../config';
import { defineEntity, type Entity } from './entity';
import { field, type Fields, type ScalarField } from './field';

const required = (...from: string[]): ScalarField => field.text({ from, required: true });

const address = (flat: Readonly<Record<'street' | 'city' | 'state' | 'zip', string>>): Fields => ({
  street: required(flat.street, 'address.street'),
  city: required(flat.city, 'address.city'),
  state: required(flat.state, 'address.state'),
  zip: required(flat.zip, 'address.postal_code', 'address.zipCode', 'address.zip'),
});

export const memberEntity: Entity = defineEntity({
  name: 'member',
  key: 'member_id',
  fields: {
    member_id: required('member_id', 'person_id', 'personId'),
    first_name: required('first_name', 'firstName'),
    last_name: required('last_name', 'lastName'),
    date_of_birth: field.date({ from: ['birth_date', 'date_of_birth', 'dateOfBirth'], required: true }),
    address: field.object(address({ street: 'street_address', city: 'city', state: 'state', zip: 'postal_code' })),
    phone: field.text({ from: ['phone_number', 'phone'] }),
    email: field.email({ from: ['email_address', 'email'] }),
  },
});

export const providerEntity: Entity = defineEntity({
  name: 'provider',
  key: 'provider_id',
  fields: {
    provider_id: required('provider_id', 'providerId'),
    first_name: required('first_name', 'firstName'),
    last_name: required('last_name', 'lastName'),
    specialty: required('specialty_name', 'specialty'),
    primary_location: field.object(
      {
        facility_name: required('facility_name', 'practiceName'),
        address: field.object(
          address({ street: 'facility_street', city: 'facility_city', state: 'facility_state', zip: 'facility_zip' }),
          { required: true },
        ),
      },
      { required: true },
    ),
    contact_number: field.text({ from: ['contact_phone', 'contactInfo.phone'] }),
    npi_number: required('npi_number', 'npi'),
    network_changes: field.list(
      field.object({ action: field.text(), network_id: field.text({ from: 'recordKeys.providerNetworkId' }) }),
      { from: '$.changeSet[].changes', keepWhenAbsent: true },
    ),
  },
});

export const entitiesOf = (config: BurnishConfig): Entity[] =>
  [...(config.entities ?? []), memberEntity, providerEntity].filter(
    ({ name }, index, all) => all.findIndex((other) => other.name === name) === index,
  );

export const findEntity = (config: BurnishConfig, name: string): Entity =>
  defineEntity(findNamed('entity', name, entitiesOf(config)));
