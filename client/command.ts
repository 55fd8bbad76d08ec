// What all commands share: their common flags, their output and how they are stopped.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type IsoDate, isIsoDate } from '../domain/dates';
import { millisecondsOf } from '../domain/duration';
import type { Json } from '../domain/objects';
import type { EngineName } from '../domain/pipeline/input';
import type { Settings } from '../workers/settings';
import { rowsAsText } from './text';

export interface CommonFlags {
  readonly home?: string;
  readonly config?: string;
  readonly engine?: EngineName;
  readonly memory?: string;
  readonly json?: boolean;
}

/** One run of a command. */
export interface Invocation {
  readonly flags: CommonFlags;
  readonly settings: Settings;
  /** Aborted by Ctrl-C or SIGTERM. */
  readonly signal: AbortSignal;
  /** Progress and notes, on standard error. */
  readonly say: (line: string) => void;
  /** The result, once, on standard output: `value` as JSON under `--json`, else the text. */
  readonly print: (value: unknown, text: string) => void;
}

/** Thrown after a command has printed a result that is a failure, so that it exits with 1 and says no more. */
export class ReportedFailure extends Error {}

export function addCommonOptions(program: Command): void {
  program
    .option('--home <folder>', 'where the warehouse is (default: BURNISH_HOME, or ./.burnish)')
    .option('--config <file>', 'your configuration (default: ./burnish.config.ts)')
    .addOption(new Option('--engine <name>', 'what moves the rows, by default duckdb').choices(['duckdb', 'bigquery']))
    .option('--memory <size>', "DuckDB's memory limit, such as 2GB (default: half of the machine's)")
    .option('--json', 'print the result as one JSON value');
}

/** Runs a command's work. The first Ctrl-C asks it to stop, and the second ends the process at once. */
export async function invoke(command: Command, work: (invocation: Invocation) => Promise<void>): Promise<void> {
  const flags = command.optsWithGlobals<CommonFlags>();
  const stopping = new AbortController();
  const stop = (): void => (stopping.signal.aborted ? process.exit(1) : stopping.abort());
  process.on('SIGINT', stop).on('SIGTERM', stop);
  try {
    const { resolveSettings } = await import('../workers/settings');
    await work({
      flags,
      settings: await resolveSettings(flags),
      signal: stopping.signal,
      say: (line) => process.stderr.write(`${line}\n`),
      print: (value, text) => process.stdout.write(`${flags.json ? JSON.stringify(value) : text}\n`),
    });
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
  }
}

/** A query's result. It may be large, so no text is made of it under `--json`. */
export function printRows({ flags, print }: Invocation, rows: readonly Readonly<Record<string, Json>>[]): void {
  print(rows, flags.json ? '' : rowsAsText(rows));
}

export function parseDate(text: string): IsoDate {
  if (!isIsoDate(text)) throw new InvalidArgumentError('Expected a date such as 2024-01-31.');
  return text;
}

export function parseCount(text: string): number {
  const digits = text.replace(/[_,]/g, '');
  if (!/^\d+$/.test(digits)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(digits);
}

/** Gives milliseconds. */
function parseDuration(text: string): number {
  const milliseconds = millisecondsOf(text);
  if (milliseconds === undefined) throw new InvalidArgumentError('Expected a length of time such as 30s or 5m.');
  return milliseconds;
}

export function durationOption(flags: string, description: string, usual: string): Option {
  return new Option(flags, description).argParser(parseDuration).default(parseDuration(usual), usual);
}

/** For a command that writes only to this machine, where `s3://x` would become a folder called `s3:`. */
export function parseFolder(text: string): string {
  if (text.includes('://')) throw new InvalidArgumentError('Expected a folder on this machine, and not a URL.');
  return text;
}

export function envOption(): Option {
  return new Option('--env <name>', "which of the partner's projects, by default production").choices([
    'production',
    'staging',
  ]);
}

/** The flags of a command that reads a partner's tables. */
export function withPlaceOptions(command: Command): Command {
  return command.addOption(envOption()).option('--project <name>', 'look in this project instead');
}

/** The flags of a command that runs a workflow. */
export function withRunOptions(command: Command): Command {
  return command
    .addOption(new Option('--detach', 'start the workflow, print its id and return').conflicts('direct'))
    .option('--direct', 'run the same steps without Temporal');
}
