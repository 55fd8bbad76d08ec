import { withThousands } from '../../../domain/money';

/** `-1234.50` as `−$1,234.50`. It stays a text throughout, so no cent is lost. */
export const dollars = (amount: string): string => withThousands(amount).replace(/^-?/, (sign) => (sign ? '−$' : '$'));

const SHORT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

/** For an axis. */
export const shortDollars = (amount: number): string => `${amount < 0 ? '−' : ''}$${SHORT.format(Math.abs(amount))}`;

/** Never rounds some to none, or most to all. */
export function percent(part: number, whole: number): string {
  if (part === 0 || part === whole) return part === 0 ? '0%' : '100%';
  const share = (part / whole) * 100;
  return share < 0.1 ? '<0.1%' : share > 99.9 ? '>99.9%' : `${share.toFixed(1)}%`;
}

export function duration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  const seconds = Math.round(milliseconds / 1000);
  return seconds < 60 ? `${(milliseconds / 1000).toFixed(1)} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

const MONTH_NAMES = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** `2024-01` as `Jan 2024`. */
export const monthLabel = (month: string): string =>
  `${MONTH_NAMES[Number(month.slice(5, 7)) - 1]} ${month.slice(0, 4)}`;

export const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
