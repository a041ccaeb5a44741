import { orient2d } from 'robust-predicates';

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
