export interface FieldOptions {
  /**
   * Where the value is in a row: a path such as `address.zip`, or several, of which the first with a value counts.
   * By default the field's own name. A path that starts with `$.` reads the whole event and not its row.
   */
  readonly from?: string | readonly string[];
  readonly required?: boolean;
}

export interface DecimalOptions extends FieldOptions {
  /** The column's scale, where it comes as Kafka Connect's base64 and the events carry no schema. */
  readonly base64Scale?: number;
}

export type TimeUnit = 'ms' | 'us' | 'ns';

export interface TimestampOptions extends FieldOptions {
  /** What a number counts, where the events carry no schema. By default milliseconds. */
  readonly unit?: TimeUnit;
}

export type ScalarName =
  'text' | 'email' | 'integer' | 'float' | 'decimal' | 'money' | 'boolean' | 'date' | 'timestamp';

export interface ScalarField extends DecimalOptions, TimestampOptions {
  readonly type: ScalarName;
}

export interface ObjectField {
  readonly type: 'object';
  readonly fields: Fields;
  readonly required?: boolean;
}

export interface ListOptions extends FieldOptions {
  /** An event without the list leaves the stored one as it is. */
  readonly keepWhenAbsent?: boolean;
}

export interface ListField extends ListOptions {
  readonly type: 'list';
  readonly of: ScalarField | ObjectField;
}

export type Field = ScalarField | ObjectField | ListField;
export type Fields = Readonly<Record<string, Field>>;

const scalar =
  <Options extends FieldOptions = FieldOptions>(type: ScalarName) =>
  (options?: Options): ScalarField => ({ ...options, type });

/**
 * The types of an entity's fields.
 *
 * @example { claim_id: field.text({ from: 'CLM_ID' }), payee: field.object({ npi: field.text() }) }
 */
export const field = {
  text: scalar('text'),
  email: scalar('email'),
  /** A number, or a string of digits where JavaScript cannot hold it. */
  integer: scalar('integer'),
  float: scalar('float'),
  /** Exact, as a string. */
  decimal: scalar<DecimalOptions>('decimal'),
  /** Exact, as a string with two decimal places. */
  money: scalar<DecimalOptions>('money'),
  boolean: scalar('boolean'),
  /** From ISO text, or from a count of days since 1970. */
  date: scalar('date'),
  timestamp: scalar<TimestampOptions>('timestamp'),
  /** Groups fields. Their paths still start at the row. */
  object: (fields: Fields, options?: Pick<FieldOptions, 'required'>): ObjectField => ({
    ...options,
    type: 'object',
    fields,
  }),
  /** An array. `[]` in its path runs through an outer array, and the paths of `of` start at an element. */
  list: (of: ScalarField | ObjectField, options?: ListOptions): ListField => ({ ...options, type: 'list', of }),
};

/** A field that holds a value of its own, with the names that lead to it. */
export interface Leaf {
  readonly names: readonly string[];
  readonly field: ScalarField | ListField;
}

export function leavesOf(fields: Fields, above: readonly string[] = []): Leaf[] {
  return Object.entries(fields).flatMap(([name, field]) =>
    field.type === 'object' ? leavesOf(field.fields, [...above, name]) : [{ names: [...above, name], field }],
  );
}
