import { retriedForADay } from '../../../adapters/batches/management-client';
import { InputError } from '../../../domain/errors';
import { total } from '../../../domain/objects';

const watch = { signal: new AbortController().signal, say() {} };

test('a look-up is tried again from a second to five minutes apart, for a day', async () => {
  const waits: number[] = [];
  const failing = retriedForADay(
    () => Promise.reject(new Error('down')),
    watch,
    async (ms) => waits.push(ms / 1000),
  );
  await expect(failing).rejects.toThrow('Given up after 24 hours');
  expect(waits.slice(0, 11)).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
  expect(Math.ceil(total(waits) / 300)).toBe(24 * 12);
});

test('a refusal is not tried again', async () => {
  const attempt = jest.fn(() => Promise.reject(new InputError('refused')));
  await expect(retriedForADay(attempt, watch)).rejects.toThrow('refused');
  expect(attempt).toHaveBeenCalledTimes(1);
});
