/** Boundary nodes from the tree's own, by the stretching of Hu, Greaves and Wu (2002), section 2.3.1. */
import { describePoint } from '../../errors.js';
import type { Curve } from '../../geometry/curve.js';
import { findCrossings } from '../../geometry/polygon.js';
import { difference, distance, dot, leftNormal, type Point } from '../../geometry/predicates.js';
import type { BoundaryLoop } from '../boundary.js';
import { type Border, refuseGeometry } from '../domain.js';
import { balance } from './balance.js';
import { nodeSizes } from './enclosing.js';
import { TreeSearch } from './search.js';
import type { TriTree } from './tree.js';

/**
 * Equation 7: a cut cell is kept, and its nodes in the body are drawn out to the wall, if they are less than 0.423 of
 * its height deep. Otherwise it goes, and its node in the flow is drawn in. These are the two reaches, in edges.
 */
const OUTWARDS = Math.sqrt(3) / 2 - 0.5;
export const INWARDS = 0.5;
/** Wall edges are kept between these lengths, in the tree's edges there. */
const SHORTEST = 0.6;
const LONGEST = 1.4;
/** From a corner, this many edges have just the tree's size, so that the two sides of a trailing edge match. */
const MATCHED = 2;
const MOST_RETRIES = 12;

/** Points along a curve, less than half a cell apart. `counts` has the way to each, in cells. */
interface Trace {
  readonly parameters: number[];
  readonly counts: number[];
  /** The ways to the feet of the nodes that are drawn to the curve. */
  readonly feet: number[];
}

function trace(curve: Curve, flowOnLeft: boolean, search: TreeSearch, sizes: Float64Array): Trace {
  const { tree } = search;
  const [parameters, counts] = [[0], [0]];
  const feet: { count: number; gap: number; drawn: boolean }[] = [];
  const lastFoot = new Map<number, (typeof feet)[number]>();
  const project = (node: number, a: Point, b: Point, size: number): void => {
    const [x, y] = tree.nodes.point(node);
    const [side, arm] = [difference(b, a), difference([x, y], a)];
    const share = Math.min(1, Math.max(0, dot(arm, side) / dot(side, side)));
    const gap = Math.hypot(arm[0] - share * side[0], arm[1] - share * side[1]);
    const inFlow = dot(arm, leftNormal(side)) > 0 === flowOnLeft;
    const count = (counts.at(-1) as number) + (share * distance(a, b)) / size;
    const foot = { count, gap, drawn: gap < (inFlow ? INWARDS : OUTWARDS) * sizes[node] };
    const before = lastFoot.get(node);
    // A node in a thin body has a foot on each side.
    if (!before || count > before.count + 2) lastFoot.set(node, feet[feet.push(foot) - 1]);
    else if (gap < before.gap) Object.assign(before, foot);
  };
  const follow = (from: number, a: Point, to: number, b: Point): void => {
    const t = (from + to) / 2;
    const middle = curve.point(t);
    const leaf = search.locate(middle);
    const size = tree.cornersOf(leaf).reduce((sum, node, k) => sum + search.weights[k] * sizes[node], 0);
    const count = (distance(a, middle) + distance(middle, b)) / size;
    if (count > 0.4 || to - from > 1 / 16) {
      follow(from, a, t, middle);
      follow(t, middle, to, b);
      return;
    }
    for (const node of tree.cornersOf(leaf)) project(node, a, b, size);
    parameters.push(to);
    counts.push((counts.at(-1) as number) + count);
  };
  follow(0, curve.point(0), 1, curve.point(1));
  return { parameters, counts, feet: feet.flatMap(({ count, drawn }) => (drawn ? [count] : [])).sort((a, b) => a - b) };
}

const evenly = (from: number, to: number, edges: number): number[] =>
  Array.from({ length: edges }, (_, k) => from + ((to - from) * k) / edges);

/** Joins feet that crowd, fills the gaps, and evens them out a little. The two ends stay, and the last is left off. */
function spaced(from: number, feet: number[], to: number): number[] {
  const groups: number[][] = [];
  for (const foot of feet.filter((own) => own > from + SHORTEST && own < to - SHORTEST)) {
    const last = groups.at(-1);
    if (last && foot < last[0] + SHORTEST) last.push(foot);
    else groups.push([foot]);
  }
  const stops = [from, ...groups.map((group) => (group[0] + (group.at(-1) as number)) / 2), to];
  const filled = stops.slice(1).flatMap((end, k) => evenly(stops[k], end, Math.ceil((end - stops[k]) / LONGEST)));
  return filled.map((own, k) => (k === 0 ? own : (filled[k - 1] + 2 * own + (filled[k + 1] ?? to)) / 4));
}

/** The parameters of a curve's nodes, from 0 to 1. */
function divide({ parameters, counts, feet }: Trace, fewest: number): number[] {
  const total = counts.at(-1) as number;
  const rest = total - MATCHED;
  const places =
    rest < MATCHED + 2
      ? evenly(0, total, Math.max(fewest, Math.round(total)))
      : [...evenly(0, MATCHED, MATCHED), ...spaced(MATCHED, feet, rest), ...evenly(rest, total, MATCHED)];
  let k = 0;
  const inner = places.slice(1).map((count) => {
    while (counts[k + 1] < count) k++;
    return parameters[k] + ((parameters[k + 1] - parameters[k]) * (count - counts[k])) / (counts[k + 1] - counts[k]);
  });
  return [0, ...inner, 1];
}

/** Puts nodes on every border. Where their polygons cross, as in a narrow gap, the tree is refined until they do not. */
export function fitWalls(tree: TriTree, borders: readonly Border[]): BoundaryLoop[] {
  const search = new TreeSearch(tree);
  for (let attempt = 0; ; attempt++) {
    const sizes = nodeSizes(tree);
    const loops = borders.map((border) => {
      const { curves } = border.section;
      const edges = curves.flatMap((curve) => {
        const t = divide(trace(curve, border.outer, search, sizes), curves.length < 3 ? 4 : 1);
        return t.slice(1).map((end, i) => {
          const [from, to] = border.outer ? [t[i], end] : [end, t[i]];
          return { point: curve.point(from), curve, from, to };
        });
      });
      return { border, edges: border.outer ? edges : edges.reverse() };
    });
    const crossings = findCrossings(loops.map(({ edges }) => edges.map(({ point }) => point)));
    if (crossings.length === 0) return loops;
    if (attempt === MOST_RETRIES) {
      const cause = `the walls at ${describePoint(crossings[0].at)} are too close together for the tri-tree to part them`;
      refuseGeometry(cause, 'Widen the gap there, or use another generate.method');
    }
    for (const leaf of crossings.map(({ at }) => search.locate(at))) tree.split(leaf);
    balance(tree);
  }
}
