import { type Place, queryPartner } from '../../activities/claims/query';
import type { Invocation } from '../command';
import { rowsAsText } from '../text';
import { withPartner } from './partner';

export type QueryFlags = Place;

export async function query(invocation: Invocation, name: string, sql: string, flags: QueryFlags): Promise<void> {
  const [rows = []] = await withPartner(invocation, name, flags, (partner, context) =>
    queryPartner(partner, flags, [sql], context),
  );
  invocation.print(rows, invocation.flags.json ? '' : rowsAsText(rows));
}
