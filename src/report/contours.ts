import { groupValues, type Lists } from '../linear/lists.js';
import { Segments } from './path.js';
import { type Sheet, triangulate } from './sheet.js';

export interface Contours {
  /** For each level, path data round the region at or above it. Filled in order, they leave no seams. */
  readonly regions: readonly string[];
  /** The line at the marked level. */
  readonly marked: string;
  /** Whether points had to be merged to keep the paths short. */
  readonly smoothed: boolean;
}

interface Triangles {
  readonly points: Float64Array;
  readonly values: Float64Array;
  readonly corners: Int32Array;
}

const MOST_SEGMENTS = 60_000;

const nextCorner = (k: number): number => (k % 3 === 2 ? k - 2 : k + 1);

/** Files each edge under its lower point, and complements it if it runs towards that. */
function fileEdges(corners: Int32Array, lower: Int32Array, higher: Int32Array): void {
  for (let k = 0; k < corners.length; k++) {
    const from = corners[k];
    const to = corners[nextCorner(k)];
    lower[k] = Math.min(from, to);
    higher[k] = from < to ? to : ~from;
  }
}

function unbalanced({ offsets, items }: Lists): number[] {
  const rim: number[] = [];
  const balance = new Int32Array(offsets.length);
  for (let point = 0; point + 1 < offsets.length; point++) {
    const end = offsets[point + 1];
    for (let k = offsets[point]; k < end; k++) balance[items[k] >= 0 ? items[k] : ~items[k]] += items[k] >= 0 ? 1 : -1;
    for (let k = offsets[point]; k < end; k++) {
      const other = items[k] >= 0 ? items[k] : ~items[k];
      for (let left = balance[other]; left !== 0; left -= Math.sign(left))
        rim.push(left > 0 ? point : other, left > 0 ? other : point);
      balance[other] = 0;
    }
  }
  return rim;
}

/** The directed edges, as pairs of points, that no edge running the other way cancels. */
function rimOf({ values, corners }: Triangles): number[] {
  const [lower, higher] = [new Int32Array(corners.length), new Int32Array(corners.length)];
  fileEdges(corners, lower, higher);
  return unbalanced(groupValues(values.length, lower, higher));
}

/** Merges the points in each square of side `grain` into one with their mean value. */
function cluster({ points, values, corners }: Triangles, grain: number): Triangles {
  const firstInSquare = new Map<number, number>();
  const leader = new Int32Array(values.length).fill(-1);
  const means = new Float64Array(values.length);
  const counts = new Int32Array(values.length);
  for (const point of corners) {
    if (leader[point] >= 0) continue;
    const square = Math.round(points[2 * point] / grain) * 2 ** 16 + Math.round(points[2 * point + 1] / grain);
    const first = firstInSquare.get(square) ?? point;
    if (first === point) firstInSquare.set(square, point);
    leader[point] = first;
    means[first] += (values[point] - means[first]) / ++counts[first];
  }
  const kept: number[] = [];
  for (let k = 0; k < corners.length; k += 3) {
    const a = leader[corners[k]];
    const b = leader[corners[k + 1]];
    const c = leader[corners[k + 2]];
    if (a !== b && b !== c && c !== a) kept.push(a, b, c);
  }
  return { points, values: means, corners: Int32Array.from(kept) };
}

/** Adds the piece of contour, or of rim, from where `level` crosses edge `a b` to where it crosses edge `c d`. */
function addPiece(
  to: Segments,
  { points, values }: Triangles,
  level: number,
  a: number,
  b: number,
  c: number,
  d: number,
): void {
  // The end below the level comes first, so that both triangles at an edge find the very same point.
  const s = a === b ? 0 : (level - values[a]) / (values[b] - values[a]);
  const t = c === d ? 0 : (level - values[c]) / (values[d] - values[c]);
  to.add(
    points[2 * a] + s * (points[2 * b] - points[2 * a]),
    points[2 * a + 1] + s * (points[2 * b + 1] - points[2 * a + 1]),
    points[2 * c] + t * (points[2 * d] - points[2 * c]),
    points[2 * c + 1] + t * (points[2 * d + 1] - points[2 * c + 1]),
  );
}

/** How many of some rising levels each value is at or above. */
function countLevels(values: Float64Array, levels: Float64Array): Uint8Array {
  const reached = new Uint8Array(values.length);
  // Neighbouring points are mostly alike, so each count starts from the last.
  for (let point = 0, count = 0; point < values.length; point++) {
    const value = values[point];
    while (count < levels.length && value >= levels[count]) count++;
    while (count > 0 && !(value >= levels[count - 1])) count--;
    reached[point] = count;
  }
  return reached;
}

/** The contour at each of some rising levels, or nothing if they take more segments than a picture may have. */
function traceLines(triangles: Triangles, levels: Float64Array): Segments[] | undefined {
  const { values, corners } = triangles;
  const lines = Array.from(levels, () => new Segments());
  const levelsReached = countLevels(values, levels);
  if (levels.length === 1 && !(levelsReached.includes(0) && levelsReached.includes(1))) return lines;
  let total = 0;
  for (let first = 0; first < corners.length; first += 3) {
    const a = levelsReached[corners[first]];
    const b = levelsReached[corners[first + 1]];
    const c = levelsReached[corners[first + 2]];
    if (a === b && b === c) continue;
    for (let level = Math.min(a, b, c); level < Math.max(a, b, c); level++) {
      let leaving = first;
      let entering = first;
      for (let k = first; k < first + 3; k++) {
        const startsAbove = levelsReached[corners[k]] > level;
        if (startsAbove === levelsReached[corners[nextCorner(k)]] > level) continue;
        if (startsAbove) leaving = k;
        else entering = k;
      }
      const line = lines[level];
      total -= line.count;
      addPiece(
        line,
        triangles,
        levels[level],
        corners[nextCorner(leaving)],
        corners[leaving],
        corners[entering],
        corners[nextCorner(entering)],
      );
      total += line.count;
    }
    if (total > MOST_SEGMENTS) return undefined;
  }
  return lines;
}

/** Closes a contour with the parts of the rim that are at or above its level. */
function closeRegion(line: Segments, triangles: Triangles, rim: readonly number[], level: number): void {
  for (let k = 0; k < rim.length; k += 2) {
    const from = rim[k];
    const to = rim[k + 1];
    const fromAbove = triangles.values[from] >= level;
    const toAbove = triangles.values[to] >= level;
    if (fromAbove || toAbove) addPiece(line, triangles, level, from, fromAbove ? from : to, to, toAbove ? to : from);
  }
}

/** Filled contours of a sheet at rising levels, and the line at one more. A level of -Infinity gives the outline. */
export function contour(sheet: Sheet, levels: readonly number[], markedLevel = Infinity): Contours {
  const exact: Triangles = { points: sheet.points, values: sheet.values, corners: triangulate(sheet) };
  for (let grain = 1; ; grain *= 2) {
    const triangles = grain === 1 ? exact : cluster(exact, 2 * grain);
    const lines = traceLines(triangles, new Float64Array(levels));
    const marked = lines && traceLines(triangles, Float64Array.of(markedLevel));
    if (!lines || !marked) continue;
    const rim = rimOf(triangles);
    let total = 0;
    for (let k = 0; k < lines.length && total <= MOST_SEGMENTS; k++) {
      closeRegion(lines[k], triangles, rim, levels[k]);
      total += lines[k].count;
    }
    if (total > MOST_SEGMENTS) continue;
    return { regions: lines.map((line) => line.takePath()), marked: marked[0].takePath(), smoothed: grain > 1 };
  }
}

/** Path data round all of a sheet's polygons, whatever their values. */
export function outlineOf(sheet: Sheet): string {
  return contour({ ...sheet, values: new Float64Array(sheet.values.length) }, [-Infinity]).regions[0];
}
