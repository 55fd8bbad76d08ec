import { gzipSync } from 'node:zlib';
import { storeFor } from '../../../adapters/storage/store-for';
import { memberEntity } from '../../../domain/entities/built-in';
import { mockEvents } from '../../../domain/entities/mock-events';
import { openBigQuery, type TestBigQuery } from '../../support/bigquery';
import { replay } from '../../support/entities/events';
import { openEntityHome } from '../../support/entities/home';
import { startS3 } from '../../support/servers/s3';

jest.setTimeout(400_000);

let s3: Awaited<ReturnType<typeof startS3>>;
let bigquery: TestBigQuery;
beforeAll(async () => void ([s3, bigquery] = await Promise.all([startS3(), openBigQuery()])));
afterAll(() => Promise.all([s3?.stop(), bigquery?.stop()]));

test.each(['duckdb', 'bigquery'] as const)(
  'with the events and the home on S3, %s holds the entities',
  async (engine) => {
    const made = mockEvents({ entity: 'member', envelope: 'debezium', events: 70, keys: 20, seed: 1 });
    const events = Array.from(made, ({ value }) => `${value}\n`);
    const folder = `${s3.url}/${engine}`;
    const run = async (name: string, lines: string[], more: object) => {
      await (await storeFor(folder)).write(`${folder}/in/${name}.gz`, gzipSync(lines.join('')));
      const home = await openEntityHome({ ...bigquery.config, engine }, `${folder}/home`);
      return { ...home, counts: await home.cdc('member', `${folder}/in`, more) };
    };
    await run('1', events.slice(0, 60), { batchSize: 5 });
    const home = await run('2', [...events.slice(50), 'broken\n'], { to: ['member-index:applecare'] });

    const { entities } = await replay(events, memberEntity);
    expect(home.counts).toMatchObject({ applied: 10, stale: 10, errors: 1 });
    expect(await home.entities('member')).toEqual(entities);
    expect(await home.errors('member')).toMatchObject([{ raw_data: 'broken' }]);
    expect(await home.sql('SELECT count(date_of_birth) AS n FROM member_dimension')).toEqual([{ n: entities.length }]);
    if (engine === 'duckdb') return;
    const shown = 'SELECT count(date_of_birth) AS n, (SELECT count(*) FROM {entities.member_errors}) AS errors';
    expect(await bigquery.read(`${shown} FROM {entities.member_dimension}`)).toEqual([
      { n: entities.length, errors: 1 },
    ]);
    await bigquery.expectValidSql();
  },
);
