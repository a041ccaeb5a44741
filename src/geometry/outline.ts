import { describePoint, inputError } from '../errors.js';
import { findCorners, POLYGON_POINTS } from './corners.js';
import { extentOf, findCrossings, signedArea } from './polygon.js';
import { distance, type Point } from './predicates.js';
import type { Section } from './section.js';
import { splineThrough } from './spline.js';

interface Piece {
  readonly name: string;
  readonly points: readonly Point[];
}

/** Points nearer than this share of the whole outline's extent are one. */
const SAME_POINT = 1e-7;

const reversed = ({ name, points }: Piece): Piece => ({ name, points: points.toReversed() });
const endOf = ({ points }: Piece): Point => points[points.length - 1];
const loopOf = (pieces: readonly Piece[]): Point[] => pieces.flatMap(({ points }) => points.slice(0, -1));

function refuse(place: string, cause: string, remedy: string): never {
  throw inputError('invalid-geometry', place, cause, remedy);
}

/** The pieces end to end, each turned round if need be. */
function chained([first, ...others]: readonly Piece[], gap: number, place: string): Piece[] {
  const chain = [first];
  for (let rest = others; ; ) {
    const last = chain[chain.length - 1];
    const meets = (point: Point): boolean => distance(point, endOf(last)) <= gap;
    if (meets(first.points[0])) {
      if (rest.length === 0) return chain;
      refuse(`${place}.${rest[0].name}`, 'the outline closes without it', 'Remove it, or give a body as an airfoil');
    }
    const next = rest.find((piece) => meets(piece.points[0]) || meets(endOf(piece)));
    if (!next) {
      const cause = `it ends at ${describePoint(endOf(last))}, where no other piece begins`;
      refuse(`${place}.${last.name}`, cause, 'Make the pieces meet end to end, once round the flow');
    }
    chain.push(meets(next.points[0]) ? next : reversed(next));
    rest = rest.filter((piece) => piece !== next);
  }
}

/**
 * The border of a channel, from named runs of points that meet end to end, in any order and direction. A short run is
 * joined by straight lines, and a long one by a spline that keeps its corners.
 */
export function sectionFromPieces(given: Readonly<Record<string, readonly Point[]>>, place: string): Section {
  const all = Object.values(given).flat();
  if (all.length === 0) refuse(place, 'it is empty', 'Give each boundary its name and its points');
  const extent = extentOf(all);
  const gap = SAME_POINT * extent;
  const distinct = Object.entries(given).map(([name, listed]) => {
    const points = listed.filter((point, k) => k === 0 || distance(point, listed[k - 1]) > gap);
    if (points.length < 2) refuse(`${place}.${name}`, 'it has no length', 'Give two distinct points or more');
    return { name, points };
  });
  let pieces = chained(distinct, gap, place);
  const [crossing] = findCrossings([loopOf(pieces)]);
  if (crossing) refuse(place, `it crosses itself at ${describePoint(crossing.at)}`, 'Correct the points there');
  const area = signedArea(loopOf(pieces));
  if (Math.abs(area) < 1e-9 * extent ** 2) refuse(place, 'it encloses no area', 'Give a border round the flow');
  if (area < 0) pieces = pieces.map(reversed).reverse();

  const loop = loopOf(pieces);
  const corners = new Set(findCorners(loop, 0));
  let start = 0;
  const runs = pieces.flatMap(({ name, points }) => {
    const first = start;
    start += points.length - 1;
    const breaks = points
      .map((_, k) => first + k)
      .filter((k) => k === first || k === start || points.length <= POLYGON_POINTS || corners.has(k));
    const closed = [...loop, loop[0]];
    return breaks.slice(1).map((to, k) => ({ name, curve: splineThrough(closed.slice(breaks[k], to + 1), 'free') }));
  });
  return { name: 'outline', curves: runs.map(({ curve }) => curve), curveNames: runs.map(({ name }) => name) };
}
