import { type Place, queryPartner } from '../../activities/claims/query';
import { type Invocation, printRows } from '../command';
import { withPartner } from '../partners';

export type QueryFlags = Place;

export async function query(invocation: Invocation, name: string, sql: string, flags: QueryFlags): Promise<void> {
  const [rows = []] = await withPartner(invocation, name, flags, (partner, context) =>
    queryPartner(partner, flags, [sql], context),
  );
  printRows(invocation, rows);
}
