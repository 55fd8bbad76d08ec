import { z } from 'zod';
import { readableOwner, requireIntegrator, requireOwner, requireScope } from '../../../domain/batches/access';
import { type Batch, batchSchema, type Change, checkLegal, noSuchBatch, Refusal } from '../../../domain/batches/batch';
import * as requests from '../../../domain/batches/requests';
import { streamOf, topicsBeside } from '../../../domain/batches/topics';
import { NO_TENANT, requireKnownTenant } from './admin-routes';
import { NOTHING, route, type Route, type Services } from './route';

const common = { needs: 'tenant', query: NOTHING, body: NOTHING } as const;
const all = { ...common, url: '/tenants/{tenantId}/batches', path: requests.tenantPath };
const one = { ...common, url: '/tenants/{tenantId}/batches/{batchId}', path: requests.batchPath };
const NO_BATCH = { 404: 'There is no such batch.' };

async function findBatch(
  { batches }: Services,
  { tenantId, batchId }: z.infer<typeof requests.batchPath>,
): Promise<Batch> {
  const batch = await batches.store.get({ tenant: tenantId, id: batchId });
  if (!batch) throw noSuchBatch(tenantId, batchId);
  return batch;
}

async function checkTopic({ batches, streams }: Services, tenantId: string, topic: string): Promise<void> {
  const { notification } = topicsBeside(topic);
  const owner = streamOf(notification)?.tenant ?? tenantId;
  if (owner !== tenantId && (await batches.store.tenants()).includes(owner))
    throw new Refusal(400, "invalid request arguments:\n- topic (json field in request body) is another tenant's");
  // HRI finds this out by failing to send the notification, and so answers 500.
  if (!(await streams.topics()).includes(notification))
    throw new Refusal(500, `Unknown topic or partition: ${notification}. Create the stream first.`);
}

function action<Body>(
  name: Change['action'],
  by: 'owner' | 'hri_internal',
  summary: string,
  body: z.ZodType<Body>,
  changeOf: (body: Body) => Change,
): Route {
  return route(
    {
      ...one,
      operationId: name,
      method: 'PUT',
      url: `${one.url}/action/${name}`,
      body,
      summary: `${summary} For ${by === 'owner' ? 'the hri_data_integrator who created it' : by}.`,
      success: { status: 200 },
      refusals: { ...NO_BATCH, 409: "The batch's status does not allow it." },
    },
    async (request, services, caller) => {
      const batch = await findBatch(services, request.path);
      if (by === 'owner') requireOwner(caller, batch);
      else requireScope(caller, by);
      const change = changeOf(request.body);
      checkLegal(batch, change);
      await services.batches.change(request.path.tenantId, batch, change);
    },
  );
}

export const BATCH_ROUTES: readonly Route[] = [
  route(
    {
      ...all,
      operationId: 'createBatch',
      method: 'POST',
      body: requests.newBatch,
      summary: 'Start a batch. For hri_data_integrator.',
      success: { status: 201, body: z.object({ id: z.string() }) },
      refusals: NO_TENANT,
    },
    async ({ path: { tenantId }, body }, services, caller) => {
      const integratorId = requireIntegrator(caller);
      await requireKnownTenant(services, tenantId);
      await checkTopic(services, tenantId, body.topic);
      return { id: (await services.batches.create(tenantId, body, integratorId)).id };
    },
  ),
  route(
    {
      ...all,
      operationId: 'listBatches',
      method: 'GET',
      query: requests.batchQuery,
      summary: 'List batches, oldest first: all for hri_consumer, and its own for hri_data_integrator.',
      success: { status: 200, body: z.object({ total: z.int(), results: z.array(batchSchema) }) },
      refusals: NO_TENANT,
    },
    async ({ path: { tenantId }, query }, services, caller) => {
      const owner = readableOwner(caller);
      await requireKnownTenant(services, tenantId);
      const matches = (await services.batches.store.list(tenantId)).filter(
        (batch) => (owner === undefined || batch.integratorId === owner) && requests.matchesQuery(batch, query),
      );
      return { total: matches.length, results: matches.slice(query.from, query.from + query.size) };
    },
  ),
  route(
    {
      ...one,
      operationId: 'getBatch',
      method: 'GET',
      summary: 'Get a batch. For hri_consumer, or the hri_data_integrator who created it.',
      success: { status: 200, body: batchSchema },
      refusals: NO_BATCH,
    },
    async ({ path }, services, caller) => {
      const owner = readableOwner(caller);
      const batch = await findBatch(services, path);
      if (owner !== undefined) requireOwner(caller, batch);
      return batch;
    },
  ),
  action('sendComplete', 'owner', 'Say how many records were sent.', requests.sendComplete, (body) => ({
    action: 'sendComplete',
    expectedRecordCount: body.expectedRecordCount ?? body.recordCount ?? 0,
    metadata: body.metadata,
  })),
  action('terminate', 'owner', 'Give a started batch up.', requests.terminate, (body) => ({
    action: 'terminate',
    ...body,
  })),
  action('processingComplete', 'hri_internal', 'Complete a sent batch.', requests.processingComplete, (body) => ({
    action: 'processingComplete',
    ...body,
  })),
  action('fail', 'hri_internal', 'Fail a batch.', requests.fail, (body) => ({ action: 'fail', ...body })),
];
