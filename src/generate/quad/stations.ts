import type { Curve } from '../../geometry/curve.js';
import { along, difference, distance, leftNormal, type Point } from '../../geometry/predicates.js';
import { cornerTurns } from '../boundary.js';
import type { Border } from '../domain.js';
import type { Quadtree } from '../quadtree.js';

/** A place on a border where a node may go. A border's stations run with the flow on their left. */
export interface Station {
  readonly point: Point;
  /** The curve that goes on from here, and the parameter on it. */
  readonly curve: Curve;
  readonly t: number;
  /** Into the flow. At a corner it halves the flow's angle. */
  readonly normal: Point;
  /** Where curves meet, which must be a node: the turn, positive if the wall juts into the flow. */
  readonly turn: number | undefined;
  /** The tree's leaf here, and its size. */
  readonly leaf: number;
  readonly size: number;
}

/** Stations lie no farther apart than this share of the squares round them. */
const SPACING = 0.35;

export function stationsOn(border: Border, tree: Quadtree): Station[] {
  const { section, outer } = border;
  const turns = cornerTurns(border);
  const stations: Station[] = [];
  const stationAt = (curve: Curve, t: number, turn?: number): Station => {
    const point = curve.point(t);
    const tangent = curve.tangent(t);
    const [x, y] = leftNormal(outer ? tangent : difference([0, 0], tangent));
    const half = (turn ?? 0) / 2;
    const normal: Point = [x * Math.cos(half) - y * Math.sin(half), x * Math.sin(half) + y * Math.cos(half)];
    const leaf = tree.locate(...along(point, normal, 1e-3 * tree.sizeOf(tree.locate(...point))));
    return { point, curve, t, normal, turn, leaf, size: tree.sizeOf(leaf) };
  };
  // Halving the parameter gives a symmetric curve symmetric stations.
  const addBetween = (from: Station, to: Station): void => {
    const span = Math.abs(to.t - from.t);
    const apart = distance(from.point, to.point) > SPACING * Math.min(from.size, to.size);
    if (span < 1e-14 || !(apart || span > 1 / 4)) return;
    const middle = stationAt(from.curve, (from.t + to.t) / 2);
    addBetween(from, middle);
    stations.push(middle);
    addBetween(middle, to);
  };
  const count = section.curves.length;
  for (let step = 0; step < count; step++) {
    const k = outer ? step : count - 1 - step;
    const first = stationAt(section.curves[k], outer ? 0 : 1, turns[outer ? k : (k + 1) % count]);
    stations.push(first);
    addBetween(first, stationAt(first.curve, 1 - first.t));
  }
  return stations;
}
