import { rollBack } from '../../activities/claims/publish';
import { type Place, projectAt } from '../../activities/claims/query';
import { withPartner } from '../partners';
import type { Invocation } from '../command';

export type RollbackFlags = Place & { readonly to?: number };

export function rollback(invocation: Invocation, name: string, flags: RollbackFlags): Promise<void> {
  return withPartner(invocation, name, flags, async (partner, context) => {
    const project = projectAt(partner, flags);
    const { version, value, changed } = await rollBack(partner, project, flags.to, context);
    const { shard } = value.inputs;
    invocation.print(
      { partner: name, project, release: version, restores: value.restores ?? null, shard, published: changed },
      changed
        ? `Release ${version} of ${name} restores release ${value.restores}, with deliveries up to ${shard}.\n` +
            'Silver is unchanged: the next new file or changed mapping publishes gold from all of it again.'
        : `Release ${version} of ${name} has that gold already.`,
    );
  });
}
