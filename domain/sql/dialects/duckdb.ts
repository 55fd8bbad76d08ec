import type { Dialect } from '../dialect';

export const duckdbDialect: Dialect = {
  name: 'duckdb',
  types: {
    text: 'VARCHAR',
    integer: 'BIGINT',
    money: 'DECIMAL(18,2)',
    decimal: 'DECIMAL(18,6)',
    float: 'DOUBLE',
    date: 'DATE',
    timestamp: 'TIMESTAMP',
    boolean: 'BOOLEAN',
  },
  functions: {
    addDays: '($1 + CAST($2 AS INTEGER))',
    addMonths: 'CAST($1 + to_months(CAST($2 AS INTEGER)) AS DATE)',
    antiJoin: 'ANTI JOIN $1 ON $2',
    daysBetween: "date_diff('day', $1, $2)",
    distinctAtLeast: 'coalesce(bit_count(bit_or(1::UBIGINT << ($1 & 63)::UBIGINT)), 0)',
    endOfMonth: 'last_day($1)',
    firstBy: 'arg_min($1, $2)',
    formatDate: 'strftime($1, $2)',
    hash: 'md5($1)',
    integerDivide: '($1 // nullif($2, 0))',
    integers: '(SELECT generate_series AS n FROM generate_series($1, $2))',
    jsonText: "TRY(CASE WHEN json_type($1, $2) NOT IN ('OBJECT', 'ARRAY') THEN json_extract_string($1, $2) END)",
    listOf: 'list($1 ORDER BY $2) FILTER (WHERE $1 IS NOT NULL)',
    matches: 'regexp_matches($1, $2)',
    modulo: '($1 % nullif($2, 0))',
    monthsBetween: "date_diff('month', $1, $2)",
    numberedCopies: '(SELECT *, unnest(generate_series(1, $2)) AS __n FROM $1)',
    // Alone, the words "epoch" and "infinity" would pass for dates in any format.
    parseDate: "CAST(try_strptime($1 || ' |', $2 || ' |') AS DATE)",
    parseTimestamp: "try_strptime($1 || ' |', $2 || ' |')",
    regexpExtract: "nullif(regexp_extract($1, $2, 1), '')",
    regexpReplace: "regexp_replace($1, $2, $3, 'g')",
    roundToCents: 'CAST(round(CAST($1 AS DECIMAL(38,9)), 2) AS DECIMAL(18,2))',
    semiJoin: 'SEMI JOIN $1 ON $2',
    startOfMonth: "CAST(date_trunc('month', $1) AS DATE)",
    struct: 'struct_pack($*)',
    structField: '$1 := $2',
    toPlaces: '$1',
    tryCast: 'TRY_CAST($1 AS $2)',
    // A cast straight to TIMESTAMP would drop the offset.
    tryTimestamp: 'CAST(TRY_CAST($1 AS TIMESTAMPTZ) AS TIMESTAMP)',
    upper: "upper(replace($1, 'ß', 'SS'))",
  },
  quoteIdentifier: (name) => `"${name.replaceAll('"', '""')}"`,
  quoteText(text) {
    const quoted = `'${text.replaceAll("'", "''")}'`;
    // A NUL would end the statement on its way into the library.
    return text.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted;
  },
};
