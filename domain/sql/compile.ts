import { createQueryId, DefaultQueryCompiler, type FunctionNode, IdentifierNode, sql } from 'kysely';
import { ownValue } from '../objects';
import type { Dialect } from './dialect';
import { TABLE_PREFIX, TYPE_PREFIX } from './fragments';
import type { AnyRelation } from './relation';

/** The SQL that stands after FROM for a table. Where that has to list columns, it is told which are read. */
export type TableSource = string | ((columnsRead: readonly string[]) => string);
export type TableSources = (name: string) => TableSource;

class DialectCompiler extends DefaultQueryCompiler {
  constructor(
    private readonly dialect: Dialect,
    private readonly sourceOf: TableSources,
  ) {
    super();
  }

  protected override visitIdentifier(node: IdentifierNode): void {
    this.append(this.dialect.quoteIdentifier(node.name));
  }

  protected override appendStringLiteral(text: string): void {
    this.append(this.dialect.quoteText(text));
  }

  // Statements are shown by `plan` and hashed into work keys, so they carry their constants.
  protected override appendValue(value: unknown): void {
    this.appendImmediateValue(value);
  }

  protected override visitFunction(node: FunctionNode): void {
    if (node.func.startsWith(TABLE_PREFIX)) {
      const source = this.sourceOf(node.func.slice(TABLE_PREFIX.length));
      const columns = node.arguments.filter((argument) => IdentifierNode.is(argument)).map(({ name }) => name);
      return this.append(typeof source === 'string' ? source : source(columns));
    }
    const template = node.func.startsWith(TYPE_PREFIX)
      ? ownValue(this.dialect.types, node.func.slice(TYPE_PREFIX.length))
      : ownValue(this.dialect.functions, node.func);
    if (template === undefined) throw new Error(`The ${this.dialect.name} dialect has no ${node.func}.`);
    for (const piece of template.split(/(\$[\d*])/)) {
      const position = Number(piece.slice(1));
      if (piece === '$*') this.compileList(node.arguments);
      else if (piece.startsWith('$')) this.compileList(node.arguments.slice(position - 1, position));
      else this.append(piece);
    }
  }
}

/** A relation as one SELECT. Each column is cast to its kind, since the engines widen sums in their own ways. */
export function compile(relation: AnyRelation, dialect: Dialect, sourceOf: TableSources): string {
  const compiler = new DialectCompiler(dialect, sourceOf);
  return compiler.compileQuery(sql`${relation.statement()}`.toOperationNode(), createQueryId()).sql;
}
