// The pieces of a Kysely tree whose spelling depends on the engine. They stay open until `compile` gets a dialect.
import { type Expression, ExpressionWrapper, FunctionNode, IdentifierNode, sql } from 'kysely';
import type { FunctionName } from './dialect';
import type { ScalarType } from './kinds';

export type Fragment = Expression<unknown>;

export const TYPE_PREFIX = 'type:';
export const TABLE_PREFIX = 'table:';

function open(name: string, operands: readonly Fragment[]): Fragment {
  return new ExpressionWrapper(
    FunctionNode.create(
      name,
      operands.map((operand) => operand.toOperationNode()),
    ),
  );
}

export function call(name: FunctionName, ...operands: Fragment[]): Fragment {
  return open(name, operands);
}

export function typeName(type: ScalarType): Fragment {
  return open(TYPE_PREFIX + type, []);
}

export function tableSource(name: string, columnsRead: readonly string[]): Fragment {
  const columns = columnsRead.map((column) => IdentifierNode.create(column));
  return new ExpressionWrapper(FunctionNode.create(TABLE_PREFIX + name, columns));
}

export function cast(value: Fragment, type: ScalarType): Fragment {
  return sql`CAST(${value} AS ${typeName(type)})`;
}

const PLACES: Partial<Record<ScalarType, number>> = { money: 2, decimal: 6 };

/** For a value that was just cast from something finer. Not every engine's types round by themselves. */
export function toScale(value: Fragment, type: ScalarType): Fragment {
  const places = PLACES[type];
  return places === undefined ? value : call('toPlaces', value, sql.lit(places));
}
