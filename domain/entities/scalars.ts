// Reads one value as a field's type. Each reader gives undefined for a value that does not fit.
import { isRecord } from './event';
import type { ScalarField, ScalarName, TimeUnit } from './field';

export type Scalar = string | number | boolean;

const DAY_MS = 86_400_000;
const [FIRST_DAY, LAST_DAY] = [-719_162, 2_932_896];
const FRACTION_DIGITS = { ms: 3, us: 6, ns: 9 };
const INFINITIES = new Map([
  ['9223372036825200000', 'infinity'],
  ['-9223372036832400000', '-infinity'],
  ['infinity', 'infinity'],
  ['-infinity', '-infinity'],
]);
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.(\d+))?)? ?(Z|[+-]\d\d(?::?\d\d)?)?$/;
const EMAIL = /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[a-z\d]+(-+[a-z\d]+)*(\.[a-z\d]+(-+[a-z\d]+)*)+$/i;
const BASE64 = /^(?=.)(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;
const BOOLEANS = new Map([
  ...['true', 't', 'y', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'n', 'no', '0'].map((word) => [word, false] as const),
]);

function text(value: unknown): string | undefined {
  // Half a surrogate pair is no character, and no warehouse can read it.
  if (typeof value === 'string') return /\p{Surrogate}/u.test(value) ? undefined : value;
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : undefined;
  return typeof value === 'boolean' ? String(value) : undefined;
}

function wholeNumber(value: unknown): bigint | undefined {
  const digits = /^([+-]?\d{1,100})(?:\.0*)?$/.exec(text(value) ?? '')?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}

function integer(value: unknown): number | string | undefined {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
  const whole = wholeNumber(value);
  if (whole === undefined) return undefined;
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : String(whole);
}

function scaled(unscaled: bigint, scale: number): string | undefined {
  if (!Number.isInteger(scale) || Math.abs(scale) > 1000) return undefined;
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Kafka Connect sends the unscaled integer as big-endian two's complement. */
export function base64Decimal(value: unknown, scale: number): string | undefined {
  if (typeof value !== 'string' || value.length > 1000 || !BASE64.test(value)) return undefined;
  const bytes = Buffer.from(value, 'base64');
  return scaled(BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString('hex')}`)), scale);
}

/** A decimal that the event's own schema has decoded, and that must not be taken for base64 again. */
export class DecodedDecimal {
  constructor(readonly digits: string) {}
}

function decimal(value: unknown, { base64Scale }: ScalarField): string | undefined {
  if (value instanceof DecodedDecimal) return value.digits;
  if (isRecord(value)) return base64Decimal(value.value, Number(value.scale));
  if (base64Scale !== undefined && typeof value === 'string') return base64Decimal(value, base64Scale);
  const [, sign = '', whole = '', fraction = '', exponent = 0] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text(value) ?? '') ?? [];
  return whole + fraction === '' ? undefined : scaled(BigInt(sign + whole + fraction), fraction.length - +exponent);
}

function money(value: unknown, field: ScalarField): string | undefined {
  const [, whole, cents = ''] = /^(-?\d{1,16})(?:\.(\d\d?)0*)?$/.exec(decimal(value, field) ?? '') ?? [];
  return whole === undefined ? undefined : `${whole}.${cents.padEnd(2, '0')}`;
}

function float(value: unknown, field: ScalarField): number | undefined {
  const number = typeof value === 'number' ? value : Number(decimal(value, field));
  return Number.isFinite(number) ? number : undefined;
}

function isRealDay(day: string): boolean {
  const [year, month, date] = [Number(day.slice(0, 4)), Number(day.slice(5, 7)), Number(day.slice(8))];
  if (year < 1 || month < 1 || month > 12 || date < 1) return false;
  return date <= 28 || new Date(`${day}T00:00:00Z`).getUTCDate() === date;
}

const twoDigits = (number: number): string => (number < 10 ? `0${number}` : `${number}`);

export function dateOfDays(days: unknown): string | undefined {
  if (typeof days !== 'number' || !Number.isInteger(days) || days < FIRST_DAY || days > LAST_DAY) return undefined;
  // Several times as fast as toISOString.
  const day = new Date(days * DAY_MS);
  return `${String(day.getUTCFullYear()).padStart(4, '0')}-${twoDigits(day.getUTCMonth() + 1)}-${twoDigits(day.getUTCDate())}`;
}

function date(value: unknown): string | undefined {
  if (typeof value !== 'string') return dateOfDays(value);
  const day = ISO_TIME.exec(value)?.[1];
  return day !== undefined && isRealDay(day) ? day : undefined;
}

function isoInstant(milliseconds: number, fraction: string): string | undefined {
  if (!(milliseconds >= FIRST_DAY * DAY_MS && milliseconds < (LAST_DAY + 1) * DAY_MS)) return undefined;
  const digits = fraction.replace(/0+$/, '');
  return `${new Date(milliseconds).toISOString().slice(0, 19)}.${digits.padEnd(3, '0')}Z`;
}

/** ISO text in UTC, with every digit that was sent. A time with no zone is UTC. */
export function timestamp(value: unknown, unit: TimeUnit = 'ms'): string | undefined {
  const infinity = INFINITIES.get(text(value) ?? '');
  if (infinity) return infinity;
  const count = wholeNumber(value);
  if (count !== undefined) {
    const perSecond = 10n ** BigInt(FRACTION_DIGITS[unit]);
    const fraction = ((count % perSecond) + perSecond) % perSecond;
    const seconds = Number((count - fraction) / perSecond);
    return isoInstant(seconds * 1000, String(fraction).padStart(FRACTION_DIGITS[unit], '0'));
  }
  const [, day, time = '00:00', seconds = ':00', fraction = '', zone = 'Z'] = ISO_TIME.exec(text(value) ?? '') ?? [];
  if (day === undefined || !isRealDay(day)) return undefined;
  const offset = zone === 'Z' ? zone : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
  return isoInstant(Date.parse(`${day}T${time}${seconds}${offset}`), fraction);
}

/** A source's clock, in milliseconds with any finer part as a fraction. */
export function millisecondsOf(value: unknown): number | null {
  if (typeof value === 'number') return value;
  const instant = timestamp(value) ?? '';
  const milliseconds = Date.parse(instant) + Number(`0.${instant.slice(23, -1)}0`);
  return Number.isNaN(milliseconds) ? null : milliseconds;
}

interface ScalarType {
  readonly read: (value: unknown, field: ScalarField) => Scalar | undefined;
  readonly expected: string;
}

const plain = (value: unknown): unknown => (value instanceof DecodedDecimal ? value.digits : value);

export const SCALARS: Readonly<Record<ScalarName, ScalarType>> = {
  text: { read: (value) => text(plain(value)), expected: 'text' },
  email: {
    read: (value) => (typeof value === 'string' && value.length <= 320 && EMAIL.test(value) ? value : undefined),
    expected: 'an email address',
  },
  integer: { read: (value) => integer(plain(value)), expected: 'a whole number' },
  float: { read: float, expected: 'a number' },
  decimal: { read: decimal, expected: 'a decimal (base64 without a schema needs base64Scale)' },
  money: { read: money, expected: 'an amount in whole cents (base64 without a schema needs base64Scale)' },
  boolean: { read: (value) => BOOLEANS.get(text(value)?.toLowerCase() ?? ''), expected: 'true or false' },
  date: { read: date, expected: 'a date, as ISO text or as days since 1970' },
  timestamp: { read: (value, { unit }) => timestamp(value, unit), expected: 'a timestamp in the declared unit' },
};
