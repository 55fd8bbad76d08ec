// What a sample of a column says of its codes where no single cell proves anything, and so only warns.
import type { Column } from './column';

/** Codes whose name gives their length, and the lengths that they have after losing leading zeros. */
const SHORTENED: readonly (readonly [name: RegExp, value: RegExp])[] = [
  [/(^|_)(zip5?|(zip|postal)_?(code|cd))$/i, /^[1-9](\d{2,3}|\d{6,7})$/],
  [/(^|_)(ssn|tin|ein|tax_?(id|num))(_\d+)?$/i, /^[1-9]\d{5,7}$/],
  [/(^|_)ndc(_?(code|cd))?$/i, /^[1-9]\d{5,8}$/],
];

const ENOUGH_CELLS = 5;

export function codeWarning(name: string, column: Column, sample: readonly string[]): string | undefined {
  if (column.kind !== 'text' || column.verbatim || column.convert) return undefined;
  const cells = sample.map((cell) => cell.trim()).filter((cell) => cell !== '');
  if (cells.length >= ENOUGH_CELLS && cells.every((cell) => /^\d+\.0$/.test(cell))) {
    return `the codes in ${name} all end in .0, as if a script had saved them as numbers.`;
  }
  const grouped = cells.filter((cell) => /^[1-9]\d{0,2}([,.\s]\d{3})+$/.test(cell));
  if (grouped.length >= ENOUGH_CELLS && !cells.some((cell) => /^\d+$/.test(cell) && Number(cell) >= 1000)) {
    return `the codes in ${name} have thousands separators, as if a spreadsheet had shown them as numbers.`;
  }
  const shortened = column.minDigits === undefined && SHORTENED.find(([pattern]) => pattern.test(name))?.[1];
  if (!shortened || !cells.some((cell) => shortened.test(cell))) return undefined;
  return `some codes in ${name} are short, and may have lost leading zeros. The column's minDigits would reject them.`;
}
