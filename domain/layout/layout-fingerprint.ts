import { fingerprint } from '../fingerprint';
import { compile } from '../sql/compile';
import { duckdbDialect } from '../sql/dialects/duckdb';
import { table } from '../sql/relation';
import type { Layout } from './layout';

/** Changes whenever the layout would read a file differently. A converter is known by the SQL that it gives. */
export function layoutFingerprint(layout: Layout): string {
  const converters = Object.values(layout.columns).map(
    ({ convert }) =>
      convert &&
      compile(
        table('cells', { text: 'text' }).select(({ text }) => ({ text: convert(text) })),
        duckdbDialect,
        String,
      ),
  );
  return fingerprint(layout, converters);
}
