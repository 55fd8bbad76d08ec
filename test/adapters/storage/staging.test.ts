import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { diskStore } from '../../../adapters/storage/disk-store';
import { stagingPathIn } from '../../../adapters/storage/staging';
import { burnishJson } from '../../support/command';
import { ROOT, tempFolder, writeFiles } from '../../support/folders';

const DIES_IN_MID_WRITE = `
  const [storage, scratch, target] = process.argv.slice(1);
  async function* content() {
    yield 'half';
    process.kill(process.pid, 'SIGKILL');
  }
  require(storage + '/scratch').Scratch.open(scratch)
    .then(() => require(storage + '/disk-store').diskStore.write(target, content()));`;

function dieWritingIn(folder: string, scratch: string) {
  const places = [join(ROOT, 'dist/adapters/storage'), scratch, join(folder, 'table.json')];
  expect(spawnSync(process.execPath, ['-e', DIES_IN_MID_WRITE, ...places]).signal).toBe('SIGKILL');
  expect(readdirSync(folder)).toHaveLength(1);
}

test("the next command removes a killed process's half-written file from the home, and no other", async () => {
  const home = tempFolder();
  const folder = join(home, 'projects/acme');
  await burnishJson(['status', 'applecare'], { home });
  dieWritingIn(folder, join(home, 'scratch'));
  const kept = [stagingPathIn(folder), join(folder, '.notes.tmp')];
  kept.forEach((path) => writeFileSync(path, 'in use'));

  await burnishJson(['status', 'applecare'], { home });

  expect(readdirSync(folder).sort()).toEqual(kept.map((path) => basename(path)).sort());
});

const OTHER_DISK = '/dev/shm';
const otherDevice = statSync(OTHER_DISK, { throwIfNoEntry: false })?.dev;
const testAcrossDisks = otherDevice !== undefined && otherDevice !== statSync(tmpdir()).dev ? test : test.skip;

testAcrossDisks(
  "a move to another disk is private, and removes a killed process's half-written file there",
  async () => {
    const folder = tempFolder({ within: OTHER_DISK });
    dieWritingIn(folder, tempFolder());
    const from = writeFiles({ 'made.csv': 'whole' });
    const target = join(folder, 'claims.csv');

    await diskStore.moveIn(join(from, 'made.csv'), target);

    expect([readdirSync(from), readdirSync(folder)]).toEqual([[], ['claims.csv']]);
    expect([readFileSync(target, 'utf8'), statSync(target).mode & 0o777]).toEqual(['whole', 0o600]);
  },
);
