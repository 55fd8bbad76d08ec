import { z } from 'zod';
import type { Streams } from '../../../adapters/batches/streams';
import type { Caller } from '../../../domain/batches/access';
import { parseRequest, type RequestParts } from '../../../domain/batches/requests';
import type { OwnBatches } from '../own-batches';

/** For the part of a request that a route does not read. */
export const NOTHING = z.object({});

/** What the routes work on. */
export interface Services {
  readonly batches: OwnBatches;
  readonly streams: Streams;
  readonly isValidating: boolean;
}

/** One description of a route serves it and documents it. */
export interface RouteDescription extends RequestParts<z.ZodType, z.ZodType, z.ZodType> {
  readonly operationId: string;
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Below the prefix, with each parameter in braces. */
  readonly url: string;
  readonly summary: string;
  /** The admin scope, or the tenant's. A batch route checks roles itself, once it has found the batch. */
  readonly needs: 'admin' | 'tenant';
  readonly success: { readonly status: 200 | 201; readonly body?: z.ZodType };
  readonly refusals?: { readonly [Status in 400 | 404 | 409]?: string };
}

export interface Route extends RouteDescription {
  /** Checks the request, and gives what carries it out. */
  readonly accept: (given: RequestParts<unknown, unknown, unknown>) => {
    readonly tenantId?: string;
    readonly run: (caller: Caller, services: Services) => Promise<unknown>;
  };
}

type Typed<Path, Query, Body> = Omit<RouteDescription, 'path' | 'query' | 'body'> &
  RequestParts<z.ZodType<Path>, z.ZodType<Query>, z.ZodType<Body>>;

export function route<Path extends { readonly tenantId?: string }, Query, Body>(
  description: Typed<Path, Query, Body>,
  handle: (request: RequestParts<Path, Query, Body>, services: Services, caller: Caller) => Promise<unknown>,
): Route {
  return {
    ...description,
    accept(given) {
      const request = parseRequest(description, given);
      return { tenantId: request.path.tenantId, run: (caller, services) => handle(request, services, caller) };
    },
  };
}
