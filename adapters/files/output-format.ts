import { UsageError } from '../../domain/errors';
import type { OutputFormat } from './write-table';

const FORMATS: readonly OutputFormat[] = ['parquet', 'csv', 'jsonl'];

/** The format that a file's name asks for. */
export function outputFormatOf(name: string): OutputFormat {
  const format = FORMATS.find((ending) => name.toLowerCase().endsWith(`.${ending}`));
  if (!format) throw new UsageError(`${name} must end in .parquet, .csv or .jsonl.`);
  return format;
}
