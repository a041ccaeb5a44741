import { Output } from './output.js';

export type Row = (string | number)[];

export interface Table<Rows extends Iterable<Row> = Row[]> {
  columns: string[];
  rows: Rows;
}

function cellText(value: string | number): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  // A spreadsheet runs text that begins like a formula, even when it is quoted. An apostrophe keeps it text.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function lineOf(row: Row): string {
  return `${row.map(cellText).join(',')}\n`;
}

/** A table as CSV, quoted as in RFC 4180. Numbers keep every digit; those that are not finite are left empty. */
export function writeCsv(table: Table): string {
  return [table.columns, ...table.rows].map(lineOf).join('');
}

/** The same for a long table, whose rows and lines need not all be held at once. */
export function csvPieces({ columns, rows }: Table<Iterable<Row>>): Uint8Array[] {
  const out = new Output();
  out.text(lineOf(columns));
  for (const row of rows) out.text(lineOf(row));
  return out.finishInPieces();
}
