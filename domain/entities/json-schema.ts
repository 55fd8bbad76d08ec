// An entity's JSON Schemas, for a schema registry.
import { type Json, mapValues, omit } from '../objects';
import { type Entity, listed, scalarFields } from './entity';
import { type Field, field, type Fields, type ScalarName } from './field';

type JsonSchema = Record<string, Json>;

const SCALAR_SCHEMAS: Readonly<Record<ScalarName, JsonSchema>> = {
  text: { type: 'string' },
  email: { type: 'string', format: 'email' },
  integer: { type: ['integer', 'string'] },
  float: { type: 'number' },
  decimal: { type: 'string' },
  money: { type: 'string' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date' },
  timestamp: { type: 'string' },
};

function schemaOf(one: Field): JsonSchema {
  if (one.type === 'object') return objectSchema(one.fields);
  if (one.type !== 'list') return SCALAR_SCHEMAS[one.type];
  const item = schemaOf(one.of);
  return { type: 'array', items: one.of.type === 'object' ? item : { anyOf: [item, { type: 'null' }] } };
}

function objectSchema(fields: Fields, keys: readonly string[] = []): JsonSchema {
  return {
    type: 'object',
    properties: mapValues(fields, schemaOf),
    required: Object.keys(fields).filter((name) => fields[name]?.required === true || keys.includes(name)),
    additionalProperties: false,
  };
}

export function jsonSchemasOf({ name, fields, key, joins = {} }: Entity): Record<'key' | 'value', JsonSchema> {
  const joined = mapValues(joins, (join): Field => {
    const row = field.object(omit(join.fields, listed(join.on)));
    return join.many ? field.list(row) : row;
  });
  const titled = (title: string, all: Fields): JsonSchema => ({
    $schema: 'http://json-schema.org/draft-07/schema#',
    title,
    ...objectSchema(all, listed(key)),
  });
  return {
    key: titled(`${name}_key`, Object.fromEntries(scalarFields(fields, key))),
    value: titled(name, { ...fields, ...joined }),
  };
}
