import { isUtf8 } from 'node:buffer';
import { errorField, InputError } from '../../errors';
import { headerOf, type InputRecord } from '../record';

/** A record, as your own validator gets it. */
export interface RecordToValidate {
  /** Null for a tombstone. */
  readonly value: Buffer | null;
  readonly key: Buffer | null;
  header(name: string): string | undefined;
  /** The value, parsed. If it is not JSON, this ends the check, and the record is invalid. */
  json(): unknown;
}

/** What is wrong with a record, or nothing where it is valid. */
export type Failure = string | undefined;

/** The part of a zod schema that is used. */
export interface ZodLike {
  safeParseAsync(value: unknown): Promise<{
    readonly error?: { readonly issues: readonly { readonly code: string; readonly path: readonly PropertyKey[] }[] };
  }>;
}

export type Validator = { readonly name: string } & (
  | { readonly jsonSchema: object }
  | { readonly zod: ZodLike }
  | {
      /** Must give the same answer for the same record. Its message goes to `.invalid`, so quote nothing in it. */
      readonly validate: (record: RecordToValidate) => Failure | Promise<Failure>;
    }
);

/**
 * Gives a validator its type. List it under `batches.validators`.
 *
 * @example defineValidator({ name: 'short', validate: ({ value }) => (value && value.length > 99 ? 'too long' : undefined) })
 */
export function defineValidator(validator: Validator): Validator {
  return validator;
}

export type CheckRecord = (record: InputRecord) => Failure | Promise<Failure>;

const LONGEST_MESSAGE = 1000;

class NotJson extends Error {}

/** A parser's own message quotes the text, so it is never passed on. */
function parseJson(value: Buffer | null): unknown {
  if (!value?.length) throw new NotJson('The record is empty');
  if (!isUtf8(value)) throw new NotJson('The record is not UTF-8');
  try {
    return JSON.parse(value.toString());
  } catch {
    throw new NotJson('The record is not JSON');
  }
}

/** A record that makes a validator throw is invalid: it would otherwise hold up its partition for ever. */
function failureOf(error: unknown): string {
  if (error instanceof NotJson) return error.message;
  return `The validator threw ${/^[A-Za-z]*Error$/.exec(errorField(error, 'name') ?? '')?.[0] ?? 'an error'}`;
}

/** Makes a check of the record's JSON. */
export function jsonCheck(check: (json: unknown) => Failure | Promise<Failure>): CheckRecord {
  return ({ value }) => {
    try {
      const failure = check(parseJson(value));
      return typeof failure === 'object' ? failure.catch(failureOf) : failure;
    } catch (error) {
      return failureOf(error);
    }
  };
}

export function ownCheck(name: string, validate: (record: RecordToValidate) => unknown): CheckRecord {
  return async (record) => {
    const { value, key = null } = record;
    let answer: unknown;
    try {
      answer = await validate({
        value,
        key: typeof key === 'string' ? Buffer.from(key) : key,
        header: (header) => headerOf(record, header)?.toString(),
        json: () => parseJson(value),
      });
    } catch (error) {
      return failureOf(error);
    }
    if (answer === undefined || answer === null) return undefined;
    if (typeof answer === 'string') return answer.slice(0, LONGEST_MESSAGE) || 'The record is invalid';
    throw new InputError(`The validator ${name} returned a ${typeof answer}. It must return a message, or nothing.`);
  };
}
