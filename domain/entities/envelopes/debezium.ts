import { type ChangeEvent, EventFault, isRecord, type SourceRow, textOrNothing } from '../event';
import { rowIn } from '../json';
import { byTime, FULL_LOAD, type Position, POSTGRES_LOG, stepOf } from '../position';
import { millisecondsOf } from '../scalars';

const OPERATIONS = new Map<unknown, ChangeEvent['operation']>([
  ['r', 'upsert'],
  ['c', 'upsert'],
  ['u', 'upsert'],
  ['d', 'delete'],
  ['t', 'truncate'],
]);

const isSent = (value: unknown): boolean => value !== null && value !== undefined;

/** The kind of log and its counters. They are told by the fields that are there, as a flattened row names no connector. */
function countersOf(source: SourceRow): [string, ...unknown[]] | undefined {
  if (isSent(source.commit_lsn)) return ['sqlserver', source.commit_lsn, source.change_lsn, source.event_serial_no];
  if (isSent(source.scn)) return ['oracle', source.commit_scn ?? source.scn, source.scn, source.rs_id, source.ssn];
  if (isSent(source.ord)) return ['mongodb', source.ts_ms, source.ord];
  if (textOrNothing(source.file) && isSent(source.pos)) {
    return ['mysql', /\d+$/.exec(String(source.file))?.[0], source.pos, source.row];
  }
  const sequence = /^\[\s*(?:null|"?(\d+)"?)\s*,\s*"?(\d+)/.exec(textOrNothing(source.sequence) ?? '');
  if (sequence) return [POSTGRES_LOG, sequence[1], sequence[2], source.lsn];
  return isSent(source.lsn) ? [POSTGRES_LOG, null, source.lsn] : undefined;
}

function positionOf(source: SourceRow, op: unknown): Position | null {
  const { snapshot } = source;
  const isSnapshot = op === 'r' || (isSent(snapshot) && snapshot !== false && snapshot !== 'false');
  const time = millisecondsOf(source.ts_ms);
  const counters = countersOf(source);
  // The connector has already put an incremental snapshot's rows in their place among the changes.
  if (!counters) return snapshot === 'incremental' ? null : isSnapshot ? FULL_LOAD : byTime(time);
  const [kind, ...steps] = counters;
  const rank = isSnapshot && snapshot !== 'incremental' ? 0 : 1;
  return [`${kind}/${textOrNothing(source.name) ?? ''}`, time, rank, ...steps.map(stepOf)];
}

export const isDebezium = (value: SourceRow): boolean =>
  value.op !== undefined && (value.after !== undefined || value.before !== undefined || isRecord(value.source));

const MARKER_KEYS = new Set(['ts_ms', 'ts_us', 'ts_ns', 'status', 'id', 'event_count', 'data_collections']);

/** Heartbeats, the ends of transactions and changes of schema. */
export function isDebeziumNotice(value: SourceRow): boolean {
  if (value.tableChanges !== undefined || (value.ddl !== undefined && isRecord(value.source))) return true;
  const isMarker = value.status === 'BEGIN' || value.status === 'END';
  const isHeartbeat = value.ts_ms !== undefined && value.id === undefined && value.status === undefined;
  return (isMarker || isHeartbeat) && Object.keys(value).every((key) => MARKER_KEYS.has(key));
}

export function readDebezium(envelope: SourceRow): ChangeEvent | undefined {
  if (envelope.op === 'm') return undefined;
  const operation = OPERATIONS.get(envelope.op);
  if (!operation) throw new EventFault('unknown_envelope', 'op is none of r, c, u, d, t and m.');
  const source = isRecord(envelope.source) ? envelope.source : {};
  return {
    operation,
    before: rowIn(envelope.before, 'before'),
    after: rowIn(envelope.after, 'after'),
    table: textOrNothing(source.table) ?? textOrNothing(source.collection),
    position: positionOf(source, envelope.op),
    envelope,
  };
}

/** A row alone, as `ExtractNewRecordState` leaves it, with whichever of the source's fields were added to it. */
export function readFlattened(row: SourceRow): ChangeEvent {
  const source: SourceRow = {};
  for (const name in row) {
    // `__ts_ms` is when the connector ran, which says nothing of the source's order.
    if (name.startsWith('__') && name !== '__ts_ms') source[name.replace(/^__(source_)?/, '')] = row[name];
  }
  const isDeleted = source.deleted === 'true' || source.deleted === true;
  return {
    operation: isDeleted ? 'delete' : (OPERATIONS.get(source.op) ?? 'upsert'),
    after: row,
    table: textOrNothing(source.table),
    position: positionOf(source, source.op),
    isFlattened: true,
    envelope: row,
  };
}
