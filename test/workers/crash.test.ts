import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { burnishJson, eventually } from '../support/command';
import { tempFolder } from '../support/folders';
import { goldDigest } from '../support/gold';
import { startTemporal } from '../support/temporal';

test('a worker that is killed in mid-polish is replaced, and the run ends with the same gold', async () => {
  const [from, home, undisturbed] = [tempFolder(), tempFolder(), tempFolder()];
  await burnishJson(['generate', 'applecare', '--lines', '5000', '--deliveries', '2', '--to', from]);
  await burnishJson(['start-load', 'applecare', '--from', from, '--direct'], { home });
  const temporal = await startTemporal();
  try {
    const first = await temporal.startWorker({ home });
    const handle = await temporal.client.workflow.start('polish', {
      workflowId: 'polish',
      taskQueue: temporal.taskQueue,
      args: [{ partner: 'applecare' }],
    });
    const gold = join(home, 'projects/applecare/gold_claims/applecare');
    await eventually(
      () =>
        existsSync(join(gold, 'parts')) &&
        readdirSync(join(gold, 'parts')).some((name) => name.startsWith('professional.')),
    );
    await first.stop('SIGKILL');
    expect(existsSync(join(gold, 'releases'))).toBe(false);

    const second = await temporal.startWorker({ home });
    await burnishJson(['run', 'applecare', '--from', from, '--direct'], { home: undisturbed });
    expect(await handle.result()).toMatchObject({ release: 1, published: true });
    expect((await second.stop()).code).toBe(0);
  } finally {
    await temporal.stop();
  }
  expect(await goldDigest('applecare', { home })).toEqual(await goldDigest('applecare', { home: undisturbed }));
  expect(readdirSync(join(home, 'scratch'))).toEqual([]);
}, 240_000);
