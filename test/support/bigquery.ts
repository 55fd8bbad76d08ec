import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { bigQuerySettings } from '../../domain/warehouse-config';
import { BUILT_IN_PARTNERS } from '../../partners';
import { checkStatements } from './bigquery-statements';
import { writeFiles } from './folders';
import { startBigQuery } from './servers/bigquery';
import { loadGoogleClientNatively } from './servers/google';
import { startProxy } from './servers/proxy';
import { startZetaSql } from './servers/zetasql';

/** With this set, the suites run in that Google Cloud project, with your credentials and at your cost. */
export const REAL_PROJECT = process.env.BURNISH_TEST_BIGQUERY_PROJECT || undefined;

/** BigQuery for one test: an emulator behind a proxy that notes each request, or datasets of its own in a real project. */
export async function openBigQuery({ emulated = !REAL_PROJECT } = {}) {
  const server = emulated ? await startBigQuery() : undefined;
  const proxy = server && (await startProxy(server.endpoint));
  const env = { ...server?.env, BIGQUERY_EMULATOR_HOST: proxy?.endpoint };
  if (proxy) Object.assign(process.env, env);
  else loadGoogleClientNatively();

  const project = emulated ? 'burnish' : REAL_PROJECT!;
  const datasetPrefix = emulated ? '' : `test_${randomBytes(4).toString('hex')}_`;
  const projects = Object.fromEntries(BUILT_IN_PARTNERS.map((partner) => [partner.projects.production, project]));
  const config = { engine: 'bigquery', bigquery: { project, projects, datasetPrefix } } as const;
  const { Api } = await import('../../adapters/warehouse/bigquery/api');
  const { Connection } = await import('../../adapters/warehouse/bigquery/connection');
  // Straight to the server, so that the test's own look at things meets no fault.
  const analyst = new Connection(bigQuerySettings(config.bigquery, server?.endpoint), new AbortController().signal);
  const idOf = (name: string) => {
    const [dataset, tableId] = name.split('.');
    return { projectId: project, datasetId: datasetPrefix + dataset, tableId };
  };

  return {
    config,
    proxy: proxy!,
    analyst,
    idOf,
    /** For a command. */
    options: { env, cwd: writeFiles({ 'burnish.config.mjs': `export default ${JSON.stringify(config)};` }) },
    /** Runs SQL as an analyst would. It names tables as {dataset.table}. */
    read: (sql: string) =>
      analyst.read(sql.replace(/\{(\w+\.\w+)\}/g, (_, name) => `\`${Object.values(idOf(name)).join('.')}\``)),
    definitionOf(name: string) {
      const { datasetId, tableId } = idOf(name);
      return new Api(analyst.settings).send({ project, path: `datasets/${datasetId}/tables/${tableId}` }, z.any());
    },
    listingOf: (dataset: string) =>
      new Api(analyst.settings).send({ project, path: `datasets/${datasetPrefix}${dataset}/tables` }, z.any()),
    /** Fails unless every statement sent so far is valid on BigQuery. A real project has judged them itself. */
    async expectValidSql() {
      if (!proxy) return;
      const zeta = await startZetaSql();
      expect(await checkStatements(zeta, proxy.requests).finally(zeta.stop)).toBeGreaterThan(0);
    },
    async stop() {
      if (server) return void (await Promise.all([proxy?.stop(), server.stop()]));
      const { BigQuery } = await import('@google-cloud/bigquery');
      const [datasets] = await new BigQuery({ projectId: project }).getDatasets();
      for (const dataset of datasets) if (dataset.id?.startsWith(datasetPrefix)) await dataset.delete({ force: true });
    },
  };
}

export type TestBigQuery = Awaited<ReturnType<typeof openBigQuery>>;
