import { z } from 'zod';
import { InputError } from '../../domain/errors';
import { type SearchClient, TOO_MANY_REQUESTS } from './search-client';

export interface SearchDocument {
  readonly id: string;
  /** On one line. It is never parsed here, so that no large number is rounded. */
  readonly json: string;
}

interface Numbered extends SearchDocument {
  readonly number: number;
}

/** Half of the smallest limit on a request that hosted services have, in case characters take two bytes. */
const REQUEST_LENGTH = 4_000_000;

const itemSchema = z.object({
  status: z.number(),
  error: z.object({ type: z.string(), reason: z.string().nullish() }).optional(),
});
const answerSchema = z.object({ items: z.array(z.object({ index: itemSchema })) });

/** Loads one index. A bulk request succeeds even when its items fail, so each item is checked. */
export class BulkLoader {
  private waiting: Numbered[] = [];
  private length = 0;
  private count = 0;

  constructor(
    private readonly client: SearchClient,
    private readonly index: string,
  ) {}

  async add(documents: readonly SearchDocument[]): Promise<void> {
    for (const document of documents) {
      this.waiting.push({ ...document, number: ++this.count });
      this.length += document.json.length;
      if (this.length >= REQUEST_LENGTH) await this.flush();
    }
  }

  async flush(): Promise<void> {
    this.length = 0;
    for (let waits = 0; this.waiting.length > 0;) {
      const sent = this.waiting.length;
      this.waiting = await this.send(this.waiting);
      if (this.waiting.length < sent) waits = 0;
      if (this.waiting.length > 0) await this.client.backOff(waits++);
    }
  }

  /** Gives the documents that the server was too busy for. */
  private async send(documents: readonly Numbered[]): Promise<Numbered[]> {
    const bulkBody = documents.map(({ id, json }) => `{"index":{"_id":${JSON.stringify(id)}}}\n${json}\n`).join('');
    const answer = await this.client.send({ method: 'POST', path: `/${this.index}/_bulk`, bulkBody });
    const items = answerSchema.safeParse(answer).data?.items ?? [];
    return documents.filter(({ number }, position) => {
      const item = items[position]?.index;
      if (!item) throw new Error(`${this.index}: the server did not say what became of document ${number}.`);
      if (item.status < 300 || item.status === TOO_MANY_REQUESTS) return item.status === TOO_MANY_REQUESTS;
      // The reason goes on to quote the value.
      const field = /^(?:\[[\d:]+\] )?failed to parse field \[([\w.]+)\]/.exec(item.error?.reason ?? '')?.[1];
      const cause = `${item.error?.type ?? item.status}${field ? ` in the field ${field}` : ''}`;
      const message = `${this.index}: document ${number} was refused (${cause}). The aliases were not moved.`;
      throw item.status < 500 ? new InputError(message) : new Error(message);
    });
  }
}
