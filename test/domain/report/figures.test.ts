import { lagOf, perMember, trendOf } from '../../../domain/report/figures';

const paid = (month: string | null, amount: string | null) => ({ month, type: 'facility', claims: 1, paid: amount });

test('a month without claims is drawn, and what is not drawn is added up', () => {
  const rows = [
    paid('1990-01-01', '1.00'),
    paid('2023-11-01', '10.00'),
    paid('2024-01-01', null),
    paid('2030-01-01', '2.00'),
    paid(null, '0.01'),
  ];
  const { months, outside } = trendOf(rows, [{ month: '2023-11-01', members: 3 }], '2024-01-31');
  expect(months.map((month) => [month.month, month.paid, month.pmpm])).toEqual([
    ['2023-11', '10.00', '3.33'],
    ['2023-12', '0.00', null],
    ['2024-01', '0.00', null],
  ]);
  expect(outside).toEqual({ claims: 3, paid: '3.01' });
});

test('a release without claims has no months and no lag', () => {
  expect(trendOf([], [], '2024-01-31').months).toEqual([]);
  expect(lagOf([])).toBeUndefined();
});

test('half a cent for each member rounds away from zero', () => {
  expect(['0.05', '-0.05'].map((amount) => perMember(amount, 2))).toEqual(['0.03', '-0.03']);
});

test('every lag falls in one band, also a payment before the service', () => {
  const lag = lagOf([400, -2, 7, 8, 180].map((days) => ({ days, claims: 2 })))!;
  expect(lag).toMatchObject({ claims: 10, medianDays: 8, ninetiethDays: 400 });
  expect(lag.bands.filter(({ claims }) => claims > 0).map(({ label }) => label)).toEqual([
    '< 0',
    '0–7',
    '8–14',
    '91–180',
    '> 180',
  ]);
});
