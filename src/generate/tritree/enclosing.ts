/** Trees with one regular root round a domain. */
import { balance, finestLevels } from './balance.js';
import { type Roots, TriTree } from './tree.js';

/** The lowest and the highest corner of a box. */
export type Box = readonly [low: readonly number[], high: readonly number[]];

export function boxOf(coordinates: ArrayLike<number>, dimension: number): Box {
  const [low, high] = [Infinity, -Infinity].map((x) => new Array<number>(dimension).fill(x));
  for (let k = 0; k < coordinates.length; k++) {
    low[k % dimension] = Math.min(low[k % dimension], coordinates[k]);
    high[k % dimension] = Math.max(high[k % dimension], coordinates[k]);
  }
  return [low, high];
}

const doubledTo = (length: number, least: number): number => length * 2 ** Math.ceil(Math.log2(least / length));

/** The box's middle is a node, and the line along x through it is made of edges, so the tree can be symmetric about it. */
function triangleRound([x, y]: number[], radius: number, size: number): Roots {
  const edge = doubledTo(size, 5 * radius);
  const rise = (Math.sqrt(3) / 4) * edge;
  const coordinates = [x - edge / 2, y - rise, x + edge / 2, y - rise, x, y + rise];
  return { dimension: 2, coordinates, cornersPerCell: 3, corners: [0, 1, 2] };
}

/** Every other corner of a cube. With few binary digits in these, all nodes are exact and flat faces are exactly flat. */
function tetrahedronRound(middle: number[], radius: number, size: number): Roots {
  const grain = 2 ** (Math.floor(Math.log2(size)) - 5);
  const rounded = (x: number): number => grain * Math.round(x / grain);
  const half = doubledTo(rounded(size / Math.SQRT2), 1.8 * radius + size);
  const coordinates = [1, 1, 1, -1, 1, -1, 1, -1, -1, -1, -1, 1].map((side, k) => rounded(middle[k % 3]) + side * half);
  return { dimension: 3, coordinates, cornersPerCell: 4, corners: [0, 1, 2, 3] };
}

/** The edge of a regular cell at each level: Wille (1992), equation 19. */
function edgeLengths({ nodes }: TriTree): Float64Array {
  const edge = Math.hypot(...nodes.point(0).map((x, d) => x - nodes.point(1)[d]));
  return new Float64Array(256).map((_, level) => edge / 2 ** level);
}

/** The edge of the finest leaf at each node. A node that only closures use takes that of its edge's ends. */
export function nodeSizes(tree: TriTree): Float64Array {
  const edges = edgeLengths(tree);
  const finest = finestLevels(tree);
  for (let node = 0; node < finest.length; node++) finest[node] ||= finest[tree.nodes.ends[2 * node]];
  return Float64Array.from(finest, (level) => edges[level]);
}

/**
 * A balanced tree round a box. Within the box, edges are within a factor √2 of `sizeAt`, or shorter for the balance.
 * `usualSize` is the edge of one of the levels.
 */
export function treeRound([low, high]: Box, usualSize: number, sizeAt: (point: number[]) => number): TriTree {
  const middle = low.map((x, d) => (x + high[d]) / 2);
  const radius = Math.hypot(...low.map((x, d) => high[d] - x)) / 2;
  const tree = new TriTree((low.length === 2 ? triangleRound : tetrahedronRound)(middle, radius, usualSize));
  const edges = edgeLengths(tree);
  tree.grow((cell) => {
    const centre = tree.centreOf(cell);
    const edge = edges[tree.levels[cell]];
    const isNear = centre.every((x, d) => x > low[d] - edge && x < high[d] + edge);
    return isNear && edge > Math.SQRT2 * sizeAt(centre);
  });
  return balance(tree);
}
