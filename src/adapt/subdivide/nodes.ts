import type { Mesh } from '../../mesh/mesh.js';
import { widened } from './arrays.js';
import type { Reference } from './reference.js';
import { squaredDistance } from './volume.js';

/** A prime just under 2^30, so that the sum of two residues is still a small integer. */
const PRIME = 1073741789;

function halfway(a: number, b: number): number {
  const sum = a + b - PRIME;
  const reduced = sum + ((sum >> 31) & PRIME);
  return (reduced + (-(reduced & 1) & PRIME)) >> 1;
}

function scramble(seed: number): number {
  let bits = Math.imul(seed + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) % PRIME;
}

/**
 * The nodes of a hierarchy: the first mesh's, and then those that each lie midway between two earlier ones.
 *
 * No edge or face is stored. Each first node has a 90-bit signature of three scrambled residues, and a middle has the
 * mean of its ends' signatures, modulo a prime. So an edge is split just when a node has that mean, and a
 * quadrilateral's centre is the same node whichever way a cell comes to it.
 */
export class Nodes {
  count = 0;
  /** Two for each node; -1 for those of the first mesh. */
  parents: Int32Array;
  /** The positions that the nodes would have if none were moved to the geometry. */
  straight: Float64Array;
  /** How far each node lies from the middle of its parents. */
  shifts: Float64Array;
  private signatures: Int32Array;
  /**
   * Open addressing by a signature's first residue. An entry is a node, and 0 is empty, since first nodes need none.
   */
  private table: Int32Array;

  private constructor(
    readonly dimension: number,
    readonly firstCount: number,
    room: number,
  ) {
    this.parents = new Int32Array(2 * room);
    this.straight = new Float64Array(dimension * room);
    this.shifts = new Float64Array(dimension * room);
    this.signatures = new Int32Array(3 * room);
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(3 * (room - firstCount) + 16)));
  }

  static of({ dimension, coordinates }: Mesh): Nodes {
    const count = coordinates.length / dimension;
    const nodes = new Nodes(dimension, count, count);
    nodes.count = count;
    nodes.parents.fill(-1);
    nodes.straight.set(coordinates);
    for (let k = 0; k < 3 * count; k++) nodes.signatures[k] = scramble(k);
    return nodes;
  }

  /** A copy with room for more. */
  copy(more: number): Nodes {
    const { count, dimension } = this;
    const copy = new Nodes(dimension, this.firstCount, count + more);
    copy.count = count;
    copy.parents.set(this.parents.subarray(0, 2 * count));
    copy.straight.set(this.straight.subarray(0, dimension * count));
    copy.shifts.set(this.shifts.subarray(0, dimension * count));
    copy.signatures.set(this.signatures.subarray(0, 3 * count));
    copy.index();
    return copy;
  }

  /** Drops the nodes that are not kept, and gives each node's new number. A kept node's parents must be kept. */
  compact(kept: Uint8Array): Int32Array {
    const { dimension, parents, straight, shifts, signatures, firstCount } = this;
    const numbers = new Int32Array(this.count);
    let next = 0;
    for (let node = 0; node < this.count; node++) {
      const to = node < firstCount || kept[node] ? next++ : -1;
      numbers[node] = to;
      if (to < 0 || to === node) continue;
      for (let k = 0; k < 2; k++) parents[2 * to + k] = numbers[parents[2 * node + k]];
      for (let k = 0; k < 3; k++) signatures[3 * to + k] = signatures[3 * node + k];
      for (let d = 0; d < dimension; d++) {
        straight[dimension * to + d] = straight[dimension * node + d];
        shifts[dimension * to + d] = shifts[dimension * node + d];
      }
    }
    if (next === this.count) return numbers;
    shifts.fill(0, dimension * next, dimension * this.count);
    this.count = next;
    this.table.fill(0);
    this.index();
    return numbers;
  }

  /** The node midway between two, or -1. */
  find(a: number, b: number): number {
    const { signatures, table } = this;
    const key = halfway(signatures[3 * a], signatures[3 * b]);
    const wrap = table.length - 1;
    for (let slot = key & wrap; table[slot] !== 0; slot = (slot + 1) & wrap) {
      const node = table[slot];
      if (
        signatures[3 * node] === key &&
        signatures[3 * node + 1] === halfway(signatures[3 * a + 1], signatures[3 * b + 1]) &&
        signatures[3 * node + 2] === halfway(signatures[3 * a + 2], signatures[3 * b + 2])
      )
        return node;
    }
    return -1;
  }

  /** Adds the node midway between two, which must not be there yet. */
  add(a: number, b: number): number {
    const { dimension } = this;
    const node = this.count++;
    if (2 * node === this.parents.length) {
      const room = Math.ceil(1.5 * this.count);
      this.parents = widened(this.parents, 2 * room);
      this.straight = widened(this.straight, dimension * room);
      this.shifts = widened(this.shifts, dimension * room);
      this.signatures = widened(this.signatures, 3 * room);
    }
    const { parents, straight, signatures } = this;
    parents[2 * node] = a;
    parents[2 * node + 1] = b;
    for (let k = 0; k < 3; k++) signatures[3 * node + k] = halfway(signatures[3 * a + k], signatures[3 * b + k]);
    for (let d = 0; d < dimension; d++)
      straight[dimension * node + d] = (straight[dimension * a + d] + straight[dimension * b + d]) / 2;
    if (2 * (this.count - this.firstCount) < this.table.length) this.enter(node);
    else {
      this.table = new Int32Array(4 * this.table.length);
      this.index();
    }
    return node;
  }

  /** For each node, the one at the same place in another hierarchy on the same first mesh, or -1. */
  numbersIn(other: Nodes): Int32Array {
    const { signatures } = this;
    const wrap = other.table.length - 1;
    const numbers = new Int32Array(this.count);
    for (let node = 0; node < this.count; node++) {
      let match = node < this.firstCount ? node : -1;
      for (let slot = signatures[3 * node] & wrap; match < 0 && other.table[slot] !== 0; slot = (slot + 1) & wrap) {
        match = other.table[slot];
        for (let k = 0; k < 3 && match >= 0; k++)
          if (other.signatures[3 * match + k] !== signatures[3 * node + k]) match = -1;
      }
      numbers[node] = match;
    }
    return numbers;
  }

  /** Writes the nodes' true positions. */
  place(x: Float64Array): void {
    const { dimension, parents, shifts, count, firstCount } = this;
    x.set(this.straight.subarray(0, dimension * firstCount));
    for (let node = firstCount; node < count; node++) {
      const a = dimension * parents[2 * node];
      const b = dimension * parents[2 * node + 1];
      for (let d = 0; d < dimension; d++)
        x[dimension * node + d] = (x[a + d] + x[b + d]) / 2 + shifts[dimension * node + d];
    }
  }

  /** Fills in `at`, the node of each point of a cell, for points that are known to be nodes. */
  locate({ between }: Reference, points: Uint8Array, at: Int32Array): void {
    for (let k = 0; k < points.length; k++) {
      const pair = between[points[k]];
      at[points[k]] = this.find(at[pair[0]], at[pair[1]]);
    }
  }

  squaredLength(a: number, b: number): number {
    return squaredDistance(this.straight, this.dimension, a, b);
  }

  private enter(node: number): void {
    const { table } = this;
    const wrap = table.length - 1;
    let slot = this.signatures[3 * node] & wrap;
    while (table[slot] !== 0) slot = (slot + 1) & wrap;
    table[slot] = node;
  }

  private index(): void {
    for (let node = this.firstCount; node < this.count; node++) this.enter(node);
  }
}
