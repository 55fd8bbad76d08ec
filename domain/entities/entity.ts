import { InputError } from '../errors';
import { ownValue } from '../objects';
import { unknownName } from '../suggest';
import { type Field, type Fields, leavesOf, type ScalarField } from './field';

type Names = string | readonly string[];

export interface SourceTable {
  /** The source's name for the table, or several. Case does not matter. */
  readonly table?: Names;
  /** The fields that make up the table's primary key. */
  readonly key: Names;
  readonly fields: Fields;
}

/** A further table, whose rows become part of the entity that they name. */
export interface Join extends SourceTable {
  readonly table: Names;
  /** The fields of this table that hold the entity's key. They are left out of the entity. */
  readonly on: Names;
  /** An array in the order of `key`. Otherwise one object. */
  readonly many?: boolean;
}

export interface Entity extends SourceTable {
  readonly name: string;
  readonly joins?: Readonly<Record<string, Join>>;
}

export const listed = (names: Names | undefined): readonly string[] =>
  typeof names === 'string' ? [names] : (names ?? []);

export function scalarFields(fields: Fields, names: Names): [string, ScalarField][] {
  return listed(names).map((name) => {
    const field = ownValue(fields, name);
    if (!field) throw new InputError(unknownName('field', name, Object.keys(fields)));
    if (field.type === 'object' || field.type === 'list') throw new InputError(`${name} cannot be part of a key.`);
    return [name, field];
  });
}

function checkName(name: string): void {
  if (/^[A-Za-z]\w*$/.test(name) && !(name in Object.prototype)) return;
  throw new InputError(`"${name}" cannot name a field. Use letters, digits and _, starting with a letter.`);
}

function checkField(name: string, field: Field | undefined): void {
  checkName(name);
  if (typeof field?.type !== 'string') throw new InputError(`${name} is not a field such as field.text().`);
  if (field.type === 'list') checkField(name, field.of);
  if (field.type === 'object') Object.entries(field.fields).forEach((entry) => checkField(...entry));
}

function checkTable({ fields, key }: SourceTable): void {
  Object.entries(fields).forEach((entry) => checkField(...entry));
  if (scalarFields(fields, key).length === 0) throw new InputError('It needs a key.');
}

function checkEntity(entity: Entity): void {
  if (!/^[a-z][a-z0-9_]{0,49}$/.test(entity.name)) {
    throw new InputError('Its name must be lower-case letters, digits and _, starting with a letter.');
  }
  checkTable(entity);
  const types = (fields: Fields, names: Names): string =>
    scalarFields(fields, names)
      .map(([, { type }]) => type)
      .join(', ');
  const joins = Object.entries(entity.joins ?? {});
  for (const [name, join] of joins) {
    checkName(name);
    checkTable(join);
    if (Object.hasOwn(entity.fields, name)) throw new InputError(`${name} is both a field and a join.`);
    if (listed(join.table).length === 0) throw new InputError(`The join ${name} needs a table.`);
    const wanted = types(entity.fields, entity.key);
    if (types(join.fields, join.on) !== wanted) {
      throw new InputError(`"on" of the join ${name} must name fields with the types of the key: ${wanted}.`);
    }
  }
  const repeated = (names: readonly string[]): string | undefined =>
    names.map((name) => name.toLowerCase()).find((name, index, all) => all.indexOf(name) < index);
  const table = repeated([entity, ...joins.map(([, join]) => join)].flatMap(({ table }) => listed(table)));
  if (table) throw new InputError(`The table ${table} is named twice.`);
  const columns = leavesOf(entity.fields).map(({ names }) => names.join('_'));
  const column = repeated([...columns, ...joins.map(([name]) => name)]);
  if (column) throw new InputError(`Two fields would both be the column ${column} in SQL.`);
}

/**
 * Describes a business entity that `burnish cdc` keeps current.
 *
 * @example defineEntity({ name: 'group', key: 'group_id', fields: { group_id: field.text(), name: field.text() } })
 */
export function defineEntity(entity: Entity): Entity {
  try {
    checkEntity(entity);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`The entity ${entity.name}: ${error.message}`) : error;
  }
  return entity;
}
