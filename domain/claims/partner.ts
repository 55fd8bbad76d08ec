import { z } from 'zod';
import type { IsoDate } from '../dates';
import { InputError } from '../errors';
import { checkLayout, type Layout, type LoadedRow, loadedSchema } from '../layout/layout';
import { mapValues, ownValue } from '../objects';
import { describeIssues, isoDateSchema, plainNameSchema } from '../pipeline/input';
import { type Relation, table } from '../sql/relation';
import { unknownName } from '../suggest';
import type { Check } from './checks/check';
import type { CheckName } from './checks/quality';
import type { ClaimType } from './targets';
import type { Transformer } from './transformer';

export const LINES_OF_BUSINESS = ['commercial', 'medicare', 'medicaid', 'dsnp'] as const;
export type LineOfBusiness = (typeof LINES_OF_BUSINESS)[number];

/**
 * How a partner corrects a claim.
 * - `final`: it sends final actions only. A claim that comes again replaces itself.
 * - `number`: versions share a claim id, and `version` orders them.
 * - `pointer`: a version has its own id, and `replaces_claim_id` names an earlier one.
 * - `reversal`: a version has its own id, and only `natural_key` ties a reversal and a replacement to their original.
 */
export const VERSION_RULES = ['final', 'number', 'pointer', 'reversal'] as const;
export type VersionRule = (typeof VERSION_RULES)[number];

export type Layouts = Readonly<Record<string, Layout>>;
export type Silver<L extends Layouts> = { readonly [Name in keyof L]: Relation<LoadedRow<L[Name]['columns']>> };

type DateColumns<L extends Layouts> = {
  [Name in keyof L & string]: {
    [C in keyof L[Name]['columns'] & string]: L[Name]['columns'][C]['kind'] extends 'date' ? readonly [Name, C] : never;
  }[keyof L[Name]['columns'] & string];
}[keyof L & string];

interface Settings {
  readonly name: string;
  /** By default the partner's name, and that with `-staging`. */
  readonly projects?: { readonly production: string; readonly staging: string };
  /** The partner's name in the member index. By default its own. */
  readonly memberIndexKey?: string;
  /** The partner's values, and ours for each. A value that is not here is reported. */
  readonly linesOfBusiness?: Readonly<Record<string, LineOfBusiness | readonly [LineOfBusiness, subLine: string]>>;
  /** By default `final`. */
  readonly versions?: Readonly<Partial<Record<ClaimType, VersionRule>>>;
  /** The share of a file's records that may be rejected before its delivery fails. By default 0.01. */
  readonly maxRejectShare?: number;
  /** The partner names providers by NPI, so one that no roster has still gets its `npi`. */
  readonly providerIdsAreNpis?: boolean;
  /** Built-in checks that stop a release, and not only warn. */
  readonly blockOn?: readonly CheckName[];
  readonly checks?: readonly Check[];
}

export interface PartnerDefinition<L extends Layouts> extends Settings {
  readonly layouts: L;
  /** The delivery date of files that have none in their name: a constant, or the latest in a layout's column. */
  readonly undatedShard?: IsoDate | { readonly latestIn: NoInfer<DateColumns<L>> };
  /** Members in these layouts get a patient id, unless the member index has one for them. */
  readonly enrolMembersFrom?: readonly NoInfer<keyof L & string>[];
  readonly transformers: (silver: Silver<L>) => readonly Transformer[];
}

export interface Partner extends Required<Settings> {
  readonly layouts: Layouts;
  readonly undatedShard?: IsoDate | { readonly latestIn: readonly [layout: string, column: string] };
  readonly enrolMembersFrom: readonly string[];
  /** The partner's transformers, reading each layout from the table that is named for it. */
  transformersOver(tableNameOf: (layout: string) => string): readonly Transformer[];
}

export const silverName = (layout: string): string => `silver.${layout}`;
export const rejectsName = (layout: string): string => `rejects.${layout}`;

const lineSchema = z.enum(LINES_OF_BUSINESS);
const settingsSchema = z.object({
  name: plainNameSchema,
  projects: z.object({ production: plainNameSchema, staging: plainNameSchema }),
  memberIndexKey: z.string().min(1),
  layouts: z.record(z.string().regex(/^[a-z]\w*$/i), z.unknown()),
  linesOfBusiness: z.record(z.string(), z.union([lineSchema, z.tuple([lineSchema, z.string()])])),
  versions: z.record(z.string(), z.enum(VERSION_RULES)),
  maxRejectShare: z.number().min(0).max(1),
  undatedShard: z.union([isoDateSchema, z.object({ latestIn: z.tuple([z.string(), z.string()]) })]).optional(),
});

function silverOf<L extends Layouts>(layouts: L, tableNameOf: (layout: string) => string): Silver<L>;
function silverOf(layouts: Layouts, tableNameOf: (layout: string) => string): Record<string, unknown> {
  return mapValues(layouts, (layout, name) => table(tableNameOf(name), loadedSchema(layout)));
}

export function layoutOf(partner: Partner, name: string): Layout {
  const layout = ownValue(partner.layouts, name);
  if (!layout)
    throw new InputError(unknownName(`layout of ${partner.name} called`, name, Object.keys(partner.layouts)));
  return layout;
}

/** The column that names a row's member: the layout's first of that kind. */
export function memberColumnOf(layout: Layout): string | undefined {
  return Object.entries(layout.columns).find(([, column]) => column.kind === 'member key')?.[0];
}

/**
 * Describes a partner: its files, and how they map to gold.
 *
 * @example
 * definePartner({
 *   name: 'acme',
 *   layouts: { members },
 *   transformers: (silver) => [mapTo('member', silver.members, (row) => ({ member_id: row.ID }))],
 * });
 */
export function definePartner<L extends Layouts>(definition: PartnerDefinition<L>): Partner {
  const { transformers, ...given } = definition;
  const partner: Partner = {
    projects: { production: given.name, staging: `${given.name}-staging` },
    memberIndexKey: given.name,
    linesOfBusiness: {},
    versions: {},
    maxRejectShare: 0.01,
    providerIdsAreNpis: false,
    blockOn: [],
    checks: [],
    enrolMembersFrom: [],
    ...given,
    transformersOver: (tableNameOf) => transformers(silverOf(given.layouts, tableNameOf)),
  };
  const { error } = settingsSchema.safeParse(partner);
  if (error) throw new InputError(`The partner ${partner.name} is not valid. ${describeIssues(error)}.`);
  for (const [name, layout] of Object.entries(partner.layouts)) checkLayout(name, layout);
  const memberless = partner.enrolMembersFrom.find((name) => !memberColumnOf(layoutOf(partner, name)));
  if (memberless) throw new InputError(`To enrol members from ${memberless}, it needs a column.memberId().`);
  return partner;
}
