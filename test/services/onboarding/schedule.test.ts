import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { burnish, burnishJson, eventually } from '../../support/command';
import { tempFolder } from '../../support/folders';
import { startTemporal } from '../../support/temporal';

test('a schedule leaves an uploading delivery for next time, and does not undo a rollback', async () => {
  const temporal = await startTemporal();
  const [home, drop] = [tempFolder(), tempFolder()];
  const options = { home, env: temporal.env };
  const worker = await temporal.startWorker({ home });
  try {
    const schedule = (...flags: string[]) => ['schedule', 'applecare', '--from', drop, ...flags];
    expect(await burnish(schedule('--cron', '@daily'), { home })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('burnish dev'),
    });
    expect(await burnish(schedule('--cron', 'often'), options)).toMatchObject({ code: 2 });
    expect(await burnishJson(schedule('--cron', '0 6 1 1 *'), options)).toMatchObject({ outcome: 'created' });
    const again = schedule('--cron', '0 7 1 1 *', '--time-zone', 'America/New_York', '--settle', '1h');
    const { outcome, scheduleId } = await burnishJson(again, options);
    expect(outcome).toBe('replaced');

    const handle = temporal.client.schedule.getHandle(scheduleId);
    expect((await handle.describe()).info.nextActionTimes[0].getUTCHours()).toBe(12);
    let ticks = 0;
    const tick = async () => {
      await handle.trigger('ALLOW_ALL');
      const { action } = await eventually(async () => (await handle.describe()).info.recentActions[ticks]);
      ticks++;
      // A schedule names its workflows by the second.
      await new Promise((resolve) => setTimeout(resolve, 1100));
      return temporal.client.workflow.getHandle(action.workflow.workflowId).result();
    };
    expect(await tick()).toMatchObject({ polish: null });

    await burnishJson(['generate', 'applecare', '--to', drop, '--lines', '60', '--deliveries', '2']);
    const files = (readdirSync(drop, { recursive: true }) as string[]).filter((name) => /\d{8}/.test(name));
    const [first] = files.map((name) => /\d{8}/.exec(name)![0]).sort();
    const settle = (names: string[]) => names.forEach((name) => utimesSync(join(drop, name), 1e9, 1e9));
    expect(await tick()).toMatchObject({ load: { files: [] }, polish: null });

    settle(files.filter((name) => name.includes(first)));
    const { load, polish } = await tick();
    expect(load.waiting).toHaveLength(files.filter((name) => !name.includes(first)).length);
    expect([polish.release, polish.shard.replaceAll('-', '')]).toEqual([1, first]);

    settle(files.filter((name) => !name.includes(first)));
    expect(await tick()).toMatchObject({ polish: { release: 2 } });
    expect(await burnishJson(['rollback', 'applecare'], options)).toMatchObject({ release: 3, restores: 1 });
    expect(await burnishJson(['prune', '--keep', '1'], options)).toMatchObject({ partners: [{ releases: 2 }] });
    expect(await tick()).toMatchObject({ polish: { release: 3, published: false, paid: polish.paid } });
    expect((await burnish(['status'], options)).stdout).toMatch(/current, restores 1/);

    expect(await burnishJson(['schedule', 'applecare', '--remove'], options)).toMatchObject({ outcome: 'removed' });
    expect(await burnish(['schedule', 'applecare', '--remove'], options)).toMatchObject({ code: 1 });
  } finally {
    await worker.stop();
    await temporal.stop();
  }
}, 600_000);
