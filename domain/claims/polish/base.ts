// When a polish can amend an earlier one, and what it needs of it.
import type { IsoDate } from '../../dates';
import { fingerprint } from '../../fingerprint';
import { pick, total } from '../../objects';
import { inputsOf } from '../../pipeline/model';
import type { Tables } from '../../pipeline/tables';
import { type Ledger, loadsInForce } from '../deliveries';
import { silverName } from '../partner';
import type { Base, PolishParams } from '../release';
import type { Staging } from '../staging';
import { BASE_PREFIX } from './amendment';
import { polishGraph } from './graph';

/** An amendment holds all that came since its base. Past this share, building a new base is the better deal. */
const MAX_AMENDED_SHARE = 0.25;

/** The claim files up to a date, unless a later delivery could change the rows that an earlier one is mapped to. */
function claimFiles(staging: Staging, ledger: Ledger, shard: IsoDate): Ledger['loads'] | undefined {
  const transformers = staging.claimTransformers;
  const layouts = Object.entries(staging.partner.layouts).filter(([name]) =>
    transformers.some(({ rows }) => rows.inputs.includes(silverName(name))),
  );
  const standApart =
    transformers.every(({ rows }) => rows.copiesRowByRow('_shard')) &&
    layouts.every(([, layout]) => layout.delivery !== 'replace');
  return standApart ? layouts.flatMap(([name, layout]) => loadsInForce(ledger, name, layout, shard)) : undefined;
}

/** `definition` is a hash of the claims' SQL and the build, and `last` the base of the current release. */
export function chooseBase(
  staging: Staging,
  { ledger, shard, definition }: { ledger: Ledger; shard: IsoDate; definition: string },
  last: Base | undefined,
): Omit<PolishParams, 'inputs'> {
  const baseAt = (date: IsoDate): PolishParams['founds'] => {
    const loads = claimFiles(staging, ledger, date);
    const key = fingerprint(
      definition,
      loads?.map(({ rows, rejects }) => [rows, rejects]),
    );
    return loads && { shard: date, key, rows: total(loads.map(({ account }) => account.loaded)) };
  };
  const founds = baseAt(shard);
  const holds = last && last.shard <= shard && baseAt(last.shard)?.key === last.key;
  return holds && founds && founds.rows <= last.rows * (1 + MAX_AMENDED_SHARE) ? { amends: last } : { founds };
}

/** The tables that a polish starts with. */
export function givenTables({ inputs, amends }: PolishParams): Tables {
  const ofBase = Object.entries(amends?.tables ?? {}).map(([name, ref]) => [BASE_PREFIX + name, ref] as const);
  return { ...inputs.tables, ...Object.fromEntries(ofBase) };
}

/** What a release keeps for the next polish, out of all the tables that its own had. */
export function baseAfter({ partner }: Staging, { amends, founds }: PolishParams, tables: Tables): Base | undefined {
  if (!founds) return amends;
  const { groups, proof } = polishGraph(partner, founds.shard, founds.shard);
  const read = [...groups, proof].flatMap(({ models }) => models.flatMap(inputsOf));
  const names = read.filter((name) => name.startsWith(BASE_PREFIX)).map((name) => name.slice(BASE_PREFIX.length));
  return { ...founds, tables: pick(tables, names) };
}
