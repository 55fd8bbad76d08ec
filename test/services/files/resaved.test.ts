// Partners' files in the forms in which people, Windows, spreadsheets and scripts save them again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import writeXlsxFile from 'write-excel-file/node';
import { csvLine } from '../../../domain/csv';
import type { Layout } from '../../../domain/layout/layout';
import { generateAppleCare } from '../../../partners/applecare/generator';
import { layouts as applecare } from '../../../partners/applecare/layouts';
import { layouts as desynpuf } from '../../../partners/desynpuf/layouts';
import { read, work, zipOf } from '../../adapters/files/support';
import { describePublicData, writeFiles } from '../../support/folders';

type Table = string[][];
type Respell = (kind: string, spell: (cell: string) => string) => Table;
type Form = (table: Table, respell: Respell, kinds: string[]) => string | Buffer | Promise<Buffer>;

const csv = (table: Table) => table.map((row) => `${csvLine(row)}\r\n`).join('');
const joined = (table: Table, delimiter: string) => table.map((row) => `${row.join(delimiter)}\n`).join('');
const iso = (day: string) => day.replace(/^(\d\d)\/(\d\d)\/(\d{4})$/, '$3$1$2').replace(/^(\d{4})(\d\d)/, '$1-$2-');
const shown = (day: string, month: 'numeric' | 'long', year: 'numeric' | '2-digit' = 'numeric') =>
  new Date(iso(day)).toLocaleDateString('en-US', { timeZone: 'UTC', day: 'numeric', month, year });
const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD', currencySign: 'accounting' });
const asSpreadsheet = (cell: string) =>
  /^\d{12,}$/.test(cell) ? Number(cell).toExponential(5).toUpperCase() : /^\d+(\.\d+)?$/.test(cell) ? `${+cell}` : cell;

const parquet = (table: Table) =>
  work(async ({ database, scratch, signal }) => {
    const [from, to] = [join(writeFiles({ table: csv(table) }), 'table'), scratch.path('parquet')];
    await database.copy(`FROM read_csv('${from}', all_varchar = true, header = true)`, to, signal);
    return readFileSync(to);
  });

const SAME: Record<string, Form> = {
  "Excel's UTF-8 CSV": (table) => `\ufeff${csv(table)}`,
  "Excel's Unicode text": (table) => Buffer.from(`\ufeff${joined(table, '\t')}`, 'utf16le'),
  "PowerShell's Export-Csv": (table) => `#TYPE Object\r\n${table.map((row) => `"${row.join('","')}"\r\n`).join('')}`,
  'sqlcmd, padded and underlined': ([header, ...rows]) => {
    const padded = [header!, header!.map(() => '----'), ...rows].map((row) => row.map((cell) => cell.padEnd(24)));
    return `${joined(padded, '|')}\n(${rows.length} rows affected)\n`;
  },
  'a data frame with its index': (table) => csv(table.map((row, index) => [index ? `${index}` : '', ...row])),
  'two exports joined': (table) => `\ufeff${csv(table.slice(0, 9))}\ufeff${csv([table[0]!, ...table.slice(9)])}`,
  'codes guarded as formulas': (_, respell) => csv(respell('text', (cell) => `="${cell}"`)),
  'dates with a time': (_, respell) => csv(respell('date', (cell) => `${iso(cell)} 00:00:00.000`)),
  'dates in words': (_, respell) => csv(respell('date', (cell) => shown(cell, 'long'))),
  'accounting amounts': (_, respell) => csv(respell('money', (cell) => dollars.format(+cell))),
  'decimal commas': (table, _, kinds) =>
    joined(
      table.map((row) => row.map((cell, at) => (/money|decimal/.test(kinds[at]!) ? cell.replace('.', ',') : cell))),
      ';',
    ),
  gzip: (table) => gzipSync(csv(table)),
  'a zip from a Mac': (table) => zipOf({ 'a.csv': csv(table), '__MACOSX/._a.csv': 'x' }),
  'JSON Lines': ([header, ...rows]) =>
    rows
      .map((row) => JSON.stringify(Object.fromEntries(row.map((cell, at) => [header![at], cell || null]))))
      .join('\n'),
  Parquet: parquet,
  'a workbook with typed cells': ([header, ...rows], _, kinds) => {
    const typed = (cell: string, at: number) => {
      if (cell && kinds[at] === 'date') return { value: new Date(iso(cell)), format: 'm/d/yy' };
      return cell && /money|decimal|integer/.test(kinds[at]!) ? +cell : cell || null;
    };
    return writeXlsxFile([['Extract'], [], header!, ...rows.map((row) => row.map(typed))] as never).toBuffer();
  },
};

/** These lose something, so they must not load as if they were whole. */
const SPOILT: Record<string, [RegExp, Form]> = {
  'two-digit years': [/no century/, (_, respell) => csv(respell('date', (cell) => shown(cell, 'numeric', '2-digit')))],
  'codes taken for numbers': [/exponent|leading zeros/, (table) => csv(table.map((row) => row.map(asSpreadsheet)))],
};

function testForms(name: string, layout: Layout, original: () => string) {
  describe(name, () => {
    let clean: unknown;
    beforeAll(async () => (clean = (await read(original(), layout)).rows));

    const save = async (form: Form) => {
      const lines = original().trimEnd().split(/\r?\n/);
      const table = lines.map((line) => line.split(layout.delimiter ?? ','));
      const kinds = table[0]!.map((column) => layout.columns[column]!.kind);
      const respell: Respell = (kind, spell) =>
        table.map((row, index) => row.map((cell, at) => (index && cell && kinds[at] === kind ? spell(cell) : cell)));
      return read(await form(table, respell, kinds), layout);
    };

    test.each(Object.entries(SAME))('reads the same from %s', async (_, form) => {
      const { rows, rejects } = await save(form);
      expect(rejects).toEqual([]);
      expect(rows).toEqual(clean);
    });

    test.each(Object.entries(SPOILT))('says what is wrong with %s', async (_, [reason, form]) => {
      const { rejects, warnings } = await save(form);
      expect(rejects[0]?.reason ?? warnings[0]).toMatch(reason);
    });
  });
}

const pieces = [...generateAppleCare({ lines: 4000, seed: 1 })];
const firstLines = (text: string) => `${text.trimEnd().split('\n').slice(0, 120).join('\n')}\n`;
for (const name of ['members', 'pharmacy'] as const) {
  const text = pieces.flatMap(([file, piece]) => (file.startsWith(name) ? [piece] : [])).join('');
  testForms(`AppleCare's ${name}`, applecare[name], () => firstLines(text));
}

describePublicData('desynpuf', 'DE-SynPUF saved again', (folder) => {
  const sample = (name: string) => () =>
    firstLines(readFileSync(join(folder, `DE1_0_2008_to_2010_${name}_Sample_TestB.csv`), 'utf8'));
  testForms('inpatient claims', desynpuf.inpatient, sample('Inpatient_Claims'));
  testForms('drug events', desynpuf.drug_events, sample('Prescription_Drug_Events'));
});
