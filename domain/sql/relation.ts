import { sql } from 'kysely';
import { InputError } from '../errors';
import { descending, rowNumber, type SortKey, sortKeys } from './aggregates';
import { type Condition, Expr } from './expr';
import { call, cast, type Fragment, tableSource } from './fragments';
import { type Schema, storedType } from './kinds';
import { isColumn, isPlainJoin, namesRead, readsOtherRows } from './references';
import { columnOf, columnsOf, conform, type Fields, mapColumns, type Row, type RowOf, schemaOf } from './row';
import { valueOfSlot } from './slots';

/** What the compiler and the warehouse need of a relation, whatever its columns. */
export interface AnyRelation {
  readonly row: Row;
  /** The names of the tables that it reads, the leftmost first. */
  readonly inputs: readonly string[];
  statement(): Fragment;
}

// BigQuery takes a bare name for a table's alias before a column's, so these are names that no column has.
const LEFT = '__l';
const RIGHT = '__r';

const realias = <R extends Row>(row: R, alias: string): R =>
  mapColumns(row, (column, name) => new Expr(column.kind, sql.id(alias, name)));

/**
 * What stands after FROM, given the columns that are read of it. It may have others, which nothing must rely on. Steps are
 * pasted in wherever they are used, so with all their columns a wide partner's SQL would be too long for BigQuery.
 */
type Source = (read: ReadonlySet<string>) => Fragment;

const fragmentsOf = (row: Row): Fragment[] => Object.values(row).map((column) => column.fragment);

function selectList(row: Row): Fragment {
  return sql.join(
    Object.entries(row).map(([name, { fragment }]) =>
      isColumn(fragment, name) ? fragment : sql`${fragment} AS ${sql.id(name)}`,
    ),
  );
}

/** The columns that are read, or else the first, since a SELECT needs one. */
function narrowed(row: Row, read: ReadonlySet<string>): Row {
  const columns = Object.entries(row);
  const kept = columns.filter(([name]) => read.has(name));
  return Object.fromEntries(kept.length > 0 ? kept : columns.slice(0, 1));
}

/**
 * A query with typed columns. Every method returns a new relation, and nothing runs until a warehouse gets it.
 *
 * @example claims.where((c) => c.paid.gt(0)).select((c) => ({ ...c, owed: c.allowed.minus(c.paid) }))
 */
export class Relation<R extends Row> implements AnyRelation {
  readonly row: R;

  constructor(
    private readonly source: Source,
    shape: R,
    readonly inputs: readonly string[],
    /** The columns that are still as a table has them, so long as no step has looked at more than one row at a time. */
    private readonly copied: readonly string[] = [],
    private readonly ending: Fragment = sql``,
  ) {
    this.row = realias(shape, LEFT);
  }

  select<Out extends Row>(columns: (row: R) => Out): Relation<Out> {
    return this.derive(columns(this.row));
  }

  where(condition: (row: R) => Condition): Relation<R> {
    const { fragment } = condition(this.row);
    const filtered: Source = (read) =>
      sql`(SELECT * FROM ${this.from([...fragmentsOf(narrowed(this.row, read)), fragment])} WHERE ${fragment})`;
    return new Relation(filtered, this.row, this.inputs, readsOtherRows([fragment]) ? [] : this.copied);
  }

  distinct(): Relation<R> {
    const rows: Source = () => sql`(SELECT DISTINCT ${this.columnsFrom(this.row)})`;
    return new Relation(rows, this.row, this.inputs);
  }

  /** One row for each value of the keys. With no keys, one row in all. */
  groupBy<Keys extends Row, Totals extends Row>(
    keysOf: (row: R) => Keys,
    totalsOf: (row: R) => Totals,
  ): Relation<Keys & Totals> {
    const keys = keysOf(this.row);
    const row = { ...keys, ...totalsOf(this.row) };
    const names = Object.keys(keys);
    const groups: Source = (read) => {
      // Without keys, it is the totals that make one row of many.
      if (names.length === 0) return sql`(SELECT ${this.columnsFrom(row)})`;
      const kept = narrowed(row, new Set([...names, ...read]));
      const positions = names.map((name) => Object.keys(kept).indexOf(name) + 1);
      return sql`(SELECT ${this.columnsFrom(kept)} GROUP BY ${sql.join(positions)})`;
    };
    return new Relation(groups, row, this.inputs);
  }

  /** Keeps, of the rows with the same keys, the one that sorts first. */
  firstPer(keys: (row: R) => readonly Expr[], order: (row: R) => readonly SortKey[]): Relation<R> {
    const rank = rowNumber({ partitionBy: keys(this.row), orderBy: order(this.row) });
    const ranked = this.derive({ ...this.row, __rank: rank }).where((row) => row.__rank.eq(1));
    return new Relation(ranked.source, this.row, this.inputs);
  }

  /** Keeps, of the rows with the same keys, the one that sorts last. */
  lastPer(keys: (row: R) => readonly Expr[], order: (row: R) => readonly Expr[]): Relation<R> {
    return this.firstPer(keys, (row) => order(row).map(descending));
  }

  join<Other extends Row, Out extends Row>(
    other: Relation<Other>,
    on: (left: R, right: Other) => Condition,
    columns: (left: R, right: Other) => Out,
  ): Relation<Out> {
    return this.joined('JOIN', other, on, columns);
  }

  leftJoin<Other extends Row, Out extends Row>(
    other: Relation<Other>,
    on: (left: R, right: Other) => Condition,
    columns: (left: R, right: Other) => Out,
  ): Relation<Out> {
    return this.joined('LEFT JOIN', other, on, columns);
  }

  crossJoin<Other extends Row, Out extends Row>(
    other: Relation<Other>,
    columns: (left: R, right: Other) => Out,
  ): Relation<Out> {
    return this.joined('CROSS JOIN', other, undefined, columns);
  }

  /** The rows that match some row of the other relation. BigQuery needs an equality in the condition. */
  matching<Other extends Row>(other: Relation<Other>, on: (left: R, right: Other) => Condition): Relation<R> {
    return this.filteredBy('semiJoin', other, on);
  }

  /** The rows that match no row of the other relation. BigQuery needs an equality in the condition. */
  without<Other extends Row>(other: Relation<Other>, on: (left: R, right: Other) => Condition): Relation<R> {
    return this.filteredBy('antiJoin', other, on);
  }

  /** Turns each row into several, reading it once: numbered columns become rows. */
  explode<Out extends Row>(slotsOf: (row: R) => readonly Out[]): Relation<Out> {
    const slots = slotsOf(this.row);
    const [first] = slots;
    if (!first) throw new InputError('A row cannot be turned into an empty list of rows.');
    if (slots.length === 1) return this.derive(first);
    const { source } = this.crossJoin(integers(1, slots.length), (_, { n }) =>
      mapColumns(first, (column, name) =>
        valueOfSlot(
          n,
          column.kind,
          slots.map((slot) => columnOf(slot, name, column.kind)),
        ),
      ),
    );
    return new Relation(source, first, this.inputs, this.copiedInto(...slots));
  }

  /** Turns each row into as many as it asks for, numbered from 1. */
  repeat<Out extends Row>(
    times: (row: R) => Expr<'integer'>,
    columns: (row: R, copy: Expr<'integer'>) => Out,
  ): Relation<Out> {
    const { fragment } = times(this.row);
    const row = columns(this.row, new Expr('integer', sql.id(LEFT, '__n')));
    const copies: Source = (read) => {
      const kept = narrowed(row, read);
      const numbered = call('numberedCopies', this.from([...fragmentsOf(kept), fragment]), fragment);
      return sql`(SELECT ${selectList(kept)} FROM ${numbered} AS ${sql.id(LEFT)})`;
    };
    return new Relation(copies, row, this.inputs, this.copiedInto(row));
  }

  /** This relation's rows and the others', matched by column name. */
  unionAll(...others: readonly Relation<R>[]): Relation<R> {
    if (others.length === 0) return this;
    const all = [this, ...others];
    const rows: Source = (read) => {
      const selects = all.map((relation) => sql`SELECT ${relation.columnsFrom(narrowed(this.row, read))}`);
      return sql`(${sql.join(selects, sql` UNION ALL `)})`;
    };
    const inputs = new Set(all.flatMap((relation) => relation.inputs));
    const copied = this.copied.filter((name) => others.every((other) => other.copied.includes(name)));
    return new Relation(rows, this.row, [...inputs], copied);
  }

  /** Whether each row comes of one row of a table alone, and has that row's value of this column. */
  copiesRowByRow(column: string): boolean {
    return this.copied.includes(column);
  }

  /** The order of the result. It is the last thing to ask of a relation, as any later step would lose it. */
  orderBy(keys: (row: R) => readonly SortKey[], limit?: number): AnyRelation & { readonly row: R } {
    const ending = sql` ORDER BY ${sortKeys(keys(this.row))}${limit === undefined ? sql`` : sql` LIMIT ${limit}`}`;
    return new Relation(this.source, this.row, this.inputs, [], ending);
  }

  statement(): Fragment {
    const typed = mapColumns(this.row, (column) => {
      const type = storedType(column.kind);
      return type === 'nested' ? column : new Expr(column.kind, cast(column.fragment, type));
    });
    return sql`SELECT ${selectList(typed)} FROM ${this.from([...fragmentsOf(typed), this.ending])}${this.ending}`;
  }

  private from(readers: readonly Fragment[], alias: string = LEFT): Fragment {
    return sql`${this.source(namesRead(alias, readers))} AS ${sql.id(alias)}`;
  }

  private columnsFrom(row: Row): Fragment {
    return sql`${selectList(row)} FROM ${this.from(fragmentsOf(row))}`;
  }

  private derive<Out extends Row>(row: Out): Relation<Out> {
    const rows: Source = (read) => {
      const kept = narrowed(row, read);
      const passesOn = Object.entries(kept).every(([name, { fragment }]) => isColumn(fragment, name));
      return passesOn ? this.source(new Set(Object.keys(kept))) : sql`(SELECT ${this.columnsFrom(kept)})`;
    };
    return new Relation(rows, row, this.inputs, this.copiedInto(row));
  }

  private copiedInto(...rows: Row[]): string[] {
    if (this.copied.length === 0 || readsOtherRows(rows.flatMap(fragmentsOf))) return [];
    return this.copied.filter((name) => rows.every((row) => row[name] && isColumn(row[name].fragment, name)));
  }

  /** `clause` follows this relation in the FROM, and holds the other, which `condition` and `row` may read. */
  private combined<Other extends Row, Out extends Row>(
    other: Relation<Other>,
    row: Out,
    condition: Fragment,
    clause: (right: Fragment) => Fragment,
  ): Relation<Out> {
    const rows: Source = (read) => {
      const kept = narrowed(row, read);
      const readers = [...fragmentsOf(kept), condition];
      return sql`(SELECT ${selectList(kept)} FROM ${this.from(readers)} ${clause(other.from(readers, RIGHT))})`;
    };
    return new Relation(rows, row, [...new Set([...this.inputs, ...other.inputs])]);
  }

  private joined<Other extends Row, Out extends Row>(
    keyword: string,
    other: Relation<Other>,
    on: ((left: R, right: Other) => Condition) | undefined,
    columns: (left: R, right: Other) => Out,
  ): Relation<Out> {
    const right = realias(other.row, RIGHT);
    const condition = on ? sql` ON ${on(this.row, right).fragment}` : sql``;
    return this.combined(
      other,
      columns(this.row, right),
      condition,
      (source) => sql`${sql.raw(keyword)} ${source}${condition}`,
    );
  }

  private filteredBy<Other extends Row>(
    join: 'semiJoin' | 'antiJoin',
    other: Relation<Other>,
    on: (left: R, right: Other) => Condition,
  ): Relation<R> {
    const condition = on(this.row, realias(other.row, RIGHT)).fragment;
    // For EXISTS, DuckDB first gathers the distinct values of this side. Its own joins do not, but on any other than a
    // plain condition they are nested loops.
    return this.combined(other, this.row, condition, (source) =>
      isPlainJoin(condition)
        ? call(join, source, condition)
        : sql`WHERE ${sql.raw(join === 'antiJoin' ? 'NOT ' : '')}EXISTS (SELECT 1 FROM ${source} WHERE ${condition})`,
    );
  }
}

/** A table by name. Whoever runs the query says which stored table the name stands for. */
export function table<S extends Schema>(name: string, schema: S): Relation<RowOf<S>> {
  return tableLike(name, { row: columnsOf(schema, LEFT) });
}

/** The stored table that holds a relation's rows under this name. */
export function tableLike<R extends Row>(name: string, relation: { readonly row: R }): Relation<R> {
  const { row } = relation;
  return new Relation((read) => tableSource(name, Object.keys(narrowed(row, read))), row, [name], Object.keys(row));
}

/** One row for each whole number in a range, in the column `n`. */
export function integers(from: number, to: number): Relation<{ n: Expr<'integer'> }> {
  return new Relation(() => call('integers', sql.lit(from), sql.lit(to)), columnsOf({ n: 'integer' }, LEFT), []);
}

/** A few constant rows, or none. */
export function constantRows<S extends Schema>(schema: S, rows: readonly Fields[]): Relation<RowOf<S>> {
  const filled = (rows.length > 0 ? rows : [{}]).map((row) => conform(schema, row));
  return integers(1, rows.length > 0 ? 1 : 0).explode(() => filled);
}

/** The rows of all these relations, of which there may be none. */
export function unionOf<S extends Schema>(schema: S, relations: readonly Relation<RowOf<S>>[]): Relation<RowOf<S>> {
  const [first, ...others] = relations;
  return first ? first.unionAll(...others) : constantRows(schema, []);
}

export function schemaOfRelation(relation: AnyRelation): Schema {
  return schemaOf(relation.row);
}
