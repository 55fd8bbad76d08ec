import type { Dialect } from '../dialect';

function escape(text: string, quote: string): string {
  return Array.from(text, (character) => {
    if (character === quote || character === '\\') return `\\${character}`;
    return character < ' ' ? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}` : character;
  }).join('');
}

export const bigqueryDialect: Dialect = {
  name: 'bigquery',
  types: {
    text: 'STRING',
    integer: 'INT64',
    money: 'NUMERIC',
    decimal: 'NUMERIC',
    float: 'FLOAT64',
    date: 'DATE',
    timestamp: 'TIMESTAMP',
    boolean: 'BOOL',
  },
  functions: {
    addDays: 'DATE_ADD($1, INTERVAL $2 DAY)',
    addMonths: 'DATE_ADD($1, INTERVAL $2 MONTH)',
    antiJoin: 'WHERE NOT EXISTS (SELECT 1 FROM $1 WHERE $2)',
    daysBetween: 'DATE_DIFF($2, $1, DAY)',
    distinctAtLeast: 'COUNT(DISTINCT $1)',
    endOfMonth: 'LAST_DAY($1)',
    // NULLs are also sorted last, for emulators that overlook IGNORE NULLS here.
    firstBy: 'ARRAY_AGG($1 IGNORE NULLS ORDER BY ($1) IS NULL, $2 LIMIT 1)[SAFE_OFFSET(0)]',
    formatDate: 'FORMAT_DATE($2, $1)',
    hash: 'TO_HEX(MD5($1))',
    integerDivide: 'DIV($1, NULLIF($2, 0))',
    integers: '(SELECT n FROM UNNEST(GENERATE_ARRAY($1, $2)) AS n)',
    jsonText: 'JSON_VALUE($1, $2)',
    listOf: 'ARRAY_AGG($1 IGNORE NULLS ORDER BY $2)',
    matches: 'REGEXP_CONTAINS($1, $2)',
    modulo: 'MOD($1, NULLIF($2, 0))',
    monthsBetween: 'DATE_DIFF($2, $1, MONTH)',
    numberedCopies: '(SELECT __l.*, __n FROM $1 CROSS JOIN UNNEST(GENERATE_ARRAY(1, $2)) AS __n)',
    parseDate: 'SAFE.PARSE_DATE($2, $1)',
    parseTimestamp: 'SAFE.PARSE_TIMESTAMP($2, $1)',
    regexpExtract: "NULLIF(REGEXP_EXTRACT($1, $2), '')",
    regexpReplace: 'REGEXP_REPLACE($1, $2, $3)',
    roundToCents: 'ROUND(CAST($1 AS NUMERIC), 2)',
    semiJoin: 'WHERE EXISTS (SELECT 1 FROM $1 WHERE $2)',
    startOfMonth: 'DATE_TRUNC($1, MONTH)',
    struct: 'STRUCT($*)',
    structField: '$2 AS $1',
    // NUMERIC has nine places, whatever the kind.
    toPlaces: 'ROUND($1, $2)',
    tryCast: 'SAFE_CAST($1 AS $2)',
    tryTimestamp: 'SAFE_CAST($1 AS TIMESTAMP)',
    upper: "UPPER(REPLACE($1, 'ß', 'SS'))",
  },
  quoteIdentifier: (name) => `\`${escape(name, '`')}\``,
  // Google's client replaces {{projectId}} wherever it finds that in a request.
  quoteText: (text) => `'${escape(text, "'").replaceAll('{{', '{\\x7b')}'`,
};
