import type { Curve } from './curve.js';
import { along, difference, distance, orientation, type Point, turnAngle } from './predicates.js';
import { SegmentTree, sidesOf } from './segment-tree.js';

/** Parameters from 0 to 1 between which a curve is all but straight. A symmetric curve gets symmetric ones. */
export function sampleCurve(curve: Curve): number[] {
  const parameters = [0];
  const divide = (from: number, to: number, depth: number): void => {
    if (depth < 8 || (depth < 16 && Math.abs(turnAngle(curve.tangent(from), curve.tangent(to))) > 0.03)) {
      divide(from, (from + to) / 2, depth + 1);
      divide((from + to) / 2, to, depth + 1);
    } else parameters.push(to);
  };
  divide(0, 1, 0);
  return parameters;
}

/** A polygon that follows a closed loop of curves closely. */
export function outlineOf(curves: readonly Curve[]): Point[] {
  return curves.flatMap((curve) =>
    sampleCurve(curve)
      .slice(0, -1)
      .map((t) => curve.point(t)),
  );
}

/** Positive for an anticlockwise polygon. */
export function signedArea(polygon: readonly Point[]): number {
  return sidesOf(polygon).reduce((area, { from, to }) => area + orientation(...polygon[0], ...from, ...to) / 2, 0);
}

/** The two points that are farthest apart, found among the extremes in many directions. */
export function farthestPair(points: readonly Point[]): [Point, Point] {
  let pair: [Point, Point] = [points[0], points[0]];
  for (let k = 0; k < 32; k++) {
    const cos = Math.cos((Math.PI * k) / 32);
    const sin = Math.sin((Math.PI * k) / 32);
    let low = points[0];
    let high = low;
    for (const point of points) {
      if ((point[0] - low[0]) * cos + (point[1] - low[1]) * sin < 0) low = point;
      if ((point[0] - high[0]) * cos + (point[1] - high[1]) * sin > 0) high = point;
    }
    if (distance(low, high) > distance(...pair)) pair = [low, high];
  }
  return pair;
}

export function extentOf(points: readonly Point[]): number {
  return distance(...farthestPair(points));
}

export function nearestIndex(points: readonly Point[], to: Point): number {
  return points.reduce((best, point, i) => (distance(point, to) < distance(points[best], to) ? i : best), 0);
}

export function encloses(polygon: readonly Point[], point: Point): boolean {
  let inside = false;
  polygon.forEach((from, i) => {
    const to = polygon[(i + 1) % polygon.length];
    const rises = to[1] > point[1];
    if (from[1] > point[1] !== rises && orientation(...from, ...to, ...point) > 0 === rises) inside = !inside;
  });
  return inside;
}

/** Two sides that meet although they are not neighbours. Side `i` runs from point `i` to the next. */
export interface Crossing {
  readonly polygons: [number, number];
  readonly sides: [number, number];
  readonly at: Point;
}

/** Every place where closed polygons cross or touch themselves or each other. */
export function findCrossings(polygons: readonly (readonly Point[])[]): Crossing[] {
  const segments = polygons.flatMap(sidesOf);
  const owners = polygons.flatMap((points, polygon) => points.map((_, side) => ({ polygon, side })));
  const tree = new SegmentTree(segments);
  const found: Crossing[] = [];
  segments.forEach(({ from, to }, i) => {
    tree.crossings(from, to, (j, fraction) => {
      const a = owners[i];
      const b = owners[j];
      const adjacent = a.polygon === b.polygon && (j - i === 1 || j - i === polygons[a.polygon].length - 1);
      if (j <= i || adjacent) return;
      const at = along(from, difference(to, from), fraction);
      found.push({ polygons: [a.polygon, b.polygon], sides: [a.side, b.side], at });
    });
  });
  return found;
}
