// Load and polish as processors. Each stands for its whole job, which fans out as it does when it runs alone.
import { absoluteUrl } from '../../adapters/storage/urls';
import { GOLD, type GoldName, type GoldSchemas } from '../../domain/claims/gold';
import { polishResultSchema } from '../../domain/claims/release';
import { type LoadInput, loadResultSchema, type PolishInput } from '../../domain/claims/requests';
import { findNamed } from '../../domain/config';
import { InputError } from '../../domain/errors';
import type { Account } from '../../domain/layout/account';
import { mapValues, ownValue } from '../../domain/objects';
import { type PipelineContext, type Table, tableAt } from '../../domain/pipeline/context';
import type { Flow } from '../../domain/pipeline/flow';
import { defineProcessor } from '../../domain/pipeline/processor';
import type { Tables } from '../../domain/pipeline/tables';
import { releasesOf } from '../claims/records';
import { internalsOf } from './internals';

type GoldTables = { readonly [Name in GoldName]: Table<GoldSchemas[Name]> };

/** The tables of one release. They stay as they are, whatever is published later. */
export type Gold = GoldTables & { readonly release: number; readonly shard: string };

type Flags<Input> = Omit<Input, 'partner' | 'engine' | 'shard'> & { readonly shard?: string };

function goldTables(tables: Tables): GoldTables;
function goldTables(tables: Tables): object {
  return mapValues(GOLD, (schema, name) => {
    const ref = ownValue(tables, name);
    if (!ref) throw new InputError(`The release has no table ${name}.`);
    return tableAt(ref, schema);
  });
}

/** Loads each new file of a partner's drop, as `start-load` does, and gives the account of their records. */
export function loadToSilver(partner: string, flags: Flags<LoadInput>): Flow<unknown, Account> {
  return defineProcessor({
    name: `load-${partner}`,
    label: `Load ${partner} to silver`,
    job: { kind: 'load', input: { ...flags, partner, from: absoluteUrl(flags.from) } },
    source: (context: PipelineContext) => loadResultSchema.parse(internalsOf(context).jobResult),
    transform: (steps) => steps,
    sink({ account, warnings }, { warn }) {
      warnings.forEach(warn);
      return account;
    },
    output: (account) => account,
  });
}

/** Builds and publishes a partner's gold, as `start-polish` does, and gives its tables. */
export function polish(partner: string, flags: Flags<PolishInput> = {}): Flow<unknown, Gold> {
  return defineProcessor({
    name: `polish-${partner}`,
    label: `Polish ${partner} to gold`,
    job: { kind: 'polish', input: { ...flags, partner } },
    source: (context: PipelineContext) => polishResultSchema.parse(internalsOf(context).jobResult),
    transform: (steps) => steps,
    async sink({ project, release, shard, warnings }, context) {
      const { warehouse, config } = internalsOf(context);
      warnings.forEach(context.warn);
      const manifest = await releasesOf(warehouse, findNamed('partner', partner, config.partners), project).at(release);
      return { tables: manifest?.tables ?? context.fail(`Release ${release} is gone.`), release, shard };
    },
    output: ({ tables, ...release }): Gold => ({ ...release, ...goldTables(tables) }),
  });
}
