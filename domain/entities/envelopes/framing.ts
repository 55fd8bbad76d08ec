// The schema registry's framing: a zero and a four-byte id, or a one and a sixteen-byte GUID, before the JSON.
import { isUtf8 } from 'node:buffer';
import { EventFault } from '../event';

const PREFIX_LENGTHS = [5, 17];

export function unframed(content: Buffer | string): string {
  if (typeof content === 'string') {
    return content.charCodeAt(0) > 1 ? content : content.slice(PREFIX_LENGTHS[content.charCodeAt(0)]);
  }
  const json = content.subarray(PREFIX_LENGTHS[content[0] ?? -1] ?? 0);
  if (isUtf8(json)) return json.toString();
  throw new EventFault('unparseable', 'The event is not UTF-8 text. Avro and Protobuf are not read.');
}

export function framed(json: string, schemaId: number | undefined): Buffer {
  if (schemaId === undefined) return Buffer.from(json);
  const content = Buffer.from(`\0\0\0\0\0${json}`);
  content.writeUInt32BE(schemaId, 1);
  return content;
}
