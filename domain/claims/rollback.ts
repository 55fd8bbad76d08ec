import { InputError } from '../errors';
import type { Release } from './release';

export interface NumberedRelease {
  readonly version: number;
  readonly value: Release;
}

/** Whether a polish with this key has nothing to publish: it would give the same gold, or gold that was taken back. */
export function standsAgainst(current: Release, key: string): boolean {
  return current.inputs.key === key || (current.undoes ?? []).includes(key);
}

function targetOf(kept: readonly NumberedRelease[], current: NumberedRelease, to?: number): NumberedRelease {
  const { partner, restores = current.version } = current.value;
  const numbers = kept.map(({ version }) => version).join(', ');
  // Counted from the release that is shown, so that a second rollback goes further back and does not undo the first.
  const target =
    to === undefined
      ? kept.findLast(({ version, value }) => version < restores && !standsAgainst(current.value, value.inputs.key))
      : kept.find(({ version }) => version === to);
  if (target) return target;
  throw new InputError(
    `${partner} has no ${to === undefined ? 'earlier release' : `release ${to}`}. Its releases are: ${numbers}.`,
  );
}

/** The next release, which has the tables of an earlier one; or the current one, if that has them already. */
export function rolledBack(
  kept: readonly NumberedRelease[],
  current: NumberedRelease,
  now: string,
  to?: number,
): Release {
  const { version, value: target } = targetOf(kept, current, to);
  if (target.inputs.key === current.value.inputs.key) return current.value;
  const undoes = [...(current.value.undoes ?? []), current.value.inputs.key].filter((key) => key !== target.inputs.key);
  return { ...target, createdAt: now, restores: target.restores ?? version, undoes };
}
