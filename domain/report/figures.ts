// From the counts that SQL gives to the figures that the page shows.
import type { FileReconciliation, Share } from '../claims/reconcile/reconciliation';
import { CLAIM_TYPES } from '../claims/targets';
import { addMoney, fromCents, toCents } from '../money';
import { compareText, groupBy, mapValues, total } from '../objects';
import type { Values } from '../sql/row';
import type { Lag, MonthlyMembers, MonthlyPaid } from './queries';

export interface Month {
  /** Such as `2024-01`. */
  readonly month: string;
  readonly claims: number;
  readonly paidByType: Readonly<Record<string, string>>;
  readonly paid: string;
  readonly members: number;
  /** Paid per member. Null in a month without members. */
  readonly pmpm: string | null;
}

export interface Trend {
  readonly months: readonly Month[];
  /** Claims before these months, after the last delivery or without a date, so that the total can still be found. */
  readonly outside: { readonly claims: number; readonly paid: string };
}

const MOST_MONTHS = 48;

const monthNumber = (date: string): number => Number(date.slice(0, 4)) * 12 + Number(date.slice(5, 7)) - 1;
const monthName = (number: number): string =>
  `${Math.floor(number / 12)}-${String((number % 12) + 1).padStart(2, '0')}`;

/** Rounds half a cent away from zero. */
export function perMember(paid: string, members: number): string | null {
  if (members === 0) return null;
  const cents = toCents(paid);
  const half = cents < 0n ? -BigInt(members) : BigInt(members);
  return fromCents((cents * 2n + half) / (BigInt(members) * 2n));
}

export function trendOf(
  paid: readonly Values<MonthlyPaid>[],
  members: readonly Values<MonthlyMembers>[],
  shard: string,
): Trend {
  const served = paid.flatMap(({ month }) => (month && month <= shard ? [monthNumber(month)] : []));
  const last = Math.max(...served);
  const first = Math.min(...served.filter((month) => month > last - MOST_MONTHS));
  const names =
    served.length > 0 ? Array.from({ length: last - first + 1 }, (_, index) => monthName(first + index)) : [];
  const sumOf = (rows: readonly Values<MonthlyPaid>[]): Trend['outside'] => ({
    claims: total(rows.map(({ claims }) => claims ?? 0)),
    paid: addMoney(rows.map((row) => row.paid)),
  });
  const months = names.map((month): Month => {
    const rows = paid.filter((row) => row.month?.startsWith(month));
    const covered = members.find((row) => row.month?.startsWith(month))?.members ?? 0;
    const byType = CLAIM_TYPES.map((type) => [type, sumOf(rows.filter((row) => row.type === type)).paid] as const);
    return {
      month,
      ...sumOf(rows),
      paidByType: Object.fromEntries(byType),
      members: covered,
      pmpm: perMember(sumOf(rows).paid, covered),
    };
  });
  return { months, outside: sumOf(paid.filter(({ month }) => !names.includes(month?.slice(0, 7) ?? ''))) };
}

export interface LagSummary {
  readonly claims: number;
  readonly medianDays: number;
  readonly ninetiethDays: number;
  readonly bands: readonly { readonly label: string; readonly claims: number }[];
}

const BAND_ENDS = [-1, 7, 14, 21, 30, 45, 60, 90, 180, Infinity];

/** Nothing where no claim has both dates. */
export function lagOf(rows: readonly Values<Lag>[]): LagSummary | undefined {
  const lags = rows
    .map(({ days, claims }) => ({ days: days ?? 0, claims: claims ?? 0 }))
    .sort((a, b) => a.days - b.days);
  const claims = total(lags.map((lag) => lag.claims));
  if (claims === 0) return undefined;
  const daysAt = (share: number): number => {
    let seen = 0;
    return lags.find((lag) => (seen += lag.claims) >= claims * share)?.days ?? 0;
  };
  const bands = BAND_ENDS.map((end, index) => {
    const start = (BAND_ENDS[index - 1] ?? -Infinity) + 1;
    return {
      label: end < 0 ? '< 0' : end === Infinity ? `> ${start - 1}` : `${start}–${end}`,
      claims: total(lags.filter(({ days }) => days >= start && days <= end).map((lag) => lag.claims)),
    };
  });
  return {
    claims,
    medianDays: daysAt(0.5),
    ninetiethDays: daysAt(0.9),
    bands: bands.filter((band, index) => index > 0 || band.claims > 0),
  };
}

export type FileAccount = Omit<FileReconciliation, 'claimType'>;

/** One entry for each file. The manifest has one for each kind of claim in it, to which the others' rows are skipped. */
export function byFile(entries: readonly FileReconciliation[]): FileAccount[] {
  const files = [...groupBy(entries, ({ shard, file }) => `${shard}/${file}`)].sort(([a], [b]) => compareText(a, b));
  return files.flatMap(([, [first, ...others]]) => {
    if (!first) return [];
    const all = [first, ...others];
    const paid = (shareOf: (entry: FileReconciliation) => Share): string =>
      addMoney(all.map((entry) => shareOf(entry).paid));
    const kept = (entry: FileReconciliation): number => total(Object.values(entry.outcomes).map(({ rows }) => rows));
    return {
      ...first,
      sent: { rows: first.sent.rows, paid: paid((entry) => entry.sent) },
      outcomes: mapValues(first.outcomes, (_, name) => {
        const shares = all.flatMap((entry) => Object.entries(entry.outcomes).filter(([outcome]) => outcome === name));
        return {
          rows: total(shares.map(([, share]) => share.rows)),
          paid: addMoney(shares.map(([, share]) => share.paid)),
        };
      }),
      rejected: { rows: first.rejected.rows, paid: paid((entry) => entry.rejected) },
      skipped: {
        rows: Math.max(0, first.skipped.rows - total(others.map(kept))),
        paid: paid((entry) => entry.skipped),
      },
      unexplained: addMoney(all.map((entry) => entry.unexplained)),
      mismatches: total(all.map((entry) => entry.mismatches)),
    };
  });
}
