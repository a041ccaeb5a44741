import { rounded } from './timing.js';

function cellText(value) {
  if (typeof value !== 'number') return value ?? '';
  if (Number.isNaN(value)) return '';
  return Number.isInteger(value) || Math.abs(value) >= 1000
    ? Math.round(value).toLocaleString('en')
    : `${rounded(value)}`;
}

/** Prints rows as Markdown, with their keys as headings. Fractions get three digits; empty columns are left out. */
export function printTable(title, rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))]
    .map((key) => [key, ...rows.map((row) => cellText(row[key]))])
    .filter(([, ...cells]) => cells.some(Boolean))
    .map(([key, ...cells]) => {
      const width = Math.max(3, key.length, ...cells.map((cell) => cell.length));
      return [key, '-'.repeat(width), ...cells].map((cell) => cell.padEnd(width));
    });
  const lines = (columns[0] ?? []).map((_, k) => `| ${columns.map((column) => column[k]).join(' | ')} |`);
  console.log(`${title}\n\n${lines.join('\n')}\n`);
}
