/** The outline of the water on a grid of depths: its coast, its islands, and the open sides at the grid's edge. */
import type { DepthGrid } from '../../formats/depth-grid.js';
import type { Curve } from '../../geometry/curve.js';
import { signedArea } from '../../geometry/polygon.js';
import { along, difference, midpoint, type Point } from '../../geometry/predicates.js';
import { splineThrough } from '../../geometry/spline.js';
import type { Border } from '../domain.js';
import { OPEN_SIDES } from './basin-settings.js';

export const COAST = 'coast';
/** The coast keeps this share of a cell from the grid's points, so that it never touches itself there. */
const MARGIN = 0.03;

/** A point of the outline, and the boundary from there to the next. The water is on the left. */
interface Link {
  readonly point: Point;
  readonly name: string;
  readonly next: string;
}

/** Marching squares. A link starts at a point of the grid, or where the depth is zero between two. */
function linksOf({ x, y, depths }: DepthGrid): Map<string, Link> {
  const links = new Map<string, Link>();
  const isWet = (at: number): boolean => depths[at] > 0;
  const pointOf = (at: number): Point => [x[at % x.length], y[Math.floor(at / x.length)]];
  /** Each end is a wet point and a dry one, or the same wet point twice. */
  const link = ([wet, dry]: number[], to: number[], name: string): void => {
    const share = wet === dry ? 0 : Math.min(1 - MARGIN, Math.max(MARGIN, depths[wet] / (depths[wet] - depths[dry])));
    const point = along(pointOf(wet), difference(pointOf(dry), pointOf(wet)), share);
    links.set(`${[wet, dry]}`, { point, name, next: `${to}` });
  };
  for (let j = 0; j < y.length - 1; j++) {
    for (let i = 0; i < x.length - 1; i++) {
      const at = j * x.length + i;
      const ring = [at, at + 1, at + 1 + x.length, at + x.length];
      const isOpen = [j === 0, i === x.length - 2, j === y.length - 2, i === 0];
      ring.forEach((from, side) => {
        const to = ring[(side + 1) % 4];
        if (isOpen[side] && (isWet(from) || isWet(to)))
          link([isWet(from) ? from : to, from], [isWet(to) ? to : from, to], OPEN_SIDES[side]);
        if (!isWet(from) || isWet(to)) return;
        let first = side + 4;
        while (isWet(ring[(first - 1) % 4])) first--;
        link([from, to], [ring[first % 4], ring[(first - 1) % 4]], COAST);
      });
    }
  }
  return links;
}

/**
 * The quadratic B-spline of a polygon. It rounds each corner within that corner's own triangle, so unlike a spline through
 * the points, it cannot swing across a narrow strait. An open one ends at the polygon's ends.
 */
function rounded(points: readonly Point[], closed: boolean): Curve {
  const n = points.length;
  if (n === 2) return splineThrough(points, 'free');
  const spans = closed ? n : n - 2;
  const arcAt = (t: number): { u: number; start: Point; first: Point; bend: Point } => {
    const k = Math.max(0, Math.min(spans - 1, Math.floor(t * spans)));
    const [a, b, c] = [points[k], points[(k + 1) % n], points[(k + 2) % n]];
    const start = closed || k > 0 ? midpoint(a, b) : a;
    const first = difference(b, start);
    const second = difference(closed || k < spans - 1 ? midpoint(b, c) : c, b);
    return { u: t * spans - k, start, first, bend: difference(second, first) };
  };
  return {
    point(t) {
      const { u, start, first, bend } = arcAt(t);
      return along(along(start, first, 2 * u), bend, u * u);
    },
    tangent(t) {
      const { u, first, bend } = arcAt(t);
      return along([0, 0], along(first, bend, u), 2 * spans);
    },
    curvature(t) {
      const { u, first, bend } = arcAt(t);
      const [dx, dy] = along(first, bend, u);
      return (dx * bend[1] - dy * bend[0]) / (2 * Math.hypot(dx, dy) ** 3);
    },
  };
}

function borderOf(loop: readonly Link[]): Border {
  const points = loop.map(({ point }) => point);
  const outer = signedArea(points) > 0;
  const outline = outer ? points : points.toReversed();
  const starts = loop.flatMap(({ name }, k) => (name === loop.at(k - 1)?.name ? [] : [k]));
  const twice = [...points, ...points];
  const curves = starts.map((start, k) => {
    const run = twice.slice(start, (starts[k + 1] ?? starts[0] + loop.length) + 1);
    return rounded(loop[start].name === COAST ? run : [run[0], run[run.length - 1]], false);
  });
  const section =
    starts.length > 0
      ? { name: COAST, curves, curveNames: starts.map((start) => loop[start].name) }
      : { name: COAST, curves: [rounded(outline, true)] };
  return { section, outline, extent: Math.sqrt(Math.abs(signedArea(points))), outer, wall: true };
}

/** The borders of a grid with one body of water: its islands, and then its shore. */
export function bordersOf(grid: DepthGrid): Border[] {
  const links = linksOf(grid);
  const borders: Border[] = [];
  for (const start of links.keys()) {
    const loop: Link[] = [];
    for (let key = start, link = links.get(key); link; key = link.next, link = links.get(key)) {
      loop.push(link);
      links.delete(key);
    }
    borders.push(borderOf(loop));
  }
  return borders.sort((a, b) => Number(a.outer) - Number(b.outer));
}
