import { z } from 'zod';
import { total } from '../objects';

/** What became of a file's records: read = loaded + rejected + skipped. */
export const accountSchema = z.object({
  read: z.number(),
  loaded: z.number(),
  rejected: z.number(),
  skipped: z.number(),
});
export type Account = z.infer<typeof accountSchema>;

export function addAccounts(accounts: readonly Account[]): Account {
  const sumOf = (field: keyof Account): number => total(accounts.map((account) => account[field]));
  return { read: sumOf('read'), loaded: sumOf('loaded'), rejected: sumOf('rejected'), skipped: sumOf('skipped') };
}
