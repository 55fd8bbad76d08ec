import { z } from 'zod';
import { Refusal } from '../../../domain/batches/batch';
import { streamConfig, streamPath, tenantPath } from '../../../domain/batches/requests';
import { NOTHING, route, type Route, type Services } from './route';

const admin = { needs: 'admin', query: NOTHING, body: NOTHING } as const;
const tenant = { ...admin, url: '/tenants/{tenantId}', path: tenantPath };
const stream = { ...admin, url: '/tenants/{tenantId}/streams/{streamId}', path: streamPath };
const idSchema = z.object({ id: z.string() });

export const NO_TENANT = { 404: 'There is no such tenant.' };

export async function requireKnownTenant({ batches }: Services, tenantId: string): Promise<{ uuid: string }> {
  const found = await batches.store.tenant(tenantId);
  if (!found) throw new Refusal(404, `Tenant: ${tenantId} not found`);
  return found;
}

export const ADMIN_ROUTES: readonly Route[] = [
  route(
    {
      ...admin,
      operationId: 'listTenants',
      method: 'GET',
      url: '/tenants',
      path: z.object({}).transform(() => ({ tenantId: undefined })),
      summary: 'List the tenants. With none, results is null.',
      success: { status: 200, body: z.object({ results: z.array(idSchema).nullable() }) },
    },
    async (_request, { batches }) => {
      const tenants = await batches.store.tenants();
      return { results: tenants.length > 0 ? tenants.map((id) => ({ id })) : null };
    },
  ),
  route(
    {
      ...tenant,
      operationId: 'createTenant',
      method: 'POST',
      summary: 'Create a tenant.',
      success: { status: 201, body: z.object({ tenantId: z.string() }) },
      refusals: { 400: 'The request is wrong, or the tenant exists.' },
    },
    async ({ path: { tenantId } }, { batches }) => {
      if (!(await batches.store.createTenant(tenantId))) throw new Refusal(400, `Tenant: ${tenantId} already exists`);
      return { tenantId };
    },
  ),
  route(
    {
      ...tenant,
      operationId: 'getTenant',
      method: 'GET',
      summary: 'Describe a tenant, in the shape of an Elasticsearch index. docs.count is the number of its batches.',
      success: { status: 200, body: z.record(z.string(), z.string()) },
      refusals: NO_TENANT,
    },
    async ({ path: { tenantId } }, services) => {
      const { uuid } = await requireKnownTenant(services, tenantId);
      const { store } = services.batches;
      const size = `${await store.bytesOf(tenantId)}b`;
      return {
        health: 'green',
        status: 'open',
        index: `${tenantId}-batches`,
        uuid,
        pri: '1',
        rep: '0',
        'docs.count': String((await store.list(tenantId)).length),
        'docs.deleted': '0',
        'store.size': size,
        'pri.store.size': size,
      };
    },
  ),
  route(
    {
      ...tenant,
      operationId: 'deleteTenant',
      method: 'DELETE',
      summary: 'Delete a tenant and its batches. Its topics stay.',
      success: { status: 200 },
      refusals: NO_TENANT,
    },
    async ({ path: { tenantId } }, services) => {
      await requireKnownTenant(services, tenantId);
      await services.batches.deleteTenant(tenantId);
    },
  ),
  route(
    {
      ...tenant,
      operationId: 'listStreams',
      method: 'GET',
      url: '/tenants/{tenantId}/streams',
      summary: "List a tenant's streams.",
      success: { status: 200, body: z.object({ results: z.array(idSchema) }) },
    },
    async ({ path }, { streams }) => ({ results: (await streams.list(path.tenantId)).map((id) => ({ id })) }),
  ),
  route(
    {
      ...stream,
      operationId: 'createStream',
      method: 'POST',
      body: streamConfig,
      summary: "Create a stream's topics.",
      success: { status: 201, body: idSchema },
      refusals: { 409: 'The stream exists.' },
    },
    async ({ path, body }, { streams, isValidating }) => {
      await streams.create(path.tenantId, path.streamId, body, isValidating);
      return { id: path.streamId };
    },
  ),
  route(
    {
      ...stream,
      operationId: 'deleteStream',
      method: 'DELETE',
      summary: "Delete a stream's topics.",
      success: { status: 200 },
      refusals: { 404: 'There is no such stream.' },
    },
    ({ path }, { streams }) => streams.delete(path.tenantId, path.streamId),
  ),
];
