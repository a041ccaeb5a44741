import { describePoint, inputError, type Notify } from '../errors.js';
import { findCorners, POLYGON_POINTS } from './corners.js';
import type { Curve } from './curve.js';
import { extentOf, farthestPair, findCrossings, outlineOf, signedArea } from './polygon.js';
import { difference, distance, dot, midpoint, type Point } from './predicates.js';
import { sidesOf } from './segment-tree.js';
import { type SplineEnds, splineThrough } from './spline.js';

/** A closed shape: smooth curves that run anticlockwise, each starting where the one before it ends. */
export interface Section {
  readonly name: string;
  readonly curves: Curve[];
  /** The boundary that each curve belongs to, where they do not all take the section's name. */
  readonly curveNames?: readonly string[];
}

/** The curves of some sections, the names of their boundaries, and each curve's place among those. */
export function boundariesOf(sections: readonly Section[]): { names: string[]; byCurve: Map<Curve, number> } {
  const named = sections.flatMap(({ name, curves, curveNames }) =>
    curves.map((curve, k) => ({ curve, name: curveNames?.[k] ?? name })),
  );
  const names = [...new Set(named.map(({ name }) => name))];
  return { names, byCurve: new Map(named.map(({ curve, name }) => [curve, names.indexOf(name)])) };
}

type Refuse = (cause: string, remedy: string) => never;

const ORDER = 'List the points in order, once round the outline, and correct any that is out of place';

/** Drops repeated points, and judges the gap between the last point and the first. */
function closeLoop(given: Point[], extent: number, refuse: Refuse, notify: Notify): Point[] {
  const points = [given[0]];
  for (const point of given) if (distance(point, points[points.length - 1]) > 1e-7 * extent) points.push(point);
  const last = points.length - 1;
  const lengths = sidesOf(points).map(({ from, to }) => distance(from, to));
  const gap = lengths[last];
  if (gap <= 1e-7 * extent) return points.slice(0, last);
  if (gap < 5e-5 * extent && gap < 0.3 * Math.min(lengths[0], lengths[last - 1])) {
    notify(`the ends are only ${gap.toPrecision(2)} apart, and were joined`);
    return [midpoint(points[0], points[last]), ...points.slice(1, last)];
  }
  const outlier = lengths.every((length, i) => i === last || gap > 2.5 * length);
  if (points.length > POLYGON_POINTS && gap > 0.3 * extent && outlier) {
    refuse(
      `the profile is open: it starts at ${describePoint(points[0])} and ends at ${describePoint(points[last])}`,
      'Give both surfaces, or repeat the first point at the end to close it with a straight line',
    );
  }
  return points;
}

/** Cuts off the sliver where two surfaces cross just short of an edge. Refuses any other crossing. */
function uncross(points: Point[], extent: number, refuse: Refuse, notify: Notify): Point[] {
  const edges = farthestPair(points);
  let loop = points;
  let mended: Point | undefined;
  for (let [crossing] = findCrossings([loop]); crossing; [crossing] = findCrossings([loop])) {
    const { at, sides } = crossing;
    const parts = [
      loop.slice(sides[0] + 1, sides[1] + 1),
      [...loop.slice(sides[1] + 1), ...loop.slice(0, sides[0] + 1)],
    ];
    const [sliver, body] = extentOf(parts[0]) < extentOf(parts[1]) ? parts : parts.reverse();
    const reach = sliver.reduce((most, point) => Math.max(most, distance(point, at)), 0);
    const atEdge = edges.some((edge) => distance(edge, at) < 0.05 * extent);
    if (!atEdge || reach > 0.05 * extent || Math.abs(signedArea([at, ...sliver])) > 1e-4 * extent ** 2) {
      refuse(`the outline crosses itself at ${describePoint(at)}`, ORDER);
    }
    mended = at;
    loop = [at, ...body.filter((point) => distance(point, at) > 0.1 * reach)];
  }
  if (mended) notify(`the surfaces cross at ${describePoint(mended)}; they were joined there, and the rest cut off`);
  return loop;
}

/** The decimal step to which the coordinates seem to be rounded. Round figures are taken to be good to 4 places. */
function roundingOf(points: Point[], extent: number): number {
  const coarsest = 10 ** Math.round(Math.log10(extent) - 4);
  const fits = (step: number) => (x: number) => Math.abs(x / step - Math.round(x / step)) < 1e-4;
  return [1, 0.1, 0.01].map((f) => f * coarsest).find((step) => points.flat().every(fits(step))) ?? 0;
}

/** Leaves out points so close together that they show only their rounding errors. The straightest go first. */
function thin(points: Point[], rounding: number): Point[] {
  const n = points.length;
  const offsets = points.map((point, i) => {
    const [before, after] = [points[(i + n - 1) % n], points[(i + 1) % n]];
    const crowded = Math.min(distance(point, before), distance(point, after)) < 15 * rounding;
    const between = dot(difference(before, point), difference(after, point)) < 0;
    const offset = Math.abs(signedArea([before, point, after]) * 2) / distance(before, after);
    return crowded && between && offset < 1.5 * rounding ? offset : Infinity;
  });
  const kept = points.filter((_, i) => !(offsets[i] < offsets[(i + n - 1) % n] && offsets[i] <= offsets[(i + 1) % n]));
  return kept.length === n || kept.length <= POLYGON_POINTS ? points : thin(kept, rounding);
}

function splineLoop(points: Point[], corners: number[], ends: SplineEnds): Curve[] {
  const twice = [...points, ...points];
  const run = (from: number, to: number): Point[] => twice.slice(from, to + 1);
  if (corners.length === 0) return [splineThrough(run(0, points.length), 'periodic')];
  return corners.map((from, k) => splineThrough(run(from, corners[k + 1] ?? corners[0] + points.length), ends));
}

/** The points of a file, checked, tidied and running anticlockwise. */
function loopThrough(
  points: Float64Array,
  place: string,
  notify: Notify,
): { loop: Point[]; rounding: number; refuse: Refuse } {
  const refuse: Refuse = (cause, remedy) => {
    throw inputError('invalid-geometry', place, cause, remedy);
  };
  const remark: Notify = (notice) => notify(`${place}: ${notice}`);
  const given = Array.from(
    { length: Math.ceil(points.length / 2) },
    (_, i): Point => [points[2 * i], points[2 * i + 1]],
  );
  const bad = given.findIndex((point) => !point.every(Number.isFinite));
  if (bad >= 0) refuse(`point ${bad + 1} is not a pair of finite numbers`, 'Correct or remove it');
  if (given.length < 3) refuse(`${given.length} points do not make a shape`, 'Give at least three');

  const extent = extentOf(given);
  const closed = closeLoop(given, extent, refuse, remark);
  const flat = (): never => refuse('the outline has no thickness', 'Give two distinct surfaces');
  if (closed.length < 3 || closed.every((point) => signedArea([...closed.slice(0, 2), point]) === 0)) flat();
  const rounding = roundingOf(given, extent);
  const loop = thin(uncross(closed, extent, refuse, remark), rounding);
  const area = signedArea(loop);
  if (Math.abs(area) < 1e-9 * extent ** 2) flat();
  if (area < 0) loop.reverse();
  return { loop, rounding, refuse };
}

/**
 * Splines x, y pairs that run once round a shape, from any point and in either direction. Corners are kept, and an
 * open trailing edge gets a straight base. `place` names the source in messages.
 */
export function sectionFromPoints(points: Float64Array, name: string, place: string, notify: Notify): Section {
  const { loop, rounding, refuse } = loopThrough(points, place, notify);
  const corners = findCorners(loop, rounding);
  let at = loop[0];
  for (const ends of ['free', 'chord'] as const) {
    const curves = splineLoop(loop, corners, ends);
    const [crossing] = findCrossings([outlineOf(curves)]);
    if (!crossing) return { name, curves };
    at = crossing.at;
  }
  return refuse(`a smooth curve through the points crosses itself at ${describePoint(at)}`, 'Give more points there');
}

/** As `sectionFromPoints`, but with a straight side from each point to the next. */
export function polygonFromPoints(points: Float64Array, name: string, place: string, notify: Notify): Section {
  const { loop } = loopThrough(points, place, notify);
  return { name, curves: splineLoop(loop, [...loop.keys()], 'free') };
}
