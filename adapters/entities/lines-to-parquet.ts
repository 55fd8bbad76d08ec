import { open } from 'node:fs/promises';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import { type Database, pathToRead } from '../warehouse/duckdb/database';
import type { Attempt } from '../warehouse/engine';

const BUFFER_BYTES = 4 << 20;

/** Writes tab-separated lines as a Parquet file. Their cells are numbers and JSON, which has no bare tab or line end. */
export async function linesToParquet(
  lines: Iterable<string>,
  columns: Readonly<Record<string, 'text' | 'integer'>>,
  database: Database,
  { scratch, signal }: Attempt,
): Promise<string> {
  const [text, parquet] = [scratch.path('tsv'), scratch.path('parquet')];
  const file = await open(text, 'w', 0o600);
  let [buffer, filled] = [Buffer.allocUnsafe(BUFFER_BYTES), 0];
  try {
    for (const line of lines) {
      const most = line.length * 3 + 1;
      if (filled + most > buffer.length) {
        await file.writeFile(buffer.subarray(0, filled));
        if (most > buffer.length) buffer = Buffer.allocUnsafe(most);
        filled = 0;
      }
      filled += buffer.write(line, filled);
      buffer[filled++] = 10;
    }
    await file.writeFile(buffer.subarray(0, filled));
  } finally {
    await file.close();
  }
  const types = Object.entries(columns).map(([name, type]) => `'${name}': '${duckdbDialect.types[type]}'`);
  const options = `delim = '\t', quote = '', escape = '', header = false, auto_detect = false, hive_partitioning = false`;
  const sizes = `max_line_size = ${buffer.length}, buffer_size = ${buffer.length * 2}`;
  const query = `SELECT * FROM read_csv(${pathToRead(text)}, ${options}, ${sizes}, columns = {${types.join(', ')}})`;
  await database.copy(query, parquet, signal);
  return parquet;
}
