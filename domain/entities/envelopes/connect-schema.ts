// Kafka Connect's `{schema, payload}` wrapper, whose schema says what a number or a base64 text stands for.
import { isList, isRecord, type SourceRow } from '../event';
import { base64Decimal, dateOfDays, DecodedDecimal, timestamp } from '../scalars';

type Decoder = (value: unknown, schema: SourceRow) => unknown;

function decimal(value: unknown, scale: unknown): DecodedDecimal | undefined {
  const digits = base64Decimal(value, Number(scale));
  return digits === undefined ? undefined : new DecodedDecimal(digits);
}

const DECODERS = new Map<unknown, Decoder>([
  ['io.debezium.time.Date', dateOfDays],
  ['org.apache.kafka.connect.data.Date', dateOfDays],
  ['io.debezium.time.Timestamp', (value) => timestamp(value, 'ms')],
  ['org.apache.kafka.connect.data.Timestamp', (value) => timestamp(value, 'ms')],
  ['io.debezium.time.MicroTimestamp', (value) => timestamp(value, 'us')],
  ['io.debezium.time.NanoTimestamp', (value) => timestamp(value, 'ns')],
  ['io.debezium.time.Time', (value) => timestamp(value, 'ms')?.slice(11, -1)],
  ['org.apache.kafka.connect.data.Time', (value) => timestamp(value, 'ms')?.slice(11, -1)],
  ['io.debezium.time.MicroTime', (value) => timestamp(value, 'us')?.slice(11, -1)],
  ['io.debezium.time.NanoTime', (value) => timestamp(value, 'ns')?.slice(11, -1)],
  [
    'org.apache.kafka.connect.data.Decimal',
    (value, { parameters }) => decimal(value, isRecord(parameters) ? parameters.scale : undefined),
  ],
  ['io.debezium.data.VariableScaleDecimal', (value) => (isRecord(value) ? decimal(value.value, value.scale) : value)],
]);

const PLACEHOLDER_BYTES = Buffer.from('__debezium_unavailable_value').toString('base64');

function decoded(value: unknown, schema: unknown): unknown {
  if (value === null || value === undefined || value === PLACEHOLDER_BYTES || !isRecord(schema)) return value;
  const decode = DECODERS.get(schema.name);
  // A value that does not decode stays as it is, and fails only if a field reads it.
  if (decode) return decode(value, schema) ?? value;
  if (isList(value)) return value.map((item) => decoded(item, schema.items));
  if (!isRecord(value) || !isList(schema.fields)) return value;
  for (const column of schema.fields) {
    if (isRecord(column) && typeof column.field === 'string' && Object.hasOwn(value, column.field)) {
      value[column.field] = decoded(value[column.field], column);
    }
  }
  return value;
}

/** The payload with its logical types decoded, or the value itself where it has no wrapper. */
export function withoutSchema(value: unknown): unknown {
  if (!isRecord(value) || value.payload === undefined) return value;
  const isWrapper = isRecord(value.schema) || Object.keys(value).every((key) => key === 'payload' || key === 'schema');
  return isWrapper ? decoded(value.payload, value.schema) : value;
}
