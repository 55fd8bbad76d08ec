import { ownValue } from './objects';

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** A length of time such as `30s` or `5m`, or nothing where the text is none. Only 0 may go without a unit. */
export function millisecondsOf(text: string): number | undefined {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)([a-z]+)$/.exec(text === '0' ? '0s' : text) ?? [];
  const unitMs = ownValue(UNIT_MS, unit);
  return unitMs && Math.round(Number(amount) * unitMs);
}
