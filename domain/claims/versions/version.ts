import type { AnyModel } from '../../pipeline/model';
import type { Condition, Expr } from '../../sql/expr';
import { choose } from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import type { RowOf } from '../../sql/row';

/** What the rules need to know of a version. `id` is unique, once a version that came twice has been taken once. */
export const VERSION = {
  id: 'text',
  claim_id: 'claim key',
  version: 'text',
  version_kind: 'text',
  _shard: 'date',
  processed_date: 'date',
  paid_amount: 'money',
  /** Versions in different families have nothing to do with each other. */
  family: 'text',
  /** Under the pointer rule: the claim that it names, and how many pointers lead from it to its original. */
  replaces_claim_id: 'claim key',
  depth: 'integer',
} as const;
export type Version = RowOf<typeof VERSION>;

/** `first_claim_id` is the partner's id of the earliest version in the chain. */
export type Verdict = { id: Expr<'text'>; first_claim_id: Expr<'claim key'>; outcome: Expr<'text'> };

export interface Ruling {
  readonly models: readonly AnyModel[];
  readonly verdicts: Relation<Verdict>;
}

type Kinded = Pick<Version, 'version_kind'>;

export const isReversal = (version: Kinded): Condition => version.version_kind.eq('reversal');
export const isPayment = (version: Kinded): Condition => version.version_kind.ne('reversal');

/** On one day, a reversal comes after the original and before its replacement. */
export function kindOrder(version: Kinded): Expr<'integer'> {
  return choose(
    'integer',
    [
      [version.version_kind.eq('original'), 0],
      [isReversal(version), 1],
    ],
    2,
  );
}

/** Payers send a reversal's amount with either sign. */
export function signedPaid(version: Kinded & Pick<Version, 'paid_amount'>): Expr<'money'> {
  return choose('money', [[isReversal(version), version.paid_amount.abs().negated()]], version.paid_amount);
}
