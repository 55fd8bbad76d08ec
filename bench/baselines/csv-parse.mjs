// What one would write by hand in Node: csv-parse reads each file, zod types each record, and nothing is stored.
import { createReadStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse';
import { z } from 'zod';
import { layouts } from '../../dist/partners/applecare/layouts.js';
import { matchFileName } from '../../dist/domain/layout/file-pattern.js';

const shaped = (shape) => z.string().regex(shape);
const number = shaped(/^(-?\d+(\.\d+)?)?$/).transform((text) => (text ? Number(text) : null));
const TYPES = {
  integer: number,
  money: number,
  decimal: number,
  date: shaped(/^(\d\d\/\d\d\/\d{4}|\d{8})?$/),
  boolean: shaped(/^[YN]?$/).transform((text) => text === 'Y'),
};

const [from] = process.argv.slice(2);
for (const name of readdirSync(from)) {
  const { columns } = Object.values(layouts).find(({ pattern }) => matchFileName(pattern, name));
  const schema = z.object(
    Object.fromEntries(Object.entries(columns).map(([column, { kind }]) => [column, TYPES[kind] ?? z.string()])),
  );
  for await (const record of createReadStream(join(from, name)).pipe(parse({ delimiter: '|', columns: true })))
    schema.parse(record);
}
