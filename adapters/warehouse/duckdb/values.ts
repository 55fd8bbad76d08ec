import { type DuckDBValueConverter, type Json, JsonDuckDBValueConverter } from '@duckdb/node-api';

/** As DuckDB's own JSON form, except that a whole number is a number wherever JavaScript can hold it. */
export const toJson: DuckDBValueConverter<Json> = (value, type) => {
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  return JsonDuckDBValueConverter(value, type, toJson);
};
