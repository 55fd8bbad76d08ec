import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { stagingPathIn } from '../../../adapters/storage/staging';
import { burnishJson } from '../../support/command';
import { ROOT, tempFolder } from '../../support/folders';

const DIES_IN_MID_WRITE = `
  const [storage, scratch, target] = process.argv.slice(1);
  async function* content() {
    yield 'half';
    process.kill(process.pid, 'SIGKILL');
  }
  require(storage + '/scratch').Scratch.open(scratch)
    .then(() => require(storage + '/disk-store').diskStore.write(target, content()));`;

test("the next command removes a killed process's half-written file from the home, and no other", async () => {
  const home = tempFolder();
  const folder = join(home, 'projects/acme');
  await burnishJson(['status', 'applecare'], { home });
  const places = [join(ROOT, 'dist/adapters/storage'), join(home, 'scratch'), join(folder, 'table.json')];
  expect(spawnSync(process.execPath, ['-e', DIES_IN_MID_WRITE, ...places]).signal).toBe('SIGKILL');
  expect(readdirSync(folder)).toHaveLength(1);
  const kept = [stagingPathIn(folder), join(folder, '.notes.tmp')];
  kept.forEach((path) => writeFileSync(path, 'in use'));

  await burnishJson(['status', 'applecare'], { home });

  expect(readdirSync(folder).sort()).toEqual(kept.map((path) => basename(path)).sort());
});
