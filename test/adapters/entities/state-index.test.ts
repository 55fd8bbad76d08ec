import { readdirSync } from 'node:fs';
import { StateIndex } from '../../../adapters/entities/state-index';
import { Scratch } from '../../../adapters/storage/scratch';
import { tempFolder } from '../../support/folders';

test('states beyond the memory limit come back whole from a file that has no name', async () => {
  const scratch = await Scratch.open(tempFolder());
  const index = new StateIndex(1000);
  const stateOf = (n: number) => `${n}${'é'.repeat(n === 77 ? 3_000_000 : n * 5)}`;
  const numbers = Array.from({ length: 1200 }, (_, n) => n);
  for (const n of numbers) index.set(`k${n}`, 'replaced', scratch);
  for (const n of numbers) index.set(`k${n}`, stateOf(n), scratch);
  expect(numbers.filter((n) => index.get(`k${n}`) !== stateOf(n))).toEqual([]);
  index.set('k0', 'fits its slot', scratch);
  expect([index.get('k0'), index.get('k1')]).toEqual(['fits its slot', stateOf(1)]);
  expect(index.get('other')).toBeUndefined();
  expect(readdirSync(scratch.folder)).toEqual([]);
  index.close();
});
