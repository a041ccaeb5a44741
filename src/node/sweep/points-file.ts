/** A sweep's points from a table: a row of case keys, and then a row for each point. */
import { createRequire } from 'node:module';
import { checkCaseSize } from '../../case/case-text.js';
import { type Axis, isCaseKey, tableAxis } from '../../case/sweep/points.js';
import { plainSigns, valueFrom } from '../../case/sweep/values.js';
import { inputError } from '../../errors.js';
import { decodeText, excerpt, singleLine } from '../../formats/text.js';
import { readBytes } from '../files.js';

interface Line {
  readonly number: number;
  readonly cells: readonly string[];
}

type Refuse = (line: number, cause: string, remedy: string) => never;

/** A spreadsheet's error, such as #N/A or #DIV/0!, is a cell and no comment. */
const COMMENT = /^[ \t]*("?#(?!(N\/A|[A-Z/0]+[!?]|#+"?[,;|\t]))|%|"?[Ss][Ee][Pp]=|```).*/gm;
const TITLE_LINES = 20;
const SEPARATORS = ['\t', ';', '|', ','];
/** A key's path. Only a boundary's or a body's name, further along, may hold spaces. */
const KEY = /^[a-z]\w*(\.[^.]+)*$/i;

function linesOf(text: string, separator: string, refuse: Refuse): Line[] {
  // Loaded here, so that it is no part of every command's start.
  const { parse }: typeof import('csv-parse/sync') = createRequire(import.meta.url)('csv-parse/sync');
  const lines: Line[] = [];
  const spaced = separator === ' ';
  try {
    parse(spaced ? text.replace(/^ +| +$/gm, '').replace(/ +/g, ' ') : text, {
      delimiter: separator,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      trim: !spaced,
      on_record(record: string[], { lines: number }) {
        const cells = record.map((cell) => cell.trim());
        if (cells.some(Boolean)) lines.push({ number, cells });
        return null;
      },
    });
  } catch (error) {
    const { lines: number = 1, message } = error as Error & { lines?: number };
    refuse(number, `this is not a table (${singleLine(message.slice(0, 100))})`, 'Check its quotes');
  }
  return lines;
}

/** The lines from the row of keys on. Titles may come before it, and comments anywhere. */
function tableOf(given: string, refuse: Refuse): { lines: Line[]; separator: string } {
  const declared = /^"?sep=(.)"?$/im.exec(given)?.[1];
  const text = given.replaceAll('\u00a0', ' ').replaceAll('\x1a', '').replace(COMMENT, '');
  const rows = text.split('\n');
  const split = (row: string, mark: string): string[] =>
    row
      .split(mark)
      .map((cell) =>
        cell
          .trim()
          .replace(/^"(.*)"$/, '$1')
          .trim(),
      )
      .filter(Boolean);
  const marksIn = (row: string): string[] =>
    declared ? [declared] : [...SEPARATORS.filter((own) => row.includes(own)), ' '];
  const filled = [...rows.keys()].filter((k) => /[^\s,;|"]/.test(rows[k]));
  const isHeading = (k: number): boolean => {
    const cells = split(rows[k], marksIn(rows[k])[0]);
    return cells.every((cell) => KEY.test(cell)) && 2 * cells.filter(isCaseKey).length >= cells.length;
  };
  const first = filled.slice(0, TITLE_LINES).find(isHeading) ?? filled[0];
  if (first === undefined)
    refuse(1, 'it is empty', 'Give a row of keys, such as flow.mach,flow.alpha, and a row for each point');
  const [mark] = marksIn(rows[first]);
  // One column has no separator, so its commas are decimal marks.
  const separator = mark === ' ' && split(rows[first], ' ').length === 1 ? '\t' : mark;
  return { lines: linesOf(rows.map((row, k) => (k < first ? '' : row)).join('\n'), separator, refuse), separator };
}

const grouped = (mark: string): RegExp => new RegExp(`^[+-]?[1-9]\\d{0,2}([${mark}]\\d{3})+$`);
const decimal = (mark: string): RegExp => new RegExp(`^[+-]?\\d*[${mark}]\\d+([de][+-]?\\d+)?$`, 'i');

/** Gives a cell's number with a decimal point and no separators. `1,250` is read as the rest of the table suggests. */
function numberReader(
  lines: readonly Line[],
  separator: string,
  refuse: Refuse,
): (cell: string, line: number) => string {
  const cells = lines.flatMap((line) => line.cells.map(plainSigns));
  const [points, commas] = ['.', ','].map((mark) =>
    cells.some((cell) => decimal(mark).test(cell) && !grouped(mark).test(cell)),
  );
  return (given, line) => {
    const cell = plainSigns(given);
    const [, whole, group, fraction] =
      /^([+-]?[1-9]\d{0,2}(?:([.,' \u202f\u2019])\d{3})(?:\2\d{3})*)([.,]\d+)?$/.exec(cell) ?? [];
    if (!whole || fraction?.[0] === group) return decimal(',').test(cell) ? cell.replace(',', '.') : given;
    const parts = whole.split(group);
    if (fraction || parts.length > 2 || !'.,'.includes(group))
      return parts.join('') + (fraction ?? '').replace(',', '.');
    const isDecimal = group === '.' ? points || !commas : commas || (!points && separator === ';');
    if (isDecimal) return parts.join('.');
    return refuse(
      line,
      `the "${group}" in ${cell} could mark decimals or thousands`,
      'Use a decimal point, and no separator',
    );
  };
}

export function readPointsFile(file: string): Axis {
  const refuse: Refuse = (line, cause, remedy) => {
    throw inputError('invalid-file', `${file}:${line}`, cause, remedy);
  };
  const bytes = readBytes(file);
  checkCaseSize(bytes.length, file);
  const { lines, separator } = tableOf(decodeText(bytes), refuse);
  const [heading, ...rows] = lines;
  const keys = heading.cells;
  const odd = keys.find((key) => key && !KEY.test(key));
  if (odd)
    refuse(
      heading.number,
      `${excerpt(odd)} is not a case key`,
      'Begin with a row of keys, such as flow.mach,flow.alpha',
    );
  const twice = keys.find((key, k) => key && keys.indexOf(key) < k);
  if (twice) refuse(heading.number, `the key ${excerpt(twice)} is given twice`, 'Remove one');
  if (rows.length === 0) refuse(heading.number, 'there is no point under the keys', 'Add a row for each point');
  const plainNumber = numberReader(rows, separator, refuse);
  const width = keys.findLastIndex(Boolean) + 1;
  const points = rows.map(({ number, cells }) => {
    if (cells.length < width || cells.some((cell, k) => cell && !keys[k])) {
      const remedy =
        separator === ',' && cells.length > width
          ? 'Use decimal points, or put such values in quotes'
          : 'Give a cell for each key';
      refuse(number, `it has ${cells.length} cells, but there are ${keys.filter(Boolean).length} keys`, remedy);
    }
    const read = (cell: string): unknown =>
      valueFrom(plainNumber(cell, number), (cause, remedy = 'Mend that cell') => refuse(number, cause, remedy));
    return Object.fromEntries(cells.flatMap((cell, k) => (cell ? [[keys[k], read(cell)]] : [])));
  });
  return tableAxis(points, (index) => `${file}:${rows[index].number}`);
}
