import { type ChangeEvent, EventFault, isList, isRecord, type Message, type SourceRow, textOrNothing } from '../event';
import { parseExactly } from '../json';
import { withoutSchema } from './connect-schema';
import { isDebezium, isDebeziumNotice, readDebezium, readFlattened } from './debezium';
import { unframed } from './framing';
import { type ColumnOrders, isQlikMetadata, noteColumnOrder, readQlik } from './qlik';
import { readStringRow } from './string-row';

/** A message with its value parsed. Its key is parsed only if something needs it. */
export interface Opened {
  readonly value: unknown;
  /** What tells it from another event. Bytes are quicker to sum than a text, which has to be encoded again. */
  readonly content: Buffer | string;
  readonly key: unknown;
  readonly headers: Message['headers'];
  readonly tableHint: string;
}

const OPEN_OBJECT = 0x7b;
const DUMP_KEYS = new Set('key value payload headers topic partition offset ts tstype timestamp broker'.split(' '));

export const tableOfTopic = (topic: string): string => topic.slice(topic.lastIndexOf('.') + 1);

/** kcat lists headers as name, value, name, value. */
function headersIn(headers: unknown): Message['headers'] {
  if (!isList(headers)) return isRecord(headers) ? headers : undefined;
  return Object.fromEntries(headers.flatMap((name, index) => (index % 2 ? [] : [[String(name), headers[index + 1]]])));
}

function parsed(text: string): unknown {
  const value = text === '' ? null : parseExactly(text);
  if (value === undefined) throw new EventFault('unparseable', 'The event is not valid JSON.');
  return value;
}

/** A Kafka record that was saved to a file with its key. A row with columns of these names has a plain `value`. */
function isDumped(value: unknown): value is SourceRow {
  if (!isRecord(value) || value.key === undefined) return false;
  const content = value.value === undefined ? value.payload : value.value;
  const holdsEvent = typeof content === 'object' || (typeof content === 'string' && /^\W{0,17}\{/.test(content));
  return holdsEvent && Object.keys(value).every((name) => DUMP_KEYS.has(name));
}

export function open({ value: content, key, headers, tableHint, partition }: Message): Opened {
  const text = content === null ? '' : unframed(content);
  const value = text === '' ? null : parseExactly(text);
  const isFromFile = partition === undefined;
  if (value === undefined) {
    // Kafka's console consumer prints the key, a tab and the value.
    const tab = isFromFile ? text.indexOf('\t') : -1;
    return { value: parsed(text.slice(tab + 1)), content: text, key: text.slice(0, tab), headers, tableHint };
  }
  if (!isFromFile || !isDumped(value)) {
    const isBareBytes = Buffer.isBuffer(content) && content[0] === OPEN_OBJECT;
    return { value, content: isBareBytes ? content : text, key, headers, tableHint };
  }
  const inner = value.value ?? value.payload ?? null;
  return {
    value: typeof inner === 'string' ? parsed(unframed(inner)) : inner,
    content: typeof inner === 'string' ? inner : JSON.stringify(inner),
    key: value.key,
    headers: headersIn(value.headers),
    tableHint: tableOfTopic(textOrNothing(value.topic) ?? tableHint),
  };
}

/** A message's key or a header that holds one: an object of columns, or a single value. */
export function keyIn(sent: unknown): unknown {
  if (isList(sent)) return keyIn(sent.at(-1));
  if (typeof sent !== 'string' && !Buffer.isBuffer(sent)) return withoutSchema(sent);
  const text = unframed(sent);
  // A bare key is text, even one such as 007 or 1e3.
  const key = /^\s*["{]|^null$/.test(text) ? withoutSchema(parseExactly(text)) : text;
  // The MongoDB connector sends `_id` as JSON text under `id`.
  return isRecord(key) && typeof key.id === 'string' ? { _id: parseExactly(key.id), ...key } : key;
}

/** Tells the envelope by its shape. Nothing comes back for a message that is about no row. */
export function recognise(sent: unknown, orders: ColumnOrders): ChangeEvent | undefined {
  const unwrapped = withoutSchema(sent);
  const value = isRecord(unwrapped) && unwrapped.magic === 'atMSG' ? unwrapped.message : unwrapped;
  if (value === null) return { operation: 'tombstone', position: null, envelope: {} };
  if (!isRecord(value)) throw new EventFault('unknown_envelope', 'The event is not a JSON object.');
  if (isDebezium(value)) return readDebezium(value);
  const { headers } = value;
  if (isRecord(headers) && headers.operation !== undefined) return readQlik(value, headers, orders);
  if (isRecord(headers) && headers.op !== undefined) return readStringRow(value, headers);
  if (isQlikMetadata(value)) return void noteColumnOrder(value, orders);
  return isDebeziumNotice(value) ? undefined : readFlattened(value);
}
