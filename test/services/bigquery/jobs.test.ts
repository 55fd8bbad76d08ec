// What the emulator cannot do by itself: fail, be slow or lose an answer. A proxy before it stands in for that.
import type { WorkContext } from '../../../activities/context';
import { model } from '../../../domain/pipeline/model';
import { integers } from '../../../domain/sql/relation';
import { openBigQuery, type TestBigQuery } from '../../support/bigquery';
import { eventually } from '../../support/command';
import type { SeenRequest } from '../../support/servers/proxy';
import { openHome } from '../../support/work';

let bigquery: TestBigQuery;
let home: Awaited<ReturnType<typeof openHome>>;
const dataset = { project: 'applecare', name: 'gold_claims', owner: 'a' };
const settings = { location: 'EU', labels: { team: 'claims' }, maximumBytesBilled: 10 ** 12 };

const isStart = ({ method, url }: SeenRequest) => method === 'POST' && /\/jobs(\?|$)/.test(url);
const started = () => bigquery.proxy.requests.filter(isStart).map(({ body }) => JSON.parse(String(body)));
const suffixes = () => started().map(({ jobReference }) => jobReference.jobId?.split('_').at(-1));
const refusal = (code: number, reason: string) => ({
  status: code,
  body: { error: { code, message: reason, errors: [{ reason, message: reason }] } },
});
const job = (state: string, errorResult?: object) => ({ status: 200, body: { status: { state, errorResult } } });

const write = (name: string, signal?: AbortSignal) =>
  home.resources.work({ signal }, ({ warehouse }) => warehouse.materialize(model(name, integers(1, 3)), {}, dataset));

async function load(name: string, { warehouse, database, scratch, signal }: WorkContext) {
  const path = scratch.path('parquet');
  await database.copy('SELECT range AS n FROM range(5)', path, signal);
  return warehouse.engine.adopt(path, 5, { dataset, name, key: '1', columns: { n: 'integer' } }, warehouse.attempt);
}

beforeAll(async () => {
  bigquery = await openBigQuery({ emulated: true });
  home = await openHome({ ...bigquery.config, bigquery: { ...bigquery.config.bigquery, ...settings } });
});
afterAll(() => bigquery?.stop());
beforeEach(() => {
  bigquery.proxy.requests.length = 0;
  bigquery.proxy.faultFor = () => undefined;
});

it('gives every job the location and the labels, a query the cap, and no request a token', async () => {
  await write('settings');
  await home.work((context) => load('settings', context));
  const common = { jobReference: { location: 'EU' }, configuration: { labels: settings.labels } };
  expect(started()).toMatchObject([common, common]);
  expect(started()[0].configuration.query.maximumBytesBilled).toBe('1000000000000');
  expect(bigquery.proxy.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

it('joins a query whose answer was lost', async () => {
  bigquery.proxy.inject(isStart, 'lose the answer');
  expect(await write('lost')).toMatchObject({ rows: 3 });
  expect(suffixes()).toEqual(['0', '0']);
});

it('loads a file once, though the answer was lost and the step is run again', async () => {
  bigquery.proxy.inject(({ method }) => method === 'PUT', 'lose the answer');
  const part = await home.work((context) => load('once', context));
  expect(await home.work((context) => load('once', context))).toEqual({ url: part.url, rows: 5 });
  expect(suffixes()).toEqual(['0', '0']);
});

it("waits for an earlier attempt's load, and does not send the file again", async () => {
  await home.work((context) => load('joined', context));
  bigquery.proxy.requests.length = 0;
  const faults = [refusal(404, 'notFound'), job('RUNNING'), job('RUNNING')];
  const left = bigquery.proxy.inject(({ url }) => /\/(tables|jobs)\//.test(url), ...faults);
  expect(await home.work((context) => load('joined', context))).toMatchObject({ rows: 5 });
  expect([left, started()]).toEqual([[], []]);
});

it('repeats a request under the same id after a rate limit or a server error', async () => {
  bigquery.proxy.inject(isStart, refusal(403, 'rateLimitExceeded'), { status: 503 });
  await write('limited');
  expect(suffixes()).toEqual(['0', '0', '0']);
});

it('takes the next id only after a job has failed', async () => {
  bigquery.proxy.inject(
    isStart,
    job('DONE', { reason: 'jobBackendError' }),
    job('DONE', { reason: 'invalidQuery', message: 'Transaction is aborted due to concurrent update against table t' }),
  );
  await write('failed');
  expect(suffixes()).toEqual(['0', '1', '2']);
});

it('leaves a fault that lasts to Temporal', async () => {
  bigquery.proxy.faultFor = (request) => (isStart(request) ? refusal(500, 'backendError') : undefined);
  await expect(write('down')).rejects.toMatchObject({
    name: 'Error',
    message: expect.stringContaining('backendError'),
  });
});

it.each(['accessDenied', 'quotaExceeded', 'resourcesExceeded', 'bytesBilledLimitExceeded', 'invalid'])(
  'takes %s for final',
  async (reason) => {
    bigquery.proxy.inject(isStart, job('DONE', { reason, message: reason === 'invalid' ? 'Bad value MARKER' : 'Why' }));
    const failure = await write('final').catch((error) => error);
    expect(failure).toMatchObject({ name: 'InputError', message: expect.stringContaining(reason) });
    expect([failure.message.includes('MARKER'), suffixes()]).toEqual([false, ['0']]);
  },
);

it('cancels the job when the attempt is cancelled', async () => {
  bigquery.proxy.faultFor = ({ url }) => (url.includes('/jobs') ? job('RUNNING') : undefined);
  const stopping = new AbortController();
  const writing = write('slow', stopping.signal);
  await eventually(() => started().length > 0);
  stopping.abort(new Error('Cancelled'));
  await expect(writing).rejects.toThrow('Cancelled');
  expect(bigquery.proxy.requests.at(-1)!.url).toContain(`/jobs/${started()[0].jobReference.jobId}/cancel?location=EU`);
});

it('reads every page of a result', async () => {
  const page = (v: string, pageToken?: string) => ({
    status: 200,
    body: { schema: { fields: [{ name: 'n', type: 'INTEGER' }] }, rows: [{ f: [{ v }] }], pageToken },
  });
  bigquery.proxy.inject(({ url }) => url.includes('/queries/'), page('1', 'more'), page('9007199254740993'));
  expect(await home.work(({ warehouse }) => warehouse.rows(integers(1, 2), {}))).toEqual([
    { n: 1 },
    { n: '9007199254740993' },
  ]);
  expect(bigquery.proxy.requests.at(-1)!.url).toContain('pageToken=more');
});
