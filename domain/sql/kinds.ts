/** An identifier of one kind of thing. It is stored as text, but compares only with keys of the same kind. */
export type KeyKind = `${string} key`;
export type TextKind = 'text' | KeyKind;
export type NumberKind = 'integer' | 'money' | 'decimal' | 'float';
export type ScalarType = 'text' | NumberKind | 'date' | 'timestamp' | 'boolean';

/** What a column means. `nested` is any list or struct. */
export type Kind = ScalarType | KeyKind | 'nested';
export type Schema = Readonly<Record<string, Kind>>;

/** A value as JavaScript sees it. Exact numbers and dates are strings, so that nothing is rounded or shifted. */
export type Value<K extends Kind> = K extends 'integer' | 'float'
  ? number
  : K extends 'boolean'
    ? boolean
    : K extends 'nested'
      ? unknown
      : string;

/** A constant that may stand where an expression of this kind does. */
export type Literal<K extends Kind> = K extends 'money' | 'decimal'
  ? number | `${number}`
  : K extends 'date'
    ? `${number}-${number}-${number}`
    : K extends 'nested'
      ? never
      : Value<K>;

const SCALAR_TYPES: readonly string[] = [
  'text',
  'integer',
  'money',
  'decimal',
  'float',
  'date',
  'timestamp',
  'boolean',
];

export function isKeyKind(kind: string): kind is KeyKind {
  return kind.endsWith(' key');
}

export function isKind(value: unknown): value is Kind {
  return typeof value === 'string' && (SCALAR_TYPES.includes(value) || value === 'nested' || isKeyKind(value));
}

export function storedType(kind: Kind): ScalarType | 'nested' {
  return isKeyKind(kind) ? 'text' : kind;
}
