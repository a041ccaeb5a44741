import { nodeDistance, nodeOrientation } from '../geometry/predicates.js';
import type { Lists } from '../linear/lists.js';
import { type Mesh, nodeCount } from '../mesh/mesh.js';
import { Shape, shapes } from '../mesh/shapes.js';

/** A mesh's cells cut into triangles or tetrahedra, on its own nodes. In 3D the cuts of two cells need not match. */
export interface Simplices {
  /** `dimension + 1` nodes each. */
  readonly corners: Int32Array;
  /** The cell that each is cut from. */
  readonly cells: Int32Array;
  readonly volumes: Float64Array;
  /** The nodes that share a simplex with each node. */
  readonly neighbours: Lists;
}

function volumeOf({ dimension, coordinates: x }: Mesh, corners: Int32Array, at: number): number {
  const a = dimension * corners[at];
  const b = dimension * corners[at + 1];
  const c = dimension * corners[at + 2];
  if (dimension === 2) return ((x[b] - x[a]) * (x[c + 1] - x[a + 1]) - (x[b + 1] - x[a + 1]) * (x[c] - x[a])) / 2;
  let sum = 0;
  for (let d = 0; d < 3; d++) {
    const i = (d + 1) % 3;
    const j = (d + 2) % 3;
    const cross = (x[b + i] - x[a + i]) * (x[c + j] - x[a + j]) - (x[b + j] - x[a + j]) * (x[c + i] - x[a + i]);
    sum += cross * (x[3 * corners[at + 3] + d] - x[a + d]);
  }
  return sum / 6;
}

/** The corner of a quadrilateral from which the shorter inner diagonal runs. */
function diagonalCorner(xy: Float64Array, nodes: Int32Array, at: number): number {
  const a = nodes[at];
  const b = nodes[at + 1];
  const c = nodes[at + 2];
  const d = nodes[at + 3];
  if (nodeOrientation(xy, a, b, c) <= 0 || nodeOrientation(xy, a, c, d) <= 0) return 1;
  if (nodeOrientation(xy, b, c, d) <= 0 || nodeOrientation(xy, b, d, a) <= 0) return 0;
  return Number(nodeDistance(xy, b, d) < 0.99 * nodeDistance(xy, a, c));
}

/** For each shape, the corners of the cones from its first corner to the sides that do not touch it. */
const CONES = shapes.map(({ sides }) =>
  sides
    .filter((side) => !side.includes(0))
    .flatMap((side) =>
      side.length === 2 ? [0, ...side] : side.slice(2).flatMap((k, i) => [0, side[0], side[i + 1], k]),
    ),
);

function neighboursIn(corners: Int32Array, size: number, nodes: number): Lists {
  const head = new Int32Array(nodes).fill(-1);
  const link = new Int32Array(corners.length);
  for (let k = corners.length - 1; k >= 0; k--) {
    link[k] = head[corners[k]];
    head[corners[k]] = k;
  }
  const offsets = new Int32Array(nodes + 1);
  const items = new Int32Array(corners.length * (size - 1));
  const seen = new Int32Array(nodes).fill(-1);
  let count = 0;
  for (let node = 0; node < nodes; node++) {
    seen[node] = node;
    for (let k = head[node]; k >= 0; k = link[k]) {
      for (let j = k - (k % size), end = j + size; j < end; j++) {
        if (seen[corners[j]] !== node) items[count++] = corners[j];
        seen[corners[j]] = node;
      }
    }
    offsets[node + 1] = count;
  }
  return { offsets, items: items.slice(0, count) };
}

function cut(mesh: Mesh): Simplices {
  const { shapes: codes, offsets, nodes } = mesh.cells;
  const size = mesh.dimension + 1;
  let total = 0;
  for (let cell = 0; cell < codes.length; cell++) total += CONES[codes[cell]].length;
  const corners = new Int32Array(total);
  const cells = new Int32Array(total / size);
  const volumes = new Float64Array(cells.length);
  for (let cell = 0, at = 0; cell < codes.length; cell++) {
    const first = offsets[cell];
    const cones = CONES[codes[cell]];
    const turned = codes[cell] === Shape.quadrilateral && diagonalCorner(mesh.coordinates, nodes, first) === 1;
    for (let k = 0; k < cones.length; k++) corners[at + k] = nodes[first + (turned ? (cones[k] + 1) % 4 : cones[k])];
    for (const end = at + cones.length; at < end; at += size) {
      cells[at / size] = cell;
      volumes[at / size] = volumeOf(mesh, corners, at);
    }
  }
  return { corners, cells, volumes, neighbours: neighboursIn(corners, size, nodeCount(mesh)) };
}

const known = new WeakMap<Float64Array, { cells: Mesh['cells']; simplices: Simplices }>();

/** The answer is kept, since each step of an adaptation cycle asks for it. */
export function simplicesOf(mesh: Mesh): Simplices {
  const kept = known.get(mesh.coordinates);
  if (kept?.cells === mesh.cells) return kept.simplices;
  const simplices = cut(mesh);
  known.set(mesh.coordinates, { cells: mesh.cells, simplices });
  return simplices;
}

export function longestSide(xy: Float64Array, polygon: Int32Array): number {
  return polygon.reduce(
    (most, node, k) => Math.max(most, nodeDistance(xy, node, polygon[(k + 1) % polygon.length])),
    0,
  );
}

/** The longest side of the box round a mesh. */
export function meshExtent({ dimension, coordinates }: Mesh): number {
  let extent = 0;
  for (let d = 0; d < dimension; d++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = d; k < coordinates.length; k += dimension) {
      low = Math.min(low, coordinates[k]);
      high = Math.max(high, coordinates[k]);
    }
    extent = Math.max(extent, high - low);
  }
  return extent;
}
