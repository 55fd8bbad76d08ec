// Faults that a real node cannot be made to show at will. The rest is in test/services/studies.test.ts.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { publishRelease } from '../../../adapters/search/release';
import { SearchClient } from '../../../adapters/search/search-client';

interface Faults {
  /** The status of a whole bulk request, by its number. */
  request?: (number: number) => number;
  item?: (id: string, number: number) => number;
  count?: number;
}

async function publish({ request = () => 200, item = () => 201, count = 3 }: Faults) {
  const seen = { bulks: [] as string[], switches: 0, authorization: '' };
  const server = createServer(async (incoming, outgoing) => {
    const body = await text(incoming);
    const answer = (status: number, value: object) =>
      outgoing.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
    seen.authorization = incoming.headers.authorization ?? '';
    if (incoming.url!.endsWith('/_bulk')) {
      const ids = Array.from(body.matchAll(/"_id":"(\w)"/g), ([, id]) => id);
      const number = seen.bulks.push(ids.join(''));
      return answer(request(number), { items: ids.map((id) => ({ index: { status: item(id, number) } })) });
    }
    if (incoming.url!.endsWith('/_count')) return answer(200, { count });
    if (incoming.url === '/_aliases') seen.switches++;
    return incoming.method === 'GET' ? answer(404, {}) : answer(200, { acknowledged: true });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://me:p%40ss@127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = await SearchClient.open(url, new AbortController().signal);
  const documents = [...'abc'].map((id) => ({ id, json: '{}' }));
  const index = { alias: 'things', settings: {}, properties: {}, content: 'c', count: 3 };
  const error = await publishRelease(client, 'r1', [{ ...index, documents: (take) => take(documents) }]).catch(
    (e) => e,
  );
  await client.close();
  server.close().closeAllConnections();
  return { ...seen, error };
}

test('a request that gets 429 is sent again, and then only the items that got 429', async () => {
  const item = (id: string, number: number) => (id === 'b' && number < 4 ? 429 : 201);
  expect(await publish({ request: (number) => (number === 1 ? 429 : 200), item })).toEqual({
    bulks: ['abc', 'abc', 'b', 'b'],
    switches: 1,
    authorization: `Basic ${btoa('me:p@ss')}`,
    error: undefined,
  });
});

test.each<[Faults, string, string]>([
  [{ item: (id) => (id === 'b' ? 400 : 201) }, 'InputError', 'document 2 was refused'],
  [{ item: () => 503 }, 'Error', 'document 1 was refused'],
  [{ count: 2 }, 'InputError', 'holds 2 documents, but 3 were sent'],
  [{ request: () => 401 }, 'InputError', 'BURNISH_SEARCH_PASSWORD'],
  [{ request: () => 502 }, 'Error', 'with 502'],
])('the aliases stay after a fault, which is final only if it cannot pass (%#)', async (faults, name, message) => {
  const { error, switches } = await publish(faults);
  expect([error.name, error.message, switches]).toEqual([name, expect.stringContaining(message), 0]);
  expect(error.message).not.toMatch(/p(%40|@)ss/);
});
