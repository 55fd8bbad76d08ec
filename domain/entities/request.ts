import { z } from 'zod';
import { UsageError } from '../errors';
import { engineSchema, parseInput } from '../pipeline/input';

export const captureRequestSchema = z.strictObject({
  entity: z.string(),
  from: z.string().min(1),
  to: z.array(z.string()).default([]),
  /** Stop at the end of a topic. */
  once: z.boolean().default(false),
  reset: z.boolean().default(false),
  batchSize: z.int().min(1).max(1_000_000).default(50_000),
  schemaRegistry: z.string().optional(),
  engine: engineSchema.optional(),
});
export type CaptureRequest = z.infer<typeof captureRequestSchema>;

export interface Topics {
  /** Absent where the settings are to name them. */
  readonly brokers?: string;
  readonly names: readonly string[];
}

export type SinkAddress =
  | { readonly kind: 'kafka'; readonly brokers?: string; readonly topic: string }
  | { readonly kind: 'mongodb'; readonly server: string; readonly database: string; readonly collection: string }
  | { readonly kind: 'member-index'; readonly partner: string };

/** Nothing, for a location that is not Kafka's. */
export function topicsAt(location: string): Topics | undefined {
  const [, brokers, path = ''] = /^kafka:\/\/([^/]*)(?:\/(.*))?$/i.exec(location) ?? [];
  if (brokers === undefined) return undefined;
  refusePassword(location, 'KAFKA_SASL_USERNAME and KAFKA_SASL_PASSWORD');
  const names = [...new Set(path.split(','))];
  if (!names.every((name) => /^[\w.-]{1,249}$/.test(name))) {
    throw new UsageError('A topic is named like this: kafka://host:9092/topic');
  }
  return { brokers: brokers || undefined, names };
}

export const isEndless = ({ from, once }: CaptureRequest): boolean => !once && topicsAt(from) !== undefined;

/** A request is kept in the workflow's history, where no secret belongs. */
function refusePassword(url: string, variables: string): void {
  if (/^[\w+]+:\/\/.*@|[?&]\w*(password|authMechanismProperties)=/i.test(url)) {
    throw new UsageError(`A URL may not hold a user or a password. Set ${variables} where the worker runs.`);
  }
}

export function sinkAt(location: string, entity: string): SinkAddress {
  const usualName = `${entity}_dimension`;
  const topics = topicsAt(location.replace(/^(kafka:\/\/[^/]*)\/?$/i, `$1/${usualName}`));
  const [topic, ...others] = topics?.names ?? [];
  if (topic && others.length === 0) return { kind: 'kafka', brokers: topics?.brokers, topic };
  const partner = /^member-index:(.+)$/.exec(location)?.[1];
  if (partner) return { kind: 'member-index', partner };
  refusePassword(location, 'MONGODB_USERNAME and MONGODB_PASSWORD');
  const [, host, database, collection = usualName, options = ''] =
    /^(mongodb(?:\+srv)?:\/\/[^/]+)\/([\w-]+)(?:\/([\w.-]+))?(\?.*)?$/.exec(location) ?? [];
  if (host && database) return { kind: 'mongodb', server: `${host}/${options}`, database, collection };
  throw new UsageError(
    'Entities go to kafka://host:9092/topic, mongodb://host:27017/database/collection or member-index:<partner>. ' +
      'For a file, use: burnish entities <entity> --to <file>',
  );
}

export function parseRequest(input: unknown): CaptureRequest {
  const request = parseInput(captureRequestSchema, input, {
    entity: 'member',
    from: 'kafka://localhost:9092/person_mdm',
  });
  // The warehouse is always written, so naming it asks for nothing more.
  const to = request.to.filter((location) => location !== 'warehouse');
  const source = topicsAt(request.from);
  for (const sink of to.map((location) => sinkAt(location, request.entity))) {
    if (sink.kind === 'kafka' && sink.brokers === source?.brokers && source?.names.includes(sink.topic)) {
      throw new UsageError(`The topic ${sink.topic} cannot be both read and written.`);
    }
  }
  refusePassword(request.schemaRegistry ?? '', 'SCHEMA_REGISTRY_USERNAME and SCHEMA_REGISTRY_PASSWORD');
  return { ...request, to };
}
