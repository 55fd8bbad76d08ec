// The floor: DuckDB copies each file of a drop to Parquet as text, and does nothing else.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';

const [from, to, memory] = process.argv.slice(2);
const instance = await DuckDBInstance.create(':memory:', {
  memory_limit: memory,
  autoinstall_known_extensions: 'false',
});
const connection = await instance.connect();
for (const name of readdirSync(from)) {
  const scan = `read_csv($from, delim = '|', header = true, all_varchar = true)`;
  await connection.run(`COPY (FROM ${scan}) TO '${join(to, name).replaceAll("'", "''")}.parquet'`, {
    from: join(from, name),
  });
}
