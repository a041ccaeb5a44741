import { groupBy, type Lists } from '../linear/lists.js';
import { type Elements, type Mesh, nodeCount } from './mesh.js';
import { shapes } from './shapes.js';

/** The elements that touch each node. */
export function elementsAroundNodes(elements: Elements, nodes: number): Lists {
  return groupBy(nodes, (emit) => {
    for (let e = 0; e < elements.shapes.length; e++) {
      for (let k = elements.offsets[e]; k < elements.offsets[e + 1]; k++) emit(elements.nodes[k], e);
    }
  });
}

/** A side is named by one integer, `cell * MAX_SIDES + its place in the shape's list of sides`. */
export const MAX_SIDES = 8;

export function cellOfSide(side: number): number {
  return side >> 3;
}

/** Writes the nodes of a side, in outward order, and returns their number. */
export function readSide(cells: Elements, side: number, nodes: Int32Array): number {
  const cell = cellOfSide(side);
  const corners = shapes[cells.shapes[cell]].sides[side & (MAX_SIDES - 1)];
  const first = cells.offsets[cell];
  for (let k = 0; k < corners.length; k++) nodes[k] = cells.nodes[first + corners[k]];
  return corners.length;
}

export function sideNodes(cells: Elements, side: number): Int32Array {
  const nodes = new Int32Array(4);
  return nodes.subarray(0, readSide(cells, side, nodes));
}

/** How the cells' sides meet each other and the boundary faces. */
export interface Topology {
  /** Pairs of sides that are the same interior face. */
  readonly shared: Int32Array;
  /** For each boundary face, the side that it covers, or a `FaceFault`. */
  readonly faceSide: Int32Array;
  /** Sides with no neighbour and no boundary face. */
  readonly bare: number[];
  /** Sides whose neighbour runs the same way round, so that the two cells overlap. */
  readonly folded: number[];
  /** Sides that three or more cells share. */
  readonly crowded: number[];
}

export const FaceFault = { detached: -1, interior: -2, repeated: -3 } as const;

/** Numbers per record: the three higher nodes in order, the direction, the owner, and the next record of its hash. */
const KEY = 6;
const HASHES = 256;

const hashOf = (keys: Int32Array, at: number): number => (31 * keys[at] + keys[at + 1]) & (HASHES - 1);

/** Writes what identifies a face among those with the same lowest node. */
function writeKey(nodes: Int32Array, count: number, keys: Int32Array, at: number): void {
  let low = 0;
  for (let k = 1; k < count; k++) if (nodes[k] < nodes[low]) low = k;
  const next = nodes[low + 1 < count ? low + 1 : 0];
  const previous = nodes[(low > 0 ? low : count) - 1];
  keys[at] = Math.min(next, previous);
  keys[at + 1] = Math.max(next, previous);
  keys[at + 2] = count === 4 ? nodes[low ^ 2] : -1;
  keys[at + 3] = count === 2 ? low : Number(next < previous);
}

function lowest(nodes: Int32Array, count: number): number {
  let low = nodes[0];
  for (let k = 1; k < count; k++) if (nodes[k] < low) low = nodes[k];
  return low;
}

const known = new WeakMap<Mesh, Topology>();

/** Matches sides and faces by their nodes. The answer is kept with the mesh, since several layers ask for it. */
export function topologyOf(mesh: Mesh): Topology {
  const topology = known.get(mesh) ?? matchSides(mesh);
  known.set(mesh, topology);
  return topology;
}

/** Lets `changed` reuse the topology of `mesh`, whose cells and faces it must share. */
export function withSameTopology(mesh: Mesh, changed: Mesh): Mesh {
  known.set(changed, topologyOf(mesh));
  return changed;
}

function matchSides(mesh: Mesh): Topology {
  const { cells, faces } = mesh;
  const nodes = new Int32Array(4);
  // An owner is a side, or the complement of a boundary face's number.
  const read = (owner: number): number => {
    if (owner >= 0) return readSide(cells, owner, nodes);
    const first = faces.offsets[~owner];
    const count = faces.offsets[~owner + 1] - first;
    for (let k = 0; k < count; k++) nodes[k] = faces.nodes[first + k];
    return count;
  };
  const owners = groupBy(nodeCount(mesh), (emit) => {
    for (let cell = 0; cell < cells.shapes.length; cell++) {
      const end = cell * MAX_SIDES + shapes[cells.shapes[cell]].sides.length;
      for (let side = cell * MAX_SIDES; side < end; side++) emit(lowest(nodes, read(side)), side);
    }
    for (let face = 0; face < faces.shapes.length; face++) emit(lowest(nodes, read(~face)), ~face);
  });

  const shared = new Int32Array(owners.items.length);
  const faceSide = new Int32Array(faces.shapes.length).fill(FaceFault.detached);
  const bare: number[] = [];
  const folded: number[] = [];
  const crowded: number[] = [];
  let sharedCount = 0;
  const firstOfHash = new Int32Array(HASHES).fill(-1);
  let keys = new Int32Array(64 * KEY);
  for (let node = 0; node + 1 < owners.offsets.length; node++) {
    const first = owners.offsets[node];
    const end = (owners.offsets[node + 1] - first) * KEY;
    if (end > keys.length) keys = new Int32Array(2 * end);
    for (let at = end - KEY, k = owners.offsets[node + 1] - 1; at >= 0; at -= KEY, k--) {
      writeKey(nodes, read(owners.items[k]), keys, at);
      keys[at + 4] = owners.items[k];
      keys[at + 5] = firstOfHash[hashOf(keys, at)];
      firstOfHash[hashOf(keys, at)] = at;
    }
    for (let at = 0; at < end; at += KEY) firstOfHash[hashOf(keys, at)] = -1;
    // Sides come before faces in each group, so a side is always the first of its matches.
    for (let a = 0; a < end && keys[a + 4] >= 0; a += KEY) {
      if (keys[a] < 0) continue;
      const side = keys[a + 4];
      let neighbours = 0;
      let covers = 0;
      for (let b = keys[a + 5]; b >= 0; b = keys[b + 5]) {
        if (keys[b] !== keys[a] || keys[b + 1] !== keys[a + 1] || keys[b + 2] !== keys[a + 2]) continue;
        keys[b] = -1;
        const other = keys[b + 4];
        if (other < 0)
          faceSide[~other] = neighbours > 0 ? FaceFault.interior : covers++ > 0 ? FaceFault.repeated : side;
        else if (neighbours++ > 0) crowded.push(side);
        else {
          shared[sharedCount++] = side;
          shared[sharedCount++] = other;
          if (keys[a + 3] === keys[b + 3]) folded.push(side);
        }
      }
      if (neighbours + covers === 0) bare.push(side);
    }
  }
  return { shared: shared.subarray(0, sharedCount), faceSide, bare, folded, crowded };
}
