import { createServer, request as send, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface SeenRequest {
  method: string;
  url: string;
  headers: Record<string, unknown>;
  body: Buffer;
}

/** An answer in place of the server's, or a connection that breaks after the server has done the work. */
export type Fault = { status: number; body?: unknown } | 'lose the answer' | 'cut the body';

/** Stands before a test's own server, notes each request, and makes the faults that the server cannot. */
export async function startProxy(target: string) {
  const forward = ({ method, url, headers, body }: SeenRequest, response: ServerResponse, fault?: Fault) =>
    send(`${target}${url}`, { method, headers: headers as never, agent: false }, async (answer) => {
      const content = Buffer.concat(await answer.toArray());
      if (fault === 'lose the answer') return response.destroy();
      response.writeHead(answer.statusCode!, answer.headers);
      if (fault !== 'cut the body') return response.end(content);
      response.write(content.subarray(0, content.length / 2), () => setTimeout(() => response.destroy(), 50));
    })
      .on('error', () => response.destroy())
      .end(body);

  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => []));
    const seen = { method: request.method!, url: request.url!, headers: request.headers, body };
    proxy.requests.push(seen);
    const fault = await proxy.faultFor(seen);
    if (typeof fault !== 'object') return forward(seen, response, fault);
    response.writeHead(fault.status, { 'content-type': 'application/json' });
    response.end(fault.body === undefined ? '' : JSON.stringify(fault.body));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));

  const proxy = {
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: [] as SeenRequest[],
    faultFor: (() => undefined) as (request: SeenRequest) => Fault | undefined | Promise<Fault | undefined>,
    /** The next requests that match meet these faults, one each. */
    inject(matches: (request: SeenRequest) => boolean, ...faults: Fault[]) {
      proxy.faultFor = (request) => (matches(request) ? faults.shift() : undefined);
      return faults;
    },
    stop() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
  return proxy;
}
