import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { column } from '../../../domain/layout/column';
import { read, zipOf } from './support';

const runs = (numRuns: number) => ({
  seed: Number(process.env.BURNISH_SEED ?? 4),
  numRuns: numRuns * Number(process.env.BURNISH_RUNS ?? 1),
});

const PIECES = [...'ab7 ,|;\t"\'\\é€😀#=+', '\n', '\r\n', '""'];
const cell = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(''));
const plainCell = fc.stringMatching(/^[ab7 ]{0,3}$/);

const tables = fc
  .tuple(fc.integer({ min: 1, max: 5 }), fc.constantFrom(cell, plainCell))
  .chain(([width, cells]) =>
    fc.array(fc.array(cells, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 8 }),
  );

const dialects = fc.record({
  delimiter: fc.constantFrom(',', '|', '\t', ';', '||'),
  ending: fc.constantFrom('\n', '\r\n'),
  quotesAll: fc.boolean(),
  hasFinalEnding: fc.boolean(),
  hasTitle: fc.boolean(),
  isReversed: fc.boolean(),
  encoding: fc.constantFrom('utf8', 'utf8 with a mark', 'utf16le', 'utf16be'),
  packing: fc.constantFrom('none', 'none', 'gzip', 'zip'),
});

test('a random table in a random dialect reads back the same', () =>
  fc.assert(
    fc.asyncProperty(tables, dialects, async (table, dialect) => {
      const { delimiter, ending, encoding, packing } = dialect;
      const names = table[0]!.map((_, index) => `COL_${index}`);
      // A row of empty cells is skipped, and ="a" is a spreadsheet's way to write a.
      const rows = table.filter(
        (row) => row.some((text) => text.trim()) && !row.some((text) => /^="[^"]*"$/.test(text)),
      );
      const field = (text: string) =>
        dialect.quotesAll || /["\r\n]/.test(text) || text.includes(delimiter[0]!)
          ? `"${text.replaceAll('"', '""')}"`
          : text;
      const lines = [names, ...rows].map((row) =>
        (dialect.isReversed ? row.toReversed() : row).map(field).join(delimiter),
      );
      // A record whose every line looks like a whole record is rejected on purpose, as an open quote.
      const isWhole = (line: string) => line === '' || line.split(delimiter).length === names.length;
      fc.pre(names.length === 1 || !lines.some((line) => line.includes('\n') && line.split(/\r?\n/).every(isWhole)));
      const text = [
        ...(dialect.hasTitle ? ['A title', ''] : []),
        ...lines,
        ...(dialect.hasFinalEnding ? [''] : []),
      ].join(ending);
      const encoded = Buffer.from(
        encoding === 'utf8' ? text : `\ufeff${text}`,
        encoding.startsWith('utf16') ? 'utf16le' : 'utf8',
      );
      const bytes = encoding === 'utf16be' ? encoded.swap16() : encoded;
      const file = packing === 'gzip' ? gzipSync(bytes) : packing === 'zip' ? await zipOf({ file: bytes }) : bytes;

      const columns = Object.fromEntries(names.map((name) => [name, column.text({ verbatim: true })]));
      const result = await read(file, {
        columns,
        delimiter: delimiter === '||' || names.length === 1 ? delimiter : ',',
      });
      expect(result.rows).toEqual(rows.map((row) => row.map((text) => text || null)));
    }),
    runs(60),
  ));

const STARTS = ['', 'A,B\n', 'A,B\r\n', '\xff\xfe', '\x1f\x8b\x08', 'PK\x03\x04', 'PAR1\x15', '{"A":'];
const noise = fc.oneof(
  fc.uint8Array({ maxLength: 200 }).map((bytes) => Buffer.from(bytes).toString('latin1')),
  fc
    .array(fc.constantFrom(...',,"\n\n\r \0\\1a}\xe9\x1f'), { maxLength: 60, size: 'max' })
    .map((pieces) => pieces.join('')),
);

test('random bytes are read with a full account, or refused in words of our own', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...STARTS),
      noise,
      fc.constantFrom(
        {},
        {},
        { header: false },
        { format: 'fixed-width' } as const,
        { format: 'postgres-copy' } as const,
      ),
      async (start, rest, settings) => {
        const columns = { A: column.text({ at: [1, 2] }), B: column.integer({ at: [3, 2] }) };
        const outcome = await read(Buffer.from(start + rest, 'latin1'), { columns, ...settings }).catch(
          (error) => error,
        );
        if (outcome.account)
          expect(outcome.rows.length + outcome.rejects.length + outcome.account.skipped).toBe(outcome.account.read);
        else
          expect(outcome).toMatchObject({
            name: 'InputError',
            message: expect.stringMatching(/^in\.txt(?!.*(DuckDB|accounted))/),
          });
      },
    ),
    runs(100),
  ));
