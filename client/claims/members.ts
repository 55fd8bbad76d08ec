import { importMembers } from '../../activities/claims/import-members';
import type { Invocation } from '../command';
import { withContext } from '../execute';
import { counted } from '../text';

export async function importMembersCommand(invocation: Invocation, file: string): Promise<void> {
  const result = await withContext(invocation, (context) => importMembers(file, context));
  const changes = `${counted(result.changed, 'entry', 'entries')} new or changed`;
  invocation.print(result, `Read ${counted(result.read, 'record')}: ${changes}. Gold has them after the next polish.`);
}
