import Ajv, { type ErrorObject, type ValidateFunction } from 'ajv';
import addFormats from 'ajv-formats';
import Ajv2019 from 'ajv/dist/2019';
import Ajv2020 from 'ajv/dist/2020';
import draft06 from 'ajv/dist/refs/json-schema-draft-06.json';
import { InputError, messageOf } from '../../errors';
import { namesIn, safePath } from './paths';
import { type CheckRecord, jsonCheck } from './validator';

/** Ajv words its messages from the schema alone. It is the path that may hold a record's keys. */
export function describeError(error: ErrorObject, root: string, json: unknown, names: ReadonlySet<string>): string {
  const keys = error.instancePath.split('/').slice(1);
  const path = keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const missing: unknown = error.keyword === 'required' ? error.params.missingProperty : undefined;
  const problem = typeof missing === 'string' ? `Missing required element: '${missing}'` : error.message;
  return path.length === 0 && missing ? `${problem}` : `${problem} [${safePath(root, json, path, names)}]`;
}

function compile(schema: object): ValidateFunction {
  const draft = String(Reflect.get(schema, '$schema'));
  const Compiler = draft.includes('2020-12') ? Ajv2020 : draft.includes('2019-09') ? Ajv2019 : Ajv;
  // JSON Schema allows keywords that it does not know.
  const ajv = new Compiler({ strict: false, logger: false });
  if (draft.includes('draft-06')) ajv.addMetaSchema(draft06);
  return addFormats(ajv).compile({ ...schema, $async: false });
}

export function jsonSchemaCheck(name: string, schema: object): CheckRecord {
  let validate: ValidateFunction;
  try {
    validate = compile(schema);
  } catch (error) {
    throw new InputError(`The JSON Schema of the validator ${name} cannot be used: ${messageOf(error)}`);
  }
  const names = namesIn(schema);
  return jsonCheck((json) => {
    if (validate(json)) return undefined;
    // Of the errors of a choice between schemas, the last is the one that sums them up.
    const error = validate.errors?.at(-1);
    return error ? describeError(error, '$', json, names) : 'The record does not match the schema';
  });
}
