/** Multigrid levels from the squares of a quadtree (Ebeida, Davis and Freund, section 6). */
import { type Aggregates, aggregate, type Bonds } from '../linear/aggregates.js';
import { identity } from '../linear/lists.js';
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

/** For each volume, the size of the square above its own, or 0 if it is stretched. */
function parentSizes({ count, faces, sizes, sections, centres }: ArrangedGraph, { size }: Square): Float64Array {
  const nearest = new Float64Array(sizes.length);
  faces.left.forEach((left, face) => {
    const right = faces.right[face];
    const span = Math.hypot(centres[2 * left] - centres[2 * right], centres[2 * left + 1] - centres[2 * right + 1]);
    nearest[left] = Math.min(nearest[left] || span, span);
    nearest[right] = Math.min(nearest[right] || span, span);
  });
  return new Float64Array(count).map((_, row) => {
    const area = (sections ?? sizes)[row];
    if (area > STRETCHED * nearest[row] ** 2) return 0;
    return 2 * size * 2 ** Math.round(Math.log2(Math.sqrt(area) / size) + 0.2);
  });
}

function keptBonds({ left, right, strengths }: Bonds, keeps: (a: number, b: number) => boolean): Bonds {
  const kept = (_: number, link: number): boolean => keeps(left[link], right[link]);
  return { left: left.filter(kept), right: right.filter(kept), strengths: strengths.filter(kept) };
}

/**
 * Merges the volumes that lie in one parent square and touch, so a square that a thin body divides gives two groups.
 * Wall layers merge in blocks of four, and a volume that is left alone joins its closest neighbour.
 */
export function groupsBySquares(graph: ArrangedGraph, square: Square): Aggregates {
  const { count, centres, band } = graph;
  const parents = parentSizes(graph, square);
  // The shift puts a vertex on a square's south or west side into that square.
  const placeOf = (row: number, axis: number): number =>
    Math.floor((centres[2 * row + axis] - (axis ? square.y : square.x)) / parents[row] + 1 / 8);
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
  return { groupOf, count: groups };
}
