export interface Table {
  columns: string[];
  rows: (string | number)[][];
}

function cellText(value: string | number): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  // A spreadsheet runs text that begins like a formula, even when it is quoted. An apostrophe keeps it text.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A table as CSV, quoted as in RFC 4180. Numbers keep every digit; those that are not finite are left empty. */
export function writeCsv(table: Table): string {
  return [table.columns, ...table.rows].map((row) => `${row.map(cellText).join(',')}\n`).join('');
}
