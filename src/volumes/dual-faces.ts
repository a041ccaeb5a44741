/** The edges of a mesh, and the faces of its median dual that they cross. */
import { accumulate, findInList, type Lists, sortedSets } from '../linear/lists.js';
import { type Elements, type Mesh, nodeCount } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';
import { MAX_SIDES } from '../mesh/topology.js';

/** By shape, four numbers for each edge: its corners, the side that runs that way along it, and the other side. */
const EDGES = shapes.map(({ dimension, sides }) => {
  if (dimension < 3) return Uint8Array.from(sides.flatMap(([a, b], side) => [a, b, side, side]));
  const after = (corners: readonly number[], corner: number): number =>
    corners[(corners.indexOf(corner) + 1) % corners.length];
  const edges = sides.flatMap((corners, side) =>
    corners.flatMap((a) => {
      const b = after(corners, a);
      return a < b ? [a, b, side, sides.findIndex((other) => other.includes(b) && after(other, b) === a)] : [];
    }),
  );
  return Uint8Array.from(edges);
});

/** Counts the cells' edges by their lower node, or with `higher`, files their other node there. */
function fileEdges({ shapes: codes, offsets, nodes }: Elements, next: Int32Array, higher?: Int32Array): void {
  for (let cell = 0; cell < codes.length; cell++) {
    const edges = EDGES[codes[cell]];
    const first = offsets[cell];
    for (let k = 0; k < edges.length; k += 4) {
      const a = nodes[first + edges[k]];
      const b = nodes[first + edges[k + 1]];
      const at = next[Math.min(a, b)]++;
      if (higher) higher[at] = Math.max(a, b);
    }
  }
}

/** For each node, the higher-numbered nodes that it shares an edge with. An edge's number is its place in `items`. */
export function edgesOf(mesh: Mesh): Lists {
  const offsets = new Int32Array(nodeCount(mesh) + 1);
  fileEdges(mesh.cells, offsets.subarray(1));
  const items = new Int32Array(accumulate(offsets));
  fileEdges(mesh.cells, offsets.slice(), items);
  return sortedSets({ offsets, items });
}

/** A triangle's shortest side over its longest, at which it starts to count as a needle, and at which it wholly does. */
const NEEDLE_START = 0.3;
const NEEDLE_WHOLE = 0.15;

/**
 * Moves a needle-like triangle's centre to the middle of its longest side, and gives the share of the way that it went
 * (after Barth's containment dual, 1994). Two such triangles then act as the quadrilateral that they make up. With the
 * centroid, nodes far apart along a layer would share large faces that lie across it.
 */
export function moveNeedleCentre(x: Float64Array, nodes: Int32Array, first: number, centre: Float64Array): number {
  let shortest = Number.POSITIVE_INFINITY;
  let longest = 0;
  let a = 0;
  let b = 0;
  for (let k = 0; k < 3; k++) {
    const from = 2 * nodes[first + k];
    const to = 2 * nodes[first + (k === 2 ? 0 : k + 1)];
    const dx = x[to] - x[from];
    const dy = x[to + 1] - x[from + 1];
    const square = dx * dx + dy * dy;
    if (square < shortest) shortest = square;
    if (square > longest) {
      longest = square;
      a = from;
      b = to;
    }
  }
  const share = Math.max(
    0,
    Math.min(1, (NEEDLE_START - Math.sqrt(shortest / longest)) / (NEEDLE_START - NEEDLE_WHOLE)),
  );
  centre[0] += share * ((x[a] + x[b]) / 2 - centre[0]);
  centre[1] += share * ((x[a + 1] + x[b + 1]) / 2 - centre[1]);
  return share;
}

/** A cell's piece of each dual face is the line from the edge's midpoint to the cell's centre. */
function addPlanePieces(
  { coordinates: x, cells }: Mesh,
  cell: number,
  edges: Lists,
  revolved: boolean,
  centre: Float64Array,
  areas: Float64Array,
): void {
  const { nodes } = cells;
  const first = cells.offsets[cell];
  const end = cells.offsets[cell + 1];
  centre[0] = centre[1] = 0;
  for (let k = first; k < end; k++) {
    centre[0] += x[2 * nodes[k]] / (end - first);
    centre[1] += x[2 * nodes[k] + 1] / (end - first);
  }
  if (end - first === 3) moveNeedleCentre(x, nodes, first, centre);
  for (let k = first, a = nodes[end - 1]; k < end; a = nodes[k++]) {
    const b = nodes[k];
    const at = 2 * findInList(edges, Math.min(a, b), Math.max(a, b));
    const height = (x[2 * a + 1] + x[2 * b + 1]) / 2;
    const scale = (a < b ? 1 : -1) * (revolved ? (centre[1] + height) / 2 : 1);
    areas[at] += scale * (centre[1] - height);
    areas[at + 1] -= scale * (centre[0] - (x[2 * a] + x[2 * b]) / 2);
  }
}

/** Writes the mean of some of a cell's corners, given by their places in it, from `means[at]` on. */
function writeMean(
  x: Float64Array,
  nodes: Int32Array,
  first: number,
  corners: readonly number[],
  means: Float64Array,
  at: number,
): void {
  let sumX = 0;
  let sumY = 0;
  let sumZ = 0;
  for (let k = 0; k < corners.length; k++) {
    const from = 3 * nodes[first + corners[k]];
    sumX += x[from];
    sumY += x[from + 1];
    sumZ += x[from + 2];
  }
  const share = 1 / corners.length;
  means[at] = share * sumX;
  means[at + 1] = share * sumY;
  means[at + 2] = share * sumZ;
}

/** Where the cell's centre follows those of its sides. */
const CENTRE = 3 * MAX_SIDES;

/**
 * A cell's piece of each dual face is the quadrilateral of the edge's midpoint, one side's centre, the cell's, and the
 * other side's. Its area vector is half the cross product of its diagonals.
 */
function addSolidPieces(
  { coordinates: x, cells }: Mesh,
  cell: number,
  edges: Lists,
  means: Float64Array,
  areas: Float64Array,
): void {
  const { nodes } = cells;
  const first = cells.offsets[cell];
  const { sides, mirrored: allCorners } = shapes[cells.shapes[cell]];
  for (let side = 0; side < sides.length; side++) writeMean(x, nodes, first, sides[side], means, 3 * side);
  writeMean(x, nodes, first, allCorners, means, CENTRE);
  const own = EDGES[cells.shapes[cell]];
  for (let k = 0; k < own.length; k += 4) {
    const a = nodes[first + own[k]];
    const b = nodes[first + own[k + 1]];
    const along = 3 * own[k + 2];
    const against = 3 * own[k + 3];
    const half = a < b ? 0.5 : -0.5;
    const ux = means[CENTRE] - (x[3 * a] + x[3 * b]) / 2;
    const uy = means[CENTRE + 1] - (x[3 * a + 1] + x[3 * b + 1]) / 2;
    const uz = means[CENTRE + 2] - (x[3 * a + 2] + x[3 * b + 2]) / 2;
    const vx = half * (means[along] - means[against]);
    const vy = half * (means[along + 1] - means[against + 1]);
    const vz = half * (means[along + 2] - means[against + 2]);
    const at = 3 * findInList(edges, Math.min(a, b), Math.max(a, b));
    areas[at] += uy * vz - uz * vy;
    areas[at + 1] += uz * vx - ux * vz;
    areas[at + 2] += ux * vy - uy * vx;
  }
}

/** The area vector of each edge's dual face, from its lower node to its higher. */
export function dualAreas(mesh: Mesh, edges: Lists, revolved: boolean): Float64Array {
  const areas = new Float64Array(edges.items.length * mesh.dimension);
  const means = new Float64Array(CENTRE + 3);
  for (let cell = 0; cell < mesh.cells.shapes.length; cell++) {
    if (mesh.dimension === 2) addPlanePieces(mesh, cell, edges, revolved, means, areas);
    else addSolidPieces(mesh, cell, edges, means, areas);
  }
  return areas;
}
