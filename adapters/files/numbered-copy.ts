import { appendFile, writeFile } from 'node:fs/promises';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import { pathToRead } from '../warehouse/duckdb/database';
import { LF } from './bytes';
import { MAX_RECORD_BYTES } from './limits';

const { quoteText } = duckdbDialect;

export const fieldNames = (count: number): string[] => Array.from({ length: count }, (_, index) => `f${index}`);

/** Strict CSV, with nothing left to DuckDB's guessing. */
function csvScan(path: string, types: readonly string[], delimiter: string): string {
  const strict = `auto_detect = false, hive_partitioning = false, compression = 'none', quote = '"', escape = '"'`;
  // A copied record holds its text twice, and each quote in it twice again.
  const sizes = `max_line_size = ${5 * MAX_RECORD_BYTES}, buffer_size = ${16 * MAX_RECORD_BYTES}`;
  return `read_csv(${pathToRead(path)}, columns = {${types.join(', ')}}, delim = ${quoteText(delimiter)}, ${strict}, ${sizes}, header = false, new_line = '\\n')`;
}

/** A file's records in one strict form: number, fault, raw text, then the fields. Regular lines go in as bytes. */
export class NumberedCopy {
  private block = Buffer.allocUnsafe(1 << 16);
  private used = 0;
  private isEmpty = true;

  private constructor(
    private readonly path: string,
    private readonly delimiter: string,
    private readonly fieldCount: number,
  ) {}

  static async create(path: string, delimiter: string, fieldCount: number): Promise<NumberedCopy> {
    await writeFile(path, '', { mode: 0o600 });
    return new NumberedCopy(path, delimiter, fieldCount);
  }

  addLine(record: number, bytes: Buffer, start: number, end: number): void {
    this.makeRoom(end - start + 24);
    const { block } = this;
    let at = this.used;
    for (let rest = record; rest >= 1; rest /= 10) at++;
    for (let rest = record, digit = at; rest > 0; rest = Math.floor(rest / 10)) block[--digit] = 0x30 + (rest % 10);
    block[at] = block[at + 1] = block[at + 2] = this.delimiter.charCodeAt(0);
    at += 3 + bytes.copy(block, at + 3, start, end);
    block[at] = LF;
    this.used = at + 1;
  }

  /** Surplus fields are left out, and missing ones are empty. */
  addFields(record: number, fields: readonly (string | undefined)[], fault?: string, raw?: string): void {
    const cell = (text: string | undefined): string =>
      text ? `${this.delimiter}"${text.includes('"') ? text.replaceAll('"', '""') : text}"` : this.delimiter;
    let line = record + cell(fault) + cell(raw);
    for (let index = 0; index < this.fieldCount; index++) line += cell(fields[index]);
    this.makeRoom(line.length * 3 + 1);
    this.used += this.block.write(`${line}\n`, this.used);
  }

  async flush(): Promise<void> {
    await appendFile(this.path, this.block.subarray(0, this.used));
    this.used = 0;
  }

  /** SQL with `_record`, `_fault`, `_raw`, `f0`, `f1` and so on. */
  get source(): string {
    const texts = ['_fault', '_raw', ...fieldNames(this.fieldCount)];
    if (this.isEmpty) return `(SELECT 0 AS _record, ${texts.map((name) => `'' AS ${name}`).join(', ')} LIMIT 0)`;
    const types = ["_record: 'BIGINT'", ...texts.map((name) => `${name}: 'VARCHAR'`)];
    return csvScan(this.path, types, this.delimiter);
  }

  private makeRoom(bytes: number): void {
    this.isEmpty = false;
    if (this.used + bytes <= this.block.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.used + bytes));
    this.block.copy(larger, 0, 0, this.used);
    this.block = larger;
  }
}
