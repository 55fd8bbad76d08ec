import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { importMembers } from '../../../activities/claims/import-members';
import { prunePartner } from '../../../activities/claims/prune';
import { publish, rollBack } from '../../../activities/claims/publish';
import { releasesOf } from '../../../activities/claims/records';
import { RunLog } from '../../../activities/run-log';
import { createJobSteps } from '../../../activities/job-steps';
import { runJob } from '../../../domain/pipeline/job';
import { writeFiles } from '../../support/folders';
import { acme, claims, FEBRUARY, JANUARY, MARCH, openAcme } from './small-partner';

type Home = Awaited<ReturnType<typeof openAcme>>;
const back = (home: Home, to?: number) => home.work((context) => rollBack(acme, 'acme', to, context));
const prune = (home: Home, options = {}) =>
  home.work((context) => prunePartner(acme, { keep: 1, ...options }, context));
const partsIn = ({ home }: Home) =>
  (readdirSync(home, { recursive: true }) as string[]).filter((path) => path.endsWith('.parquet'));

/** A polish that calls `meanwhile` once it has fixed what it reads. */
function polishAround({ resources }: Home, meanwhile: () => Promise<unknown>) {
  const steps = createJobSteps(resources);
  const { signal } = new AbortController();
  return runJob(
    { kind: 'polish', input: { partner: 'acme' } },
    {
      concurrency: 2,
      plan: (request) => steps.planJob(request, signal).then((plan) => meanwhile().then(() => plan)),
      process: (task) => steps.runStep(task, signal),
      report: () => undefined,
    },
  );
}

test('a rollback stands until something new arrives, and each goes one further back', async () => {
  const home = await openAcme();
  await expect(back(home)).rejects.toThrow('has no release');
  for (const files of [JANUARY, FEBRUARY, MARCH]) await home.run(files);

  expect(await back(home)).toMatchObject({ version: 4, value: { restores: 2 } });
  expect((await home.run({})).polish).toMatchObject({
    release: 4,
    published: false,
    warnings: expect.arrayContaining([expect.stringContaining('rollback')]),
  });
  expect(await back(home)).toMatchObject({ version: 5, value: { restores: 1 } });
  await home.work(async (context) => {
    const slow = await releasesOf(context.warehouse, acme, 'acme').at(3);
    expect(await publish(acme, 'acme', slow!, context)).toMatchObject({ version: 5 });
  });
  expect(await home.paid()).toEqual({ A: 10, B: 20 });
  await expect(back(home)).rejects.toThrow('no earlier release');
  await expect(back(home, 9)).rejects.toThrow('no release 9');
  expect(await back(home, 1)).toMatchObject({ version: 5, changed: false });

  await home.run({ 'claims_20240331.csv': claims({ D: 41 }) });
  expect(await home.paid()).toEqual({ A: 10, B: 25, C: 30, D: 41 });
  expect(await back(home, 3)).toMatchObject({ version: 7, value: { restores: 3 } });
});

test("prune keeps what the ledger, the member index and another project's release need", async () => {
  const home = await openAcme();
  const importing = (patient: string) => {
    const folder = writeFiles({ 'index.csv': ['partner,partner_member_id,patient_id', `acme,M1,${patient}`] });
    return home.work((context) => importMembers(join(folder, 'index.csv'), context));
  };
  await importing('P1');
  await home.run(JANUARY, { destinationProject: 'study' });
  await home.run({ 'claims_20240131.csv': claims({ A: 11 }) });
  await home.run({ ...FEBRUARY, 'claims_20240131.csv': claims({ A: 12 }) });
  await home.load(MARCH);
  const parts = join(home.home, 'projects/acme/gold_claims/acme/parts');
  writeFiles({ 'old.parquet': 'x', 'fresh.parquet': 'x' }, parts);
  utimesSync(join(parts, 'old.parquet'), 0, 0);

  const before = partsIn(home);
  const foreseen = await prune(home, { dryRun: true });
  expect(partsIn(home)).toEqual(before);
  expect(await prune(home)).toEqual({ ...foreseen, releases: 1, busySince: null });
  const gone = before.filter((path) => !partsIn(home).includes(path));
  expect(gone).toHaveLength(foreseen.parts);
  expect(gone.filter((path) => /silver_claims.*\/claims-|old\.|fresh\.|_shared/.test(path))).toHaveLength(2);
  expect(await prune(home)).toMatchObject({ releases: 0, tables: 0, parts: 0 });

  expect(await home.paid('study')).toEqual({ A: 10, B: 20 });
  await home.work(async ({ warehouse }) => {
    const release = await releasesOf(warehouse, acme, 'study').latest();
    const { parts } = await warehouse.open(release!.value.inputs.tables['silver.claims']);
    expect(partsIn(home)).toContain(parts[0].url);
  });
  await expect(back(home)).rejects.toThrow('no earlier release');
  // Work that was pruned is done again, and not taken for finished.
  await home.run({ 'claims_20240131.csv': claims({ A: 11 }) });
  expect(await home.paid()).toEqual({ A: 11, B: 25, C: 30, D: 40 });
  expect(await home.query('SELECT patient_id FROM member')).toEqual([{ patient_id: 'P1' }]);
});

test('prune leaves a partner with a running job alone, and a forced one stops the job', async () => {
  const home = await openAcme();
  await home.load(JANUARY);
  await polishAround(home, async () =>
    expect(await prune(home)).toMatchObject({ busySince: expect.any(String), tables: 0 }),
  );
  await home.load(FEBRUARY);
  await expect(polishAround(home, () => prune(home, { force: true }))).rejects.toThrow('took this run for dead');
  expect(await home.paid()).toEqual({ A: 10, B: 20 });
});

test('a run that starts during a prune waits for it', async () => {
  const home = await openAcme();
  let loading: Promise<unknown> | undefined;
  await home.work((context) =>
    new RunLog(acme, context).whilePruning(async () => {
      loading = home.load({ 'unknown.csv': 'x' }).catch(() => 'planned');
      expect(await Promise.race([loading, sleep(400, 'waiting')])).toBe('waiting');
    }),
  );
  expect(await loading).toBe('planned');
});
