import { InputError } from '../../errors';
import { model, type Model } from '../../pipeline/model';
import { literal } from '../../sql/expr';
import { unionOf } from '../../sql/relation';
import type { RowOf } from '../../sql/row';
import { unknownName } from '../../suggest';
import type { Partner } from '../partner';
import type { ClaimWork } from '../polish/claims';
import { type Check, failingCount } from './check';
import { integrityChecks } from './integrity';
import { OTHER_CHECKS, QUALITY_CHECKS } from './quality';

const COUNTS = { name: 'text', failing: 'integer' } as const;
export type CheckCount = RowOf<typeof COUNTS>;

/** The checks that are queries: ours, then the partner's own. */
export function checksOf(partner: Partner, work: readonly ClaimWork[]): Check[] {
  const blocking: readonly string[] = partner.blockOn;
  const known = [...Object.keys(QUALITY_CHECKS), ...OTHER_CHECKS];
  const unknown = blocking.find((name) => !known.includes(name));
  if (unknown) throw new InputError(unknownName('check', unknown, known));
  const quality = Object.entries(QUALITY_CHECKS).map(([name, check]) => ({
    ...check,
    name,
    blocks: blocking.includes(name),
  }));
  const checks = [...integrityChecks(work), ...quality, ...partner.checks];
  const repeated = checks.find(({ name }, index) => checks.findIndex((other) => other.name === name) < index);
  if (repeated) throw new InputError(`Two checks are called ${repeated.name}.`);
  return checks;
}

export function checkCounts(checks: readonly Check[]): Model<CheckCount> {
  const counts = checks.map((check) =>
    failingCount(check).select(({ failing }) => ({ name: literal('text', check.name), failing })),
  );
  return model('check', unionOf(COUNTS, counts));
}
