/** One record of a CSV file, as RFC 4180 has it. NULL is an empty field. */
export function csvLine(cells: readonly (string | null)[]): string {
  return cells
    .map((cell) => (cell !== null && /[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : (cell ?? '')))
    .join(',');
}
