import { UsageError } from '../errors';

export const TENANT_ID = /^[a-z0-9_-]+$/;
export const STREAM_ID = /^[a-z0-9_-]*\.?[a-z0-9_-]*$/;

const STREAM_TOPIC = /^ingest\.([^.]+)\.(.+)\.(in|notification|out|invalid)$/;

export interface StreamTopics {
  readonly in: string;
  readonly notification: string;
  readonly out: string;
  readonly invalid: string;
}

/** The topics beside the one that a batch names. */
export function topicsBeside(topic: string): StreamTopics {
  const stem = topic.replace(/\.in$/, '');
  return { in: `${stem}.in`, notification: `${stem}.notification`, out: `${stem}.out`, invalid: `${stem}.invalid` };
}

export const topicsOf = (tenant: string, stream: string): StreamTopics => topicsBeside(`ingest.${tenant}.${stream}.in`);

export function streamOf(topic: string): { tenant: string; stream: string } | undefined {
  const [, tenant, stream] = STREAM_TOPIC.exec(topic) ?? [];
  return tenant && stream ? { tenant, stream } : undefined;
}

export function tenantOfInput(topic: string): string {
  const tenant = streamOf(topic)?.tenant;
  if (tenant && TENANT_ID.test(tenant) && topic.endsWith('.in')) return tenant;
  throw new UsageError(`${topic} is not an input topic. Its name is ingest.<tenant>.<stream>.in.`);
}
