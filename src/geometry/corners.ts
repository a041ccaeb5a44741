import { difference, distance, type Point, turnAngle } from './predicates.js';

const DEGREE = Math.PI / 180;

/** So few points cannot describe a curve: they are a polygon's corners. */
export const POLYGON_POINTS = 8;

/**
 * Which points of a closed polygon are corners of the shape that it samples. The angle alone cannot tell, since a
 * coarse nose turns by more than many a true corner. But a smooth curve shares its turning with the neighbouring
 * points, and a corner does not. `rounding` is the step to which the coordinates were rounded.
 */
export function findCorners(points: readonly Point[], rounding: number): number[] {
  const n = points.length;
  const all = points.map((_, i) => i);
  if (n <= POLYGON_POINTS) return all;
  const wrap = (i: number): number => (i + n) % n;
  const turns = all.map((i) =>
    turnAngle(difference(points[i], points[wrap(i - 1)]), difference(points[wrap(i + 1)], points[i])),
  );
  const noise = all.map(
    (i) => rounding / distance(points[i], points[wrap(i - 1)]) + rounding / distance(points[i], points[wrap(i + 1)]),
  );
  const size = (i: number): number => Math.abs(turns[wrap(i)]);
  const corner = all.map(
    (i) => size(i) > 145 * DEGREE || (size(i) > 75 * DEGREE && Math.max(size(i - 1), size(i + 1)) > 75 * DEGREE),
  );

  /** Whether `count` points in a row turn far more than the two beside them. A blunt base is a row of two. */
  const standsOut = (first: number, count: number): boolean => {
    const row = Array.from({ length: count }, (_, k) => wrap(first + k));
    const least = Math.min(...row.map(size));
    if (row.some((i) => size(i) < Math.min(2 * noise[i], 60 * DEGREE))) return false;
    const beside = (i: number, inner: number): number => {
      if (corner[wrap(i)]) return 0;
      return turns[wrap(i)] * turns[inner] > 0 ? size(i) : size(i) / 3;
    };
    const flank = Math.max(beside(first - 1, row[0]), beside(first + count, row[count - 1]));
    // A thin airfoil's nose can turn by over a right angle at one point, beside 15° or so at the next.
    if (least > 25 * DEGREE) return least > (count === 1 && least > 90 * DEGREE ? 9 : 6) * flank;
    return count === 1 && least > 2 * DEGREE && least > 20 * flank;
  };
  // A corner no longer counts against its neighbours, so a second pass finds those next to one.
  for (const count of [1, 2, 3, 1]) {
    const rows = all.filter((first) => size(first) > 2 * DEGREE && standsOut(first, count));
    for (const first of rows) for (let k = 0; k < count; k++) corner[wrap(first + k)] = true;
  }
  return all.filter((i) => corner[i]);
}
