import { type ChangeEvent, EventFault, isRecord, type SourceRow, textOrNothing, UNCHANGED } from '../event';
import { rowIn } from '../json';
import { byTime, FULL_LOAD, type Position, stepOf } from '../position';
import { millisecondsOf } from '../scalars';

/** Each table's columns in the order of their ordinals, as the latest metadata message gave them. */
export type ColumnOrders = Map<string, string[]>;

export const isQlikMetadata = (value: SourceRow): boolean => isRecord(value.tableStructure);

export function noteColumnOrder({ tableStructure, lineage }: SourceRow, orders: ColumnOrders): void {
  const columns = isRecord(tableStructure) && isRecord(tableStructure.tableColumns) ? tableStructure.tableColumns : {};
  const ordinal = (column: unknown): number => (isRecord(column) ? Number(column.ordinal) : 0);
  orders.set(
    (isRecord(lineage) && textOrNothing(lineage.table)) || '',
    Object.keys(columns).sort((left, right) => ordinal(columns[left]) - ordinal(columns[right])),
  );
}

/** A data message seldom names its table, so the closest known structure that has all its columns stands in. */
function columnsOf(row: SourceRow, table: string | undefined, orders: ColumnOrders): string[] {
  const sent = Object.keys(row);
  const named = table === undefined ? undefined : orders.get(table);
  const fitting = (named ? [named] : [...orders.values()]).filter((all) => sent.every((name) => all.includes(name)));
  return fitting.sort((left, right) => left.length - right.length)[0] ?? sent;
}

/** A null whose bit is clear was not captured. Bit n-1 of the whole mask, read as one number, is column n. */
function markUncaptured(row: SourceRow, columnMask: unknown, columns: readonly string[]): void {
  if (typeof columnMask !== 'string' || !/^[\da-f]+$/i.test(columnMask)) {
    throw new EventFault('unparseable', 'columnMask is not hexadecimal.');
  }
  const mask = BigInt(`0x${columnMask}`);
  columns.forEach((name, index) => {
    if ((row[name] ?? null) === null && ((mask >> BigInt(index)) & 1n) === 0n) row[name] = UNCHANGED;
  });
}

function positionOf(headers: SourceRow): Position | null {
  if (headers.operation === 'REFRESH') return FULL_LOAD;
  const time = millisecondsOf(headers.timestamp);
  const sequence = stepOf(headers.changeSequence);
  return sequence === null ? byTime(time) : ['qlik', time, 1, sequence];
}

export function readQlik(envelope: SourceRow, headers: SourceRow, orders: ColumnOrders): ChangeEvent {
  const { operation, columnMask } = headers;
  if (operation !== 'REFRESH' && operation !== 'INSERT' && operation !== 'UPDATE' && operation !== 'DELETE') {
    throw new EventFault('unknown_envelope', 'headers.operation is none of REFRESH, INSERT, UPDATE and DELETE.');
  }
  const table = textOrNothing(envelope.table) ?? textOrNothing(headers.table);
  const after = rowIn(envelope.data, 'data');
  if (after && operation === 'UPDATE' && columnMask) markUncaptured(after, columnMask, columnsOf(after, table, orders));
  return {
    operation: operation === 'DELETE' ? 'delete' : 'upsert',
    before: rowIn(envelope.beforeData, 'beforeData'),
    after,
    table,
    position: positionOf(headers),
    envelope,
  };
}
