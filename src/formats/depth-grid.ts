/** Grids of water depths: the ESRI ASCII grid, and tables of x, y and depth. */
import { describePoint, inputError, type Notify } from '../errors.js';
import { failAtLine, readNumberTable } from './number-table.js';
import { decodeText, excerpt } from './text.js';

/** Depths at the crossings of lines of constant x and y, both ascending. */
export interface DepthGrid {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Row by row from the lowest y, and positive under water. NaN is land of unknown height. */
  readonly depths: Float64Array;
}

export interface DepthOptions {
  /** Whether the values are depths (`down`) or heights (`up`). Left out, the file must make it plain. */
  readonly positive?: 'down' | 'up';
  readonly onNotice?: Notify;
}

const ESRI_KEY =
  /^[\s"]*(ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cellsize|d[xy]|nodata(?:_value)?)\b[\s",;=:]*(.*)/i;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** The ESRI format's mark for a missing value, unless its header gives another. Tables made from such grids keep it. */
const NO_DATA = -9999;
/** A table must fill at least this share of the crossings of its lines. Scattered points fill far less. */
const LEAST_FILL = 0.02;

function refuse(place: string, cause: string, remedy: string): never {
  throw inputError('invalid-file', place, cause, remedy);
}

/** Undefined for a word that is no number. */
function numberIn(word: string): number | undefined {
  const plain = word.replace(',', '.').replace(/d/i, 'e').replaceAll('\u2212', '-');
  if (/^[+-]?nan$/i.test(plain)) return Number.NaN;
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : undefined;
}

/** Commas part the words of a line, unless something else does and leaves them inside numbers. */
function wordsOf(line: string): string[] {
  const words = line.match(/"[^"]*"|[^\s;|"]+/g) ?? [];
  const commasPart = words.some((word) => word[0] !== '"' && /^,|,$|,.*[,.]|\..*,/.test(word));
  return (commasPart ? (line.match(/"[^"]*"|[^\s;|,"]+/g) ?? []) : words)
    .map((word) => word.replaceAll('"', '').trim())
    .filter(Boolean);
}

function readEsri(lines: readonly string[], place: string): DepthGrid {
  const header = new Map<string, number>();
  const values: number[] = [];
  lines.forEach((whole, index) => {
    const line = whole.split('#', 1)[0];
    const [, key, rest] = (values.length === 0 && ESRI_KEY.exec(line)) || [];
    if (!key && header.size === 0) return;
    const numbers = wordsOf(key ? rest.replace(/[\s,;]+$/, '') : line).map(
      (word) => numberIn(word) ?? failAtLine(place, index + 1, `${excerpt(word)} is not a number`, 'Correct it'),
    );
    if (!key) for (const value of numbers) values.push(value);
    else if (numbers.length !== 1) failAtLine(place, index + 1, `${key} needs one number`, 'Give one');
    else header.set(key.toLowerCase().replace('centre', 'center').replace('_value', ''), numbers[0]);
  });
  const given = (...keys: string[]): number =>
    keys.map((key) => header.get(key)).find(Number.isFinite) ??
    refuse(place, `the header has no ${keys[0]}`, 'Add that line');
  const [columns, rows] = [given('ncols'), given('nrows')];
  if (![columns, rows].every(Number.isInteger) || columns < 1 || values.length !== columns * rows) {
    const cause = `the header announces ${columns} by ${rows} values, but ${values.length} follow`;
    refuse(place, cause, 'Correct the header, or check that the file is complete');
  }
  const [x, y] = [columns, rows].map((count, axis) => {
    const name = 'xy'[axis];
    const step = given('cellsize', `d${name}`);
    if (step <= 0) refuse(place, `its cellsize is ${step}`, 'Give a positive one');
    // A value stands for the middle of its cell.
    const first = header.get(`${name}llcenter`) ?? given(`${name}llcorner`) + step / 2;
    return new Float64Array(count).map((_, k) => first + k * step);
  });
  const missing = Math.fround(header.get('nodata') ?? NO_DATA);
  const depths = new Float64Array(values.length).map((_, k) => {
    const value = values[(rows - 1 - Math.floor(k / columns)) * columns + (k % columns)];
    return Math.fround(value) === missing ? Number.NaN : value;
  });
  return { x, y, depths };
}

const COLUMN_NAMES = [/^(x|lon|east)/, /^(y|lat|north)/, /^(depth|bathy|z|elev|height|alt)/];

function readTable(bytes: Uint8Array, place: string, notify: Notify): DepthGrid & DepthOptions {
  const { header, rows } = readNumberTable(bytes, place, notify);
  const layout = 'Give an ESRI ASCII grid, or one "x y depth" per line for the points of a grid';
  const named = COLUMN_NAMES.map((name) => header.findIndex((own) => name.test(own)));
  const width = rows.reduce((most, { values }) => Math.max(most, values.length), 0);
  if (width < 3 || (width > 3 && named.includes(-1)))
    refuse(place, rows.length > 0 ? `it has ${width} columns, not named x, y and depth` : 'it has no numbers', layout);
  const [i, j, k] = named.includes(-1) ? (named[0] === 1 && named[1] === 0 ? [1, 0, 2] : [0, 1, 2]) : named;
  for (const { line, values, interruption } of rows) {
    if (!Number.isFinite(values[i] + values[j])) failAtLine(place, line, 'x or y is not a number', 'Mend the line');
    if (interruption)
      failAtLine(place, interruption.line, `${excerpt(interruption.text)} is no point`, 'Mend the line, or delete it');
  }
  const blank = rows.filter(({ values }) => Number.isNaN(values[k]));
  if (blank.length > 0)
    notify(`${place}: ${blank.length} depths are not numbers, first in line ${blank[0].line}; they were taken as land`);

  const [x, y] = [i, j].map((axis) => Float64Array.from(new Set(rows.map(({ values }) => values[axis]))).sort());
  if (rows.length < Math.max(LEAST_FILL * x.length * y.length, 1.5 * Math.max(x.length, y.length)))
    refuse(place, `its ${rows.length} points lie on no grid along x and y`, 'Interpolate them to one');
  const [columnOf, rowOf] = [x, y].map((axis) => new Map(Array.from(axis, (value, index) => [value, index])));
  const depths = new Float64Array(x.length * y.length).fill(Number.NaN);
  for (const { line, values } of rows) {
    const at = (rowOf.get(values[j]) as number) * x.length + (columnOf.get(values[i]) as number);
    if (!Number.isNaN(depths[at]) && depths[at] !== values[k])
      failAtLine(place, line, `${describePoint([values[i], values[j]])} has another depth already`, 'Keep one');
    if (values[k] !== NO_DATA) depths[at] = values[k] ?? Number.NaN;
  }
  const name = named[2] < 0 ? '' : header[k];
  return { x, y, depths, positive: /^depth/.test(name) ? 'down' : /^(elev|height|alt)/.test(name) ? 'up' : undefined };
}

/** Reads a grid of depths or heights. Values of one sign are all water, unless they are zero or named as heights. */
export function readDepthGrid(bytes: Uint8Array, place: string, options: DepthOptions = {}): DepthGrid {
  const lines = decodeText(bytes).replace('\x1a', '').split('\n');
  const isEsri = lines.slice(0, 50).some((line) => /^[\s"]*n(cols|rows)\b/i.test(line));
  const grid: DepthGrid & DepthOptions = isEsri
    ? readEsri(lines, place)
    : readTable(bytes, place, options.onNotice ?? (() => {}));
  const { x, y, depths } = grid;
  if (Math.min(x.length, y.length) < 2)
    refuse(place, `a grid of ${x.length} by ${y.length} points covers no area`, 'Give at least 2 by 2');
  const [above, below] = [1, -1].map((sign) => depths.some((value) => sign * value > 0));
  const positive = options.positive ?? (above && (below || grid.positive) ? grid.positive : below ? 'up' : 'down');
  if (!positive)
    refuse(
      place,
      'its values have both signs',
      'Give "positive: down" if they are depths, or "up" if they are heights',
    );
  return { x, y, depths: positive === 'up' ? depths.map((height) => -height) : depths };
}
