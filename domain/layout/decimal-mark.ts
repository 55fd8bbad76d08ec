/** Where it is `unclear`, a number that the two marks would read differently, such as 1.234, is rejected. */
export type DecimalMark = '.' | ',' | 'unclear';

const showsMark = (cell: string, mark: string, other: string): boolean =>
  new RegExp(`\\d[${mark}](\\d{1,2}|\\d{4,})\\D*$|\\d[${other}]\\d{3}[${mark}]\\d`).test(cell);

/** The mark that a sample of a file's numbers shows beyond doubt, else `otherwise`. */
export function decimalMarkOf(cells: readonly string[], otherwise: DecimalMark): DecimalMark {
  if (otherwise === '.' && !cells.some((cell) => cell.includes(','))) return '.';
  const commas = cells.filter((cell) => showsMark(cell, ',', '.')).length;
  const points = cells.filter((cell) => showsMark(cell, '.', ',')).length;
  if (commas > points) return points === 0 ? ',' : 'unclear';
  return points > 0 ? '.' : otherwise;
}
