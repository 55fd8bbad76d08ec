import type { Schema } from '../../../domain/sql/kinds';
import type { BigQuerySettings } from '../../../domain/warehouse-config';
import type { ResultRow } from '../engine';
import { Api } from './api';
import { Jobs } from './jobs';
import { Tables } from './tables';
import { rowsOf } from './values';

/** One attempt's hold on BigQuery. Its signal cancels whatever job is running. */
export class Connection {
  readonly jobs: Jobs;
  readonly tables: Tables;

  constructor(
    readonly settings: BigQuerySettings,
    signal: AbortSignal,
  ) {
    const api = new Api(settings);
    this.jobs = new Jobs(api, signal);
    this.tables = new Tables(api, signal);
  }

  async read(sql: string, columns?: Schema): Promise<ResultRow[]> {
    const pages: ResultRow[][] = [];
    for await (const page of this.jobs.pages(sql)) pages.push(rowsOf(page, columns));
    return pages.flat();
  }
}
