/** Multigrid levels from the squares of a quadtree (Ebeida, Davis and Freund, section 6). */
import { type Aggregates, aggregate, type Bonds } from '../linear/aggregates.js';
import { identity, listOf } from '../linear/lists.js';
import type { Mesh } from '../mesh/mesh.js';
import { bondsOf } from './agglomerate.js';
import type { ArrangedGraph } from './arrange.js';

/** One square of a tree, which fixes where all the smaller ones lie. */
export interface Square {
  readonly x: number;
  readonly y: number;
  readonly size: number;
}

/** A volume this many times as long as it is thick lies in a wall layer, and in no square. */
const STRETCHED = 4;
/** Past so many levels, or one that keeps this share of the volumes, groups wrap round each other and the cycle diverges. */
const MOST_LEVELS = 3;
const MOST_SHARE = 0.35;

/** The largest upright square among a 2D mesh's cells, if there is any. */
export function largestSquare({ coordinates: xy, cells: { offsets, nodes } }: Mesh): Square | undefined {
  let largest: Square | undefined;
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    if (offsets[cell + 1] - offsets[cell] !== 4) continue;
    const [a, b, c, d] = Array.from(nodes.subarray(offsets[cell], offsets[cell + 1]), (node) => 2 * node);
    const size = xy[b] - xy[a];
    const misfits = [
      xy[c] - xy[b],
      xy[d] - xy[a],
      xy[b + 1] - xy[a + 1],
      xy[c + 1] - xy[d + 1],
      xy[d + 1] - xy[a + 1] - size,
    ];
    if (size > (largest?.size ?? 0) && Math.hypot(...misfits) < 1e-9 * size) largest = { x: xy[a], y: xy[a + 1], size };
  }
  return largest;
}

/** The square that each volume stands for: its size, and a point inside it, measured from the tree's own square. */
interface Places {
  readonly sizes: Float64Array;
  readonly points: Float64Array;
}

/** A volume that has the area of no square, being at a wall or between two sizes, goes with the nearest that has. */
function finestPlaces({ count, sizes: volumes, sections, centres, stencils }: ArrangedGraph, square: Square): Places {
  const sizes = new Float64Array(count).map((_, row) => {
    const level = Math.log2(Math.sqrt((sections ?? volumes)[row]) / square.size);
    return Math.abs(level - Math.round(level)) < 1e-6 ? square.size * 2 ** Math.round(level) : 0;
  });
  const queue = [...sizes.keys()].filter((row) => sizes[row] > 0).sort((a, b) => sizes[a] - sizes[b]);
  for (const row of queue) {
    for (const other of listOf(stencils, row)) {
      if (sizes[other] !== 0) continue;
      sizes[other] = sizes[row];
      queue.push(other);
    }
  }
  // The shift puts a vertex on a square's south or west side into that square.
  const points = centres.slice(0, 2 * count).map((x, k) => x - (k % 2 ? square.y : square.x) + sizes[k >> 1] / 4);
  return { sizes, points };
}

/** Each group stands for the parent of its leader's square. */
function parentPlaces(finer: Places, { count, rowOf }: ArrangedGraph, leaders: Uint8Array): Places {
  const places = { sizes: new Float64Array(count), points: new Float64Array(2 * count) };
  finer.sizes.forEach((size, row) => {
    if (!leaders[row]) return;
    places.sizes[rowOf[row]] = 2 * size;
    places.points.set(finer.points.subarray(2 * row, 2 * row + 2), 2 * rowOf[row]);
  });
  return places;
}

/** 1 for each volume that has a neighbour far nearer than its area suggests. */
function stretchedVolumes({ faces, sizes, sections = sizes, centres }: ArrangedGraph): Uint8Array {
  const stretched = new Uint8Array(sizes.length);
  faces.left.forEach((left, face) => {
    const right = faces.right[face];
    const span = (centres[2 * left] - centres[2 * right]) ** 2 + (centres[2 * left + 1] - centres[2 * right + 1]) ** 2;
    if (Math.min(sections[left], sections[right]) > STRETCHED * span) stretched[left] = stretched[right] = 1;
  });
  return stretched;
}

function keptBonds({ left, right, strengths }: Bonds, keeps: (a: number, b: number) => boolean): Bonds {
  const kept = (_: number, link: number): boolean => keeps(left[link], right[link]);
  return { left: left.filter(kept), right: right.filter(kept), strengths: strengths.filter(kept) };
}

/**
 * Merges the volumes that lie in one parent square and touch, so a square that a thin body divides gives two groups.
 * Wall layers merge in blocks of four, and a volume that is left alone joins its closest neighbour.
 */
function groupsIn(graph: ArrangedGraph, { sizes, points }: Places): Aggregates & { leaders: Uint8Array } {
  const { count, band } = graph;
  const stretched = stretchedVolumes(graph);
  const parents = sizes.map((size, row) => (stretched[row] ? 0 : 2 * size));
  const placeOf = (row: number, axis: number): number => Math.floor(points[2 * row + axis] / parents[row]);
  const bonds = bondsOf(graph);
  const layers = aggregate(
    keptBonds(bonds, (a, b) => parents[a] === 0 && parents[b] === 0),
    band,
    2,
  ).groupOf;
  const links = identity(count);
  const members = new Int32Array(count).fill(1);
  const rootOf = (row: number): number => {
    let root = row;
    while (links[root] !== root) root = links[root];
    return root;
  };
  const join = (row: number, other: number): void => {
    const [a, b] = [rootOf(row), rootOf(other)];
    if (a === b) return;
    links[a] = b;
    members[b] += members[a];
  };
  const closest = new Int32Array(count).fill(-1);
  bonds.left.forEach((a, link) => {
    const b = bonds.right[link];
    const sameSquare = parents[a] === parents[b] && placeOf(a, 0) === placeOf(b, 0) && placeOf(a, 1) === placeOf(b, 1);
    if (parents[a] === 0 ? layers[a] === layers[b] : sameSquare) join(a, b);
    for (const row of [a, b]) if (!(bonds.strengths[closest[row]] >= bonds.strengths[link])) closest[row] = link;
  });
  for (const row of band)
    if (members[rootOf(row)] === 1 && closest[row] >= 0)
      join(row, bonds.left[closest[row]] + bonds.right[closest[row]] - row);

  const groupOf = new Int32Array(count).fill(-1);
  let groups = 0;
  for (const row of band) {
    const root = rootOf(row);
    if (groupOf[root] < 0) groupOf[root] = groups++;
    groupOf[row] = groupOf[root];
  }
  return { groupOf, count: groups, leaders: Uint8Array.from(links, (root, row) => Number(root === row)) };
}

/**
 * Groups the volumes of a mesh that has this square, and then those of each level that the last groups made. Once the
 * bands of equal squares are too narrow to coarsen, it gives no more groups.
 */
export function groupingBySquares(square: Square): (graph: ArrangedGraph) => Aggregates | undefined {
  let last: { places: Places; leaders: Uint8Array } | undefined;
  let left = MOST_LEVELS;
  return (graph) => {
    if (left-- <= 0) return undefined;
    const places = last ? parentPlaces(last.places, graph, last.leaders) : finestPlaces(graph, square);
    const { leaders, ...groups } = groupsIn(graph, places);
    if (last && groups.count > MOST_SHARE * graph.count) left = -1;
    last = { places, leaders };
    return left < 0 ? undefined : groups;
  };
}
