import { groupValues, keysOf, type Lists } from '../linear/lists.js';
import { type Elements, type Mesh, nodeCount } from './mesh.js';
import { shapes } from './shapes.js';

/** The elements that touch each node. */
export function elementsAroundNodes(elements: Elements, nodes: number): Lists {
  return groupValues(nodes, elements.nodes, keysOf({ offsets: elements.offsets, items: elements.nodes }));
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

/** By shape, its number of sides; and at `4 * (shape * MAX_SIDES + side)`, that side's corners, the last repeated. */
const SIDE_COUNTS = new Uint8Array(shapes.length);
const SIDE_CORNERS = new Uint8Array(4 * MAX_SIDES * shapes.length);
shapes.forEach(({ sides }, shape) => {
  SIDE_COUNTS[shape] = sides.length;
  for (const [side, corners] of sides.entries()) {
    const at = 4 * (shape * MAX_SIDES + side);
    SIDE_CORNERS.fill(corners[corners.length - 1], at, at + 4).set(corners, at);
  }
});

export function countSides(codes: Uint8Array): number {
  let count = 0;
  for (let cell = 0; cell < codes.length; cell++) count += SIDE_COUNTS[codes[cell]];
  return count;
}

/** Writes every side, and its lowest node. */
function listSides({ shapes: codes, offsets, nodes }: Elements, sides: Int32Array, lowest: Int32Array): void {
  for (let cell = 0, count = 0; cell < codes.length; cell++) {
    const first = offsets[cell];
    for (let side = 0, at = 4 * MAX_SIDES * codes[cell], end = SIDE_COUNTS[codes[cell]]; side < end; side++, at += 4) {
      sides[count] = cell * MAX_SIDES + side;
      lowest[count++] = Math.min(
        nodes[first + SIDE_CORNERS[at]],
        nodes[first + SIDE_CORNERS[at + 1]],
        nodes[first + SIDE_CORNERS[at + 2]],
        nodes[first + SIDE_CORNERS[at + 3]],
      );
    }
  }
}

/** Writes four corners for each of some sides. It does no more, so that the processor fetches many cells at once. */
function gatherSides(
  { shapes: codes, offsets, nodes }: Elements,
  sides: Int32Array,
  from: number,
  count: number,
  corners: Int32Array,
): void {
  for (let k = 0; k < count; k++) {
    const side = sides[from + k];
    const first = offsets[side >> 3];
    const at = 4 * (codes[side >> 3] * MAX_SIDES + (side & 7));
    corners[4 * k] = nodes[first + SIDE_CORNERS[at]];
    corners[4 * k + 1] = nodes[first + SIDE_CORNERS[at + 1]];
    corners[4 * k + 2] = nodes[first + SIDE_CORNERS[at + 2]];
    corners[4 * k + 3] = nodes[first + SIDE_CORNERS[at + 3]];
  }
}

/**
 * The numbers in the record of a distinct face: the lesser and the greater neighbour of its lowest node, the node
 * opposite, its direction, its first owner, the record before it with the same hash, and how often it was met again.
 */
const LESSER = 0;
const GREATER = 1;
const OPPOSITE = 2;
const DIRECTION = 3;
const OWNER = 4;
const EARLIER = 5;
const NEIGHBOURS = 6;
const COVERS = 7;
const RECORD = 8;
const HASH_BITS = 10;

/** Matches sides and faces, one group with the same lowest node at a time. */
class Matcher {
  readonly faceSide: Int32Array;
  readonly bare: number[] = [];
  readonly folded: number[] = [];
  readonly crowded: number[] = [];
  sharedCount = 0;
  private corners = new Int32Array(256 * 4);
  private records = new Int32Array(256 * RECORD);
  /** The latest record of each hash, and the node in whose group it was made. */
  private readonly latest = new Int32Array(1 << HASH_BITS);
  private readonly madeFor = new Int32Array(1 << HASH_BITS).fill(-1);

  constructor(
    private readonly cells: Elements,
    private readonly faces: Elements,
    private readonly shared: Int32Array,
  ) {
    this.faceSide = new Int32Array(faces.shapes.length).fill(FaceFault.detached);
  }

  /** `sides` and `faces` are listed by their lowest node. */
  match(node: number, sides: Lists, faces: Lists): void {
    const first = sides.offsets[node];
    const count = sides.offsets[node + 1] - first;
    if (4 * (count + 1) > this.corners.length) {
      this.corners = new Int32Array(8 * count);
      this.records = new Int32Array(2 * count * RECORD);
    }
    const { records, shared, corners } = this;
    gatherSides(this.cells, sides.items, first, count, corners);
    let end = 0;
    for (let k = 0; k < count; k++) {
      const side = sides.items[first + k];
      const twin = this.record(
        node,
        corners[4 * k],
        corners[4 * k + 1],
        corners[4 * k + 2],
        corners[4 * k + 3],
        end,
        true,
      );
      if (twin < 0) {
        records[end + OWNER] = side;
        end += RECORD;
      } else if (records[twin + NEIGHBOURS]++ > 0) this.crowded.push(records[twin + OWNER]);
      else {
        shared[this.sharedCount++] = records[twin + OWNER];
        shared[this.sharedCount++] = side;
        if (records[twin + DIRECTION] === records[end + DIRECTION]) this.folded.push(records[twin + OWNER]);
      }
    }
    for (let k = faces.offsets[node]; k < faces.offsets[node + 1]; k++) this.cover(node, faces.items[k], end);
    for (let at = 0; at < end; at += RECORD) {
      if (records[at + NEIGHBOURS] + records[at + COVERS] === 0) this.bare.push(records[at + OWNER]);
    }
  }

  private cover(node: number, face: number, spare: number): void {
    const { records } = this;
    const { offsets, nodes } = this.faces;
    const first = offsets[face];
    const last = offsets[face + 1] - 1;
    const twin = this.record(
      node,
      nodes[first],
      nodes[first + 1],
      nodes[Math.min(first + 2, last)],
      nodes[last],
      spare,
      false,
    );
    if (twin < 0) return;
    if (records[twin + NEIGHBOURS] > 0) this.faceSide[face] = FaceFault.interior;
    else this.faceSide[face] = records[twin + COVERS]++ > 0 ? FaceFault.repeated : records[twin + OWNER];
  }

  /** Writes a face's record at `at`, and gives the earlier record of the same face. Failing that, it may `keep` this. */
  private record(low: number, a: number, b: number, c: number, d: number, at: number, keep: boolean): number {
    const { records, latest, madeFor } = this;
    const next = a === low ? b : b === low ? (b === c ? a : c) : c === low && c !== d ? d : a;
    const previous = a === low ? d : b === low ? a : c === low ? b : c;
    const opposite = c === d ? -1 : a ^ b ^ c ^ d ^ low ^ next ^ previous;
    const lesser = Math.min(next, previous);
    const greater = Math.max(next, previous);
    records[at + DIRECTION] = (b === c ? a === low : next < previous) ? 1 : 0;
    const hash = Math.imul(lesser ^ (greater << 11), 0x2f0b4c47) >>> (32 - HASH_BITS);
    const earlier = madeFor[hash] === low ? latest[hash] : -1;
    for (let other = earlier; other >= 0; other = records[other + EARLIER]) {
      if (
        records[other + LESSER] === lesser &&
        records[other + GREATER] === greater &&
        records[other + OPPOSITE] === opposite
      )
        return other;
    }
    if (!keep) return -1;
    records[at + LESSER] = lesser;
    records[at + GREATER] = greater;
    records[at + OPPOSITE] = opposite;
    records[at + EARLIER] = earlier;
    records[at + NEIGHBOURS] = records[at + COVERS] = 0;
    latest[hash] = at;
    madeFor[hash] = low;
    return -1;
  }
}

function lowestNodes({ shapes: codes, offsets, nodes }: Elements): Int32Array {
  const lowest = new Int32Array(codes.length);
  for (let e = 0; e < codes.length; e++) {
    lowest[e] = nodes[offsets[e]];
    for (let k = offsets[e] + 1; k < offsets[e + 1]; k++) lowest[e] = Math.min(lowest[e], nodes[k]);
  }
  return lowest;
}

const known = new WeakMap<Mesh, Topology>();

/** Matches sides and faces by their nodes. The answer is kept with the mesh, since several layers ask for it. */
export function topologyOf(mesh: Mesh): Topology {
  const topology = known.get(mesh) ?? matchSides(mesh);
  known.set(mesh, topology);
  return topology;
}

/** Frees the memory of a mesh's topology. It is found again if it is asked for. */
export function forgetTopology(mesh: Mesh): void {
  known.delete(mesh);
}

/** Lets `changed` reuse the topology of `mesh`, whose cells and faces it must share. */
export function withSameTopology(mesh: Mesh, changed: Mesh): Mesh {
  known.set(changed, topologyOf(mesh));
  return changed;
}

function matchSides(mesh: Mesh): Topology {
  const { cells, faces } = mesh;
  const count = nodeCount(mesh);
  const sides = new Int32Array(countSides(cells.shapes));
  const lowest = new Int32Array(sides.length);
  listSides(cells, sides, lowest);
  const sidesAt = groupValues(count, lowest, sides);
  const facesAt = groupValues(count, lowestNodes(faces));
  // The plain list of sides has served, and takes the pairs.
  const matcher = new Matcher(cells, faces, sides);
  for (let node = 0; node < count; node++) matcher.match(node, sidesAt, facesAt);
  const { sharedCount, faceSide, bare, folded, crowded } = matcher;
  return { shared: sides.subarray(0, sharedCount), faceSide, bare, folded, crowded };
}
