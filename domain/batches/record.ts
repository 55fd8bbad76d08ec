export interface Position {
  readonly partition: number;
  readonly offset: number;
}

/** A record as the Kafka client hands it over: each header is an object with one key. */
export interface InputRecord extends Position {
  readonly value: Buffer | null;
  readonly key?: Buffer | string | null;
  readonly headers?: Record<string, Buffer | string>[];
}

/** What goes to `.invalid`: where the record is, and never what it holds. */
export interface InvalidRecord extends Position {
  readonly batchId?: string;
  readonly topic: string;
  readonly failure: string;
}

export const BATCH_HEADER = 'batchId';

/** Of several headers with one name, the first counts. */
export function headerOf({ headers }: InputRecord, name: string): Buffer | string | undefined {
  return headers?.find((header) => Object.hasOwn(header, name))?.[name];
}
