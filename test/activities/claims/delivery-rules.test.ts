import { statusOf } from '../../../activities/claims/status';
import { acme, claims, delivery, FEBRUARY, JANUARY, MARCH, openAcme } from './small-partner';

test('any order of arrival gives the same gold, and a late, older delivery is polished with the newest', async () => {
  const golds = [];
  for (const order of [
    [JANUARY, FEBRUARY, MARCH],
    [MARCH, FEBRUARY, JANUARY],
    [FEBRUARY, MARCH, JANUARY],
  ]) {
    const home = await openAcme();
    for (const files of order.slice(0, -1)) await home.load(files);
    expect((await home.run(order[2])).polish).toMatchObject({ shard: '2024-03-31' });
    expect(await home.paid()).toEqual({ A: 10, B: 25, C: 30, D: 40 });
    golds.push(
      await Promise.all(
        ['member', 'professional_claim', 'claim_version'].map((table) =>
          home.query(`SELECT * FROM ${table} ORDER BY ALL`),
        ),
      ),
    );
  }
  expect(golds[0][0]).toMatchObject([{ partner_member_id: 'M1', city: 'Revere' }]);
  expect(golds.slice(1)).toEqual([golds[0], golds[0]]);
});

test('a corrected file for an old date replaces it, and the correction can be taken back', async () => {
  const home = await openAcme();
  await home.run({ ...JANUARY, ...FEBRUARY });
  const before = await home.query('SELECT * FROM claim_version ORDER BY ALL');

  const { load } = await home.run({ 'claims_20240131.csv': claims({ A: 11, B: 99 }) });
  expect(load).toMatchObject({ files: [{ outcome: 'replaced' }] });
  expect(await home.paid()).toEqual({ A: 11, B: 25, C: 30 });

  expect((await home.run(JANUARY)).polish).toMatchObject({ release: 3, published: true });
  expect(await home.query('SELECT * FROM claim_version ORDER BY ALL')).toEqual(before);
  expect((await home.run({})).polish).toMatchObject({ release: 3, published: false });
});

test('gold for a shard is built from the deliveries up to it', async () => {
  const home = await openAcme();
  await home.load({ ...JANUARY, ...FEBRUARY });
  await home.polish({ shard: '2024-01-31' });
  expect(await home.paid()).toEqual({ A: 10, B: 20 });
  expect(await home.query('SELECT city FROM member ORDER BY 1')).toEqual([{ city: 'Lowell' }, { city: 'Salem' }]);
});

test('within a shard a new file adds, and a copy is ignored even after its original is corrected', async () => {
  const home = await openAcme();
  await home.load(JANUARY);
  const { files } = await home.load({
    'claims_20240131_b.csv': claims({ Z: 1 }),
    'claims_20240131 (1).csv': JANUARY['claims_20240131.csv'],
  });
  expect(files).toMatchObject([{ outcome: 'copy' }, { outcome: 'loaded' }]);
  expect(await home.silver()).toEqual(['A=10', 'B=20', 'Z=1']);
  await home.load({ 'claims_20240131.csv': claims({ A: 12 }) });
  expect(await home.silver()).toEqual(['A=12', 'Z=1']);
});

test('the same bytes in another shard are a new load', async () => {
  const home = await openAcme();
  await home.load({ ...delivery('20240131', { A: 1 }), ...delivery('20240229', { B: 2 }, ['M9,Lynn']) });
  expect((await home.load(delivery('20240331', { A: 1 }))).files).toMatchObject([
    { outcome: 'loaded' },
    { outcome: 'loaded' },
  ]);
  expect(await home.query('SELECT CITY FROM silver.members')).toEqual([{ CITY: 'Salem' }]);
});

test('an undated file takes the given shard, and never the clock', async () => {
  const home = await openAcme();
  await expect(home.load({ ...JANUARY, 'extra.csv': claims({ X: 5 }) })).rejects.toThrow(
    'extra.csv has no delivery date',
  );
  const { files } = await home.load({}, { shard: '2024-01-31' });
  expect(files).toContainEqual(expect.objectContaining({ file: 'extra.csv', shard: '2024-01-31' }));
});

test('a delivery waits for its required file, and a stranger gets a warning', async () => {
  const home = await openAcme();
  await expect(home.load({ 'claims_20240131.csv': claims({ A: 10 }) })).rejects.toThrow('lacks its members file');
  expect(await home.silver()).toEqual([]);
  expect((await home.load({ ...JANUARY, 'notes.csv': 'x' })).warnings).toEqual([expect.stringContaining('notes.csv')]);
});

test('1% of rejects passes and marks the claim, and more fails the delivery, which status shows', async () => {
  const home = await openAcme();
  const good = claims(Object.fromEntries(Array.from({ length: 99 }, (_, index) => [`C${index}`, 1])));
  await home.run({ ...JANUARY, 'claims_20240131.csv': [...good, 'C0,M1,oops'] });
  expect(await home.query('SELECT partner_claim_id AS id FROM professional_claim WHERE incomplete')).toEqual([
    { id: 'C0' },
  ]);
  await expect(home.run({ ...FEBRUARY, 'claims_20240229.csv': [...good, 'X,M1,oops', 'Y,M1,oops'] })).rejects.toThrow(
    '2 of 101',
  );

  const status = await home.work((context) => statusOf(acme, {}, 10, context));
  expect(status).toMatchObject({
    deliveries: [
      { shard: '2024-02-29', inGold: false, files: [{ state: 'refused' }] },
      { shard: '2024-01-31', inGold: true, account: { loaded: 101, rejected: 1 } },
    ],
    runs: [
      { kind: 'load', state: 'failed', note: expect.stringContaining('2 of 101') },
      { kind: 'polish', state: 'done', note: 'Release 1 published.' },
      { kind: 'load', state: 'done' },
    ],
    releases: [{ release: 1, current: true, paid: { professional: '99.00' } }],
  });
  expect(JSON.stringify(status)).not.toContain('oops');
});
