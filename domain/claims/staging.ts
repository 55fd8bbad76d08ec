import type { IsoDate } from '../dates';
import { type Relation, unionOf } from '../sql/relation';
import type { Schema } from '../sql/kinds';
import { conform, type Row, type RowOf } from '../sql/row';
import { flatClaims } from './flat-claims';
import { type Partner, rejectsName, silverName } from './partner';
import { CLAIM_TYPES, type ClaimType, STAGING, type TargetName, TARGETS, type TargetSchema } from './targets';
import type { Transformer } from './transformer';

type StagedSchema<T extends TargetName> = TargetSchema<T> & typeof STAGING;
export type StagedRow<T extends TargetName> = RowOf<StagedSchema<T>>;

function rowsOf<T extends TargetName>(target: T, transformers: readonly Transformer[]): Relation<StagedRow<T>>;
function rowsOf(target: TargetName, transformers: readonly Transformer[]): Relation<Row> {
  const schema: Schema = { ...TARGETS[target], ...STAGING };
  const relations = transformers.filter((transformer) => transformer.target === target).map(({ rows }) => rows);
  return unionOf(
    schema,
    relations.map((rows) => rows.select((row) => conform(schema, row))),
  );
}

/** A partner's silver rows in the shapes of the targets. The shared rules start from here. */
export class Staging {
  readonly transformers: readonly Transformer[];
  private readonly overRejects: readonly Transformer[];

  /** `baseShard` is the last delivery of the polish that this one amends, if it amends one. */
  constructor(
    readonly partner: Partner,
    readonly baseShard?: IsoDate,
  ) {
    this.transformers = partner.transformersOver(silverName);
    // Each transformer again, with the layout that it starts from swapped for that layout's rejects.
    this.overRejects = Object.keys(partner.layouts).flatMap((swapped) =>
      partner
        .transformersOver((layout) => (layout === swapped ? rejectsName(layout) : silverName(layout)))
        .filter(({ rows }) => rows.inputs[0] === rejectsName(swapped)),
    );
  }

  /** Those to a claim's header, lines or codes. */
  get claimTransformers(): Transformer[] {
    return this.transformers.filter(({ target }) => CLAIM_TYPES.some((type) => target.startsWith(type)));
  }

  rows<T extends TargetName>(target: T): Relation<StagedRow<T>> {
    return rowsOf(target, this.transformers);
  }

  /** What the rejected records would have been, as far as they can be read. */
  rejected<T extends TargetName>(target: T): Relation<StagedRow<T>> {
    return rowsOf(target, this.overRejects);
  }

  /** The loaded headers with their lines' fields, where each record is both. */
  flat(type: ClaimType): Relation<Row> | undefined {
    return type === 'pharmacy' ? undefined : flatClaims(this.transformers, type);
  }

  /** Whether every transformer to a target maps this field. */
  alwaysMaps(target: TargetName, field: string): boolean {
    return this.transformers.every((transformer) => transformer.target !== target || transformer.mapped.has(field));
  }

  /** The fields of a target that no transformer maps. */
  unmapped(target: TargetName): string[] {
    return Object.keys(TARGETS[target]).filter((field) => !this.maps(target, field));
  }

  /** Whether each layout that is mapped to one target is also mapped to the other. */
  sharesFiles(target: TargetName, other: TargetName): boolean {
    const layoutsOf = (name: TargetName): (string | undefined)[] =>
      this.transformers.filter((transformer) => transformer.target === name).map(({ rows }) => rows.inputs[0]);
    return layoutsOf(target).every((layout) => layoutsOf(other).includes(layout));
  }

  /** Whether any transformer maps this field. */
  maps(target: TargetName, field: string): boolean {
    return this.transformers.some((transformer) => transformer.target === target && transformer.mapped.has(field));
  }
}
