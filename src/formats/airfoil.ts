import { describePoint, inputError, type Notify } from '../errors.js';
import { failAtLine, type NumberTable, type Row, readNumberTable } from './number-table.js';
import { excerpt } from './text.js';

interface Point {
  readonly x: number;
  readonly y: number;
  readonly row: Row;
}

const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

/** Reads the x, y pairs of one section, once round it, in the file's own direction and with its repeated points. */
export function readAirfoil(
  bytes: Uint8Array,
  place: string,
  notify: Notify = () => {},
  mayBePerCent = true,
): Float64Array {
  const remark: Notify = (notice) => notify(`${place}: ${notice}`);
  const table = readNumberTable(bytes, place, notify);
  const rows = withoutDomainRow(table.rows, remark);
  const counts = lednicerCounts(rows, place);
  const points = pickColumns({ ...table, rows: counts ? rows.slice(1) : rows }, place, remark);
  refuseStrayPoint(points, place);

  const restart = secondSurface(points, counts, rows[0].line, place);
  points.forEach(({ row: { interruption } }, k) => {
    if (!interruption || k === 0 || k === restart || k === counts?.[0]) return;
    const cause = `the text ${excerpt(interruption.text)} interrupts the points`;
    failAtLine(place, interruption.line, cause, 'Keep one section in the file, and begin any remark with #');
  });
  if (restart > 0 && !counts) remark(`line ${points[restart].row.line} starts a second surface; the two were joined`);
  const round = [...points.slice(0, restart).reverse(), ...points.slice(restart)];
  const coordinates = Float64Array.from(round.flatMap(({ x, y }) => [x, y]));

  if (!mayBePerCent || !isPerCent(points, table.headerText)) return coordinates;
  remark('x runs from 0 to 100, so the coordinates were taken as per cent of chord and divided by 100');
  // Rounding gives the very numbers that the file would hold as fractions.
  return coordinates.map((value) => Number((value / 100).toPrecision(15)));
}

/** MSES and XFOIL files may give the limits of the domain before the points. */
function withoutDomainRow(rows: readonly Row[], notify: Notify): readonly Row[] {
  const limits = rows[0]?.values ?? [];
  const isDomain = limits.length >= 4 && limits[0] < limits[1] && limits[2] < limits[3];
  if (!isDomain || !rows.slice(1).every((row) => row.values.length === 2)) return rows;
  notify(`line ${rows[0].line} was taken as the limits of an MSES domain, and ignored`);
  return rows.slice(1);
}

function range(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** The Lednicer layout begins with the number of points on each surface: whole numbers, away from the section. */
function lednicerCounts(rows: readonly Row[], place: string): readonly number[] | undefined {
  if (rows.length < 4) return undefined;
  const [{ values: counts, line }, ...rest] = rows;
  if (counts.length !== 2 || !counts.every(Number.isInteger) || counts[0] < 2 || counts[1] < 0) return undefined;
  const ranges = [0, 1].map((axis) => range(rest.map((row) => row.values[axis])));
  const margin = (ranges[0][1] - ranges[0][0]) / 10;
  if (ranges.every(([low, high], axis) => counts[axis] > low - margin && counts[axis] < high + margin)) {
    const neighbours = [rest[0], rest[rest.length - 1]];
    const isNear = neighbours.some(({ values }) => Math.hypot(values[0] - counts[0], values[1] - counts[1]) < margin);
    if (isNear || counts[1] < 2 || counts[0] + counts[1] !== rest.length) return undefined;
  }
  if (counts[0] + counts[1] === rest.length) return counts;
  // A coarse polygon may well begin at a far corner with whole coordinates.
  if (rest.length < 8 && counts[1] < 2) return undefined;
  const cause = `this line announces ${counts[0]} + ${counts[1]} points, but ${rest.length} follow`;
  return failAtLine(place, line, cause, 'Correct the counts, or check that the file is complete');
}

/** Takes the columns that the header calls x and y (or z), or else the first two that can be coordinates. */
function pickColumns({ header, rows }: NumberTable, place: string, notify: Notify): Point[] {
  if (rows.length < 3) {
    const cause = `the file holds ${rows.length} points, too few for an airfoil`;
    throw inputError('invalid-file', place, cause, 'Give one "x y" pair per line, once round the section');
  }
  const width = rows[rows.length >> 1].values.length;
  const columns = Array.from({ length: width }, (_, column) => column);
  const numeric = columns.filter((c) => rows.filter((row) => Number.isFinite(row.values[c])).length > rows.length / 2);
  const varying = numeric.filter((c) => rows.some((row) => row.values[c] !== rows[0].values[c]));
  const named = (axis: string): number[] =>
    varying.filter((c) => header.length === width && new RegExp(`^${axis}($|[^a-z]|c$|coord)`).test(header[c]));
  let chosen = [named('x')[0], named('y')[0] ?? named('z')[0]];
  if (chosen.some((column) => column === undefined)) {
    const isCounter = (c: number): boolean => rows.every((row, k) => row.values[c] === rows[0].values[c] + k);
    const candidates = numeric.length > 2 ? varying.filter((c) => !isCounter(c)) : numeric;
    chosen = candidates.length >= 2 ? candidates : [0, 1];
    if (numeric.length > 2) notify(`columns ${chosen[0] + 1} and ${chosen[1] + 1} of ${width} were taken as x and y`);
  }
  return rows.map((row) => {
    const [x, y] = [row.values[chosen[0]], row.values[chosen[1]]];
    if (!Number.isFinite(x + y)) failAtLine(place, row.line, 'x or y is not a number', 'Mend the line, or delete it');
    if (width === 2 && Number.isFinite(row.values[2])) {
      failAtLine(place, row.line, 'this line has more numbers than the others', 'Give one "x y" pair per line');
    }
    if (x === 999 && y === 999) {
      failAtLine(place, row.line, '"999 999" starts another element', 'Give each element a file of its own');
    }
    return { x, y, row };
  });
}

/** A point in other units, or with a lost decimal point, lies further from the rest than they are wide. */
function refuseStrayPoint(points: readonly Point[], place: string): void {
  if (points.length < 8) return;
  const [xs, ys] = (['x', 'y'] as const).map((axis) => Float64Array.from(points, (point) => point[axis]).sort());
  const trim = points.length < 20 ? 1 : 2;
  const last = points.length - 1 - trim;
  const size = Math.max(xs[last] - xs[trim], ys[last] - ys[trim]);
  const stray = points.find(({ x, y }) => Math.max(xs[trim] - x, x - xs[last], ys[trim] - y, y - ys[last]) > 2 * size);
  if (!stray) return;
  const cause = `the point ${describePoint([stray.x, stray.y])} lies far from all the others`;
  failAtLine(place, stray.row.line, cause, 'Give it in the same units as the rest, or delete it');
}

/** Where the list leaps back to run along the other surface the same way; 0 if it goes round without a leap. */
function secondSurface(points: Point[], counts: readonly number[] | undefined, line: number, place: string): number {
  const step = (k: number): number => distance(points[k - 1], points[k]);
  const leapsBack = (k: number): boolean => k < points.length - 1 && distance(points[0], points[k]) < step(k) / 5;
  let longest = 1;
  for (let k = 2; k < points.length; k++) if (step(k) > step(longest)) longest = k;
  const endsMeet = distance(points[longest - 1], points[points.length - 1]) < step(longest) / 5;
  const found = leapsBack(longest) && endsMeet ? longest : 0;
  if (!counts) return found;
  if (found > 0 && found !== counts[0]) {
    const cause = `this line gives the first surface ${counts[0]} points, but it has ${found}`;
    failAtLine(place, line, cause, 'Correct the counts');
  }
  return leapsBack(counts[0]) ? counts[0] : 0;
}

/** Per cent of chord is plain only when x spans 0 to 100 and the header names no unit of length. */
function isPerCent(points: readonly Point[], header: string): boolean {
  const [low, high] = range(points.map(({ x }) => x));
  return Math.abs(low) <= 0.5 && Math.abs(high - 100) <= 0.5 && !/\bx[\s_([]+(mm|cm|m|in|ft)\b/i.test(header);
}
