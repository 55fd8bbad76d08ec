import { z } from 'zod';
import { UsageError } from './errors';
import { describeIssues } from './pipeline/input';

export interface BigQueryConfig {
  /** The Google Cloud project that runs and pays for the jobs, and holds what all partners share. */
  readonly project?: string;
  /**
   * The Google Cloud project of each of the partners' projects. Nothing is written to one that is not named here.
   *
   * @example { applecare: 'acme-claims', 'applecare-staging': 'acme-claims-test' }
   */
  readonly projects?: Readonly<Record<string, string>>;
  /** Of every dataset and job. By default `US`. */
  readonly location?: string;
  /** Put on every job and on new datasets. */
  readonly labels?: Readonly<Record<string, string>>;
  /** A query that would bill more bytes than this fails, at no charge. */
  readonly maximumBytesBilled?: number;
  /** How long the tables between silver and gold outlive their last use. By default 7. */
  readonly scratchDays?: number;
  /** Goes before every dataset's name, so that several homes can share a project. */
  readonly datasetPrefix?: string;
}

/** The warehouse's part of `burnish.config.ts`. */
export interface WarehouseConfig {
  readonly bigquery?: BigQueryConfig;
}

const projectId = z
  .string()
  .regex(/^([a-z][a-z0-9.-]*:)?[a-z][a-z0-9-]*$/, 'expected the id of a Google Cloud project');
const LABEL = /^\p{Ll}[\p{Ll}\p{N}_-]{0,62}=[\p{Ll}\p{N}_-]{0,63}$/u;

const settingsSchema = z.strictObject({
  project: projectId,
  projects: z.record(z.string(), projectId).default({}),
  location: z
    .string()
    .regex(/^[A-Za-z][A-Za-z0-9-]*$/, 'expected a location such as US or europe-west2')
    .default('US'),
  labels: z
    .record(z.string(), z.string())
    .refine(
      (labels) => Object.entries(labels).every(([key, value]) => LABEL.test(`${key}=${value}`)),
      'expected up to 63 lower-case letters, digits, - and _ in each key and value',
    )
    .default({}),
  maximumBytesBilled: z.int().positive().optional(),
  // A table is renewed when half its time is over, and the other half must outlast a run.
  scratchDays: z.int().min(2).default(7),
  datasetPrefix: z
    .string()
    .regex(/^([A-Za-z]\w*)?$/, 'expected letters, digits and _')
    .default(''),
});

export type BigQuerySettings = z.infer<typeof settingsSchema> & {
  /** The URL of an emulator, which takes the place of BigQuery. */
  readonly emulator?: string;
};

/** The project is never guessed from the credentials: patients' data goes only where somebody said that it should. */
export function bigQuerySettings(config: BigQueryConfig, emulator: string | undefined): BigQuerySettings {
  const project = config.project ?? (emulator === undefined ? undefined : 'burnish');
  if (project === undefined) {
    throw new UsageError(
      'BigQuery needs a Google Cloud project. Set bigquery.project in burnish.config.ts, or BURNISH_BIGQUERY_PROJECT.',
    );
  }
  const parsed = settingsSchema.safeParse({ ...config, project });
  if (!parsed.success) throw new UsageError(`The bigquery settings are wrong. ${describeIssues(parsed.error)}.`);
  return { ...parsed.data, emulator };
}
