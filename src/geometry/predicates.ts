import { incircle, orient2d, orient3d } from 'robust-predicates';

export type Point = [x: number, y: number];

/** Twice the area of the triangle a, b, c: positive if it runs anticlockwise. The sign is exact. */
export function orientation(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  // The library's y axis points down.
  return orient2d(ax, ay, cx, cy, bx, by);
}

/** `orientation` of three nodes in an array of x, y pairs. */
export function nodeOrientation(xy: ArrayLike<number>, a: number, b: number, c: number): number {
  return orientation(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1]);
}

/** Whether a point lies strictly inside the circle through three anticlockwise nodes. The answer is exact. */
export function inCircle(xy: Float64Array, a: number, b: number, c: number, x: number, y: number): boolean {
  const ax = xy[2 * a] - x;
  const ay = xy[2 * a + 1] - y;
  const bx = xy[2 * b] - x;
  const by = xy[2 * b + 1] - y;
  const cx = xy[2 * c] - x;
  const cy = xy[2 * c + 1] - y;
  const aa = ax * ax + ay * ay;
  const bb = bx * bx + by * by;
  const cc = cx * cx + cy * cy;
  const excess = aa * (bx * cy - cx * by) + bb * (cx * ay - ax * cy) + cc * (ax * by - bx * ay);
  // The library allows for rounding 1.2e-15 of the sum of the terms' sizes, which these products bound.
  return Math.abs(excess) > 2e-15 * (aa * bb + bb * cc + cc * aa) ? excess > 0 : exactInCircle(xy, a, b, c, x, y);
}

/** Whether `before`, `across`, `after` and a point are the corners of an upright rectangle, in that order. */
function isRectangle(xy: Float64Array, before: number, across: number, after: number, x: number, y: number): boolean {
  const upright = xy[2 * before] === x ? before : after;
  const level = before + after - upright;
  return (
    xy[2 * upright] === x &&
    xy[2 * level + 1] === y &&
    xy[2 * across] === xy[2 * level] &&
    xy[2 * across + 1] === xy[2 * upright + 1]
  );
}

function exactInCircle(xy: Float64Array, a: number, b: number, c: number, x: number, y: number): boolean {
  // A lattice is full of these, and their corners lie on one circle, which would take long arithmetic to show.
  if (isRectangle(xy, a, b, c, x, y) || isRectangle(xy, b, c, a, x, y) || isRectangle(xy, c, a, b, x, y)) return false;
  return incircle(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1], x, y) > 0;
}

/**
 * Six times the volume of the tetrahedron a, b, c, d: positive if a, b, c run anticlockwise as seen from d, as in a
 * valid cell. The sign is exact.
 */
export function orientation3(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  c: ArrayLike<number>,
  d: ArrayLike<number>,
): number {
  // The library's axes are left-handed.
  return orient3d(a[0], a[1], a[2], c[0], c[1], c[2], b[0], b[1], b[2], d[0], d[1], d[2]);
}

/** `orientation3` of four nodes in an array of x, y, z triples. */
export function nodeOrientation3(xyz: ArrayLike<number>, a: number, b: number, c: number, d: number): number {
  const ax = xyz[3 * a];
  const ay = xyz[3 * a + 1];
  const az = xyz[3 * a + 2];
  const bx = xyz[3 * b] - ax;
  const by = xyz[3 * b + 1] - ay;
  const bz = xyz[3 * b + 2] - az;
  const cx = xyz[3 * c] - ax;
  const cy = xyz[3 * c + 1] - ay;
  const cz = xyz[3 * c + 2] - az;
  const dx = xyz[3 * d] - ax;
  const dy = xyz[3 * d + 1] - ay;
  const dz = xyz[3 * d + 2] - az;
  const volume = bx * (cy * dz - cz * dy) + by * (cz * dx - cx * dz) + bz * (cx * dy - cy * dx);
  // Rounding errs by less than 8e-16 of the sum of the terms' sizes (Shewchuk 1997), which this product bounds.
  const bound =
    (Math.abs(bx) + Math.abs(by) + Math.abs(bz)) *
    (Math.abs(cx) + Math.abs(cy) + Math.abs(cz)) *
    (Math.abs(dx) + Math.abs(dy) + Math.abs(dz));
  return Math.abs(volume) > 1e-15 * bound ? volume : exactOrientation3(xyz, 3 * a, 3 * b, 3 * c, 3 * d);
}

function exactOrientation3(x: ArrayLike<number>, a: number, b: number, c: number, d: number): number {
  // biome-ignore format: one point to a line
  return orient3d(
    x[a], x[a + 1], x[a + 2],
    x[c], x[c + 1], x[c + 2],
    x[b], x[b + 1], x[b + 2],
    x[d], x[d + 1], x[d + 2],
  );
}

export function nodeDistance(xy: ArrayLike<number>, a: number, b: number): number {
  return Math.sqrt((xy[2 * a] - xy[2 * b]) ** 2 + (xy[2 * a + 1] - xy[2 * b + 1]) ** 2);
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

export function difference(to: Point, from: Point): Point {
  return [to[0] - from[0], to[1] - from[1]];
}

/** The point `from + scale * direction`. */
export function along(from: Point, direction: Point, scale: number): Point {
  return [from[0] + scale * direction[0], from[1] + scale * direction[1]];
}

export function midpoint(a: Point, b: Point): Point {
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

/** The unit vector a quarter turn anticlockwise from `direction`. */
export function leftNormal([x, y]: Point): Point {
  const length = Math.sqrt(x * x + y * y);
  return [-y / length, x / length];
}

/** The angle from one direction to another, between -π and π, positive anticlockwise. */
export function turnAngle(from: Point, to: Point): number {
  return Math.atan2(from[0] * to[1] - from[1] * to[0], from[0] * to[0] + from[1] * to[1]);
}

export function unit([x, y]: Point): Point {
  const length = Math.sqrt(x * x + y * y);
  return [x / length, y / length];
}

export function dot(a: Point, b: Point): number {
  return a[0] * b[0] + a[1] * b[1];
}

/** Whether a polygon turns left at every corner. */
export function isConvex(corners: readonly Point[]): boolean {
  const n = corners.length;
  return corners.every((corner, k) => orientation(...corner, ...corners[(k + 1) % n], ...corners[(k + 2) % n]) > 0);
}
