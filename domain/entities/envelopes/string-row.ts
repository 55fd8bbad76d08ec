// The envelope that master-data hubs send, with the row as a JSON document inside a string.
import { type ChangeEvent, EventFault, isRecord, type SourceRow, textOrNothing } from '../event';
import { rowIn } from '../json';
import { byTime } from '../position';
import { millisecondsOf } from '../scalars';

export function readStringRow(envelope: SourceRow, { op, ts_ms }: SourceRow): ChangeEvent {
  if (op !== 'INSERT' && op !== 'UPDATE' && op !== 'DELETE') {
    throw new EventFault('unknown_envelope', 'headers.op is none of INSERT, UPDATE and DELETE.');
  }
  const record = isRecord(envelope.systemOfRecord) ? envelope.systemOfRecord : {};
  return {
    operation: op === 'DELETE' ? 'delete' : 'upsert',
    before: rowIn(envelope.beforeData, 'beforeData'),
    after: rowIn(envelope.afterData, 'afterData') ?? rowIn(envelope.data, 'data'),
    key: record.entityKey,
    table: textOrNothing(record.sourceEntity),
    position: byTime(millisecondsOf(ts_ms)),
    envelope,
  };
}
