import { isUtf8 } from 'node:buffer';
import { type Failure, keyValuesOf } from './mapping';

const bytesOf = (content: Buffer | string | null | undefined): Buffer | undefined =>
  typeof content === 'string' ? Buffer.from(content) : (content ?? undefined);

/** A failed event as the error sink keeps it: the one place where an event's content is kept as it came. */
export function errorRecord({ message, fault, key }: Failure, time: Date): string {
  const [rawKey, rawData] = [bytesOf(message.key), bytesOf(message.value)];
  const encoding = [rawKey, rawData].every((bytes) => !bytes || isUtf8(bytes)) ? 'utf-8' : 'base64';
  return JSON.stringify({
    error_timestamp: time.toISOString(),
    error_type: fault.type,
    error_message: fault.message,
    entity_id: key === undefined ? null : keyValuesOf(key).join('/'),
    source: message.origin,
    source_partition: message.partition ?? null,
    source_offset: message.offset,
    raw_key: rawKey?.toString(encoding) ?? null,
    raw_data: rawData?.toString(encoding) ?? null,
    raw_encoding: encoding,
  });
}
