import fc from 'fast-check';
import { ticksFor } from '../../../client/report/page/chart';
import { dollars, percent } from '../../../client/report/page/numbers';

test('an axis takes in zero and every value, in a few steps', () => {
  const amounts = fc.array(fc.integer().map((cents) => cents / 100));
  fc.assert(
    fc.property(amounts, (values) => {
      const ticks = ticksFor(values);
      expect(ticks).toContain(0);
      expect(ticks.length).toBeGreaterThan(1);
      expect(ticks.length).toBeLessThan(9);
      expect(values.every((value) => value >= ticks[0] - 1e-9 && value <= ticks.at(-1)! + 1e-9)).toBe(true);
    }),
    { seed: 1 },
  );
});

test('an amount keeps every cent, however large', () => {
  expect(dollars('-9007199254740993.01')).toBe('−$9,007,199,254,740,993.01');
});

test('a rate is 0% or 100% only where it is exactly so', () => {
  expect([0, 1, 99_999, 100_000].map((part) => percent(part, 100_000))).toEqual(['0%', '<0.1%', '>99.9%', '100%']);
});
