import { withRoom } from '../room.js';

/** The nodes of a tree: those of its roots, and then the middles of edges. They are found by their edges, exactly. */
export class Midpoints {
  count: number;
  /** `dimension` numbers per node. It is replaced as it grows. */
  coordinates: Float64Array;
  /** The ends of each node's edge, the lower first. A root's node has its own number twice. */
  ends: Int32Array;
  /** A hash table of nodes by their edges, with 0 for a free slot. Node 0 is always a root's. */
  private slots = new Int32Array(1024);
  private readonly first: number;

  constructor(
    readonly dimension: 2 | 3,
    points: ArrayLike<number>,
  ) {
    this.coordinates = Float64Array.from(points);
    this.count = this.first = points.length / dimension;
    this.ends = new Int32Array(2 * this.count).map((_, k) => k >> 1);
  }

  point(node: number): Float64Array {
    return this.coordinates.subarray(node * this.dimension, (node + 1) * this.dimension);
  }

  /** The node in the middle of an edge, or 0 if there is none. */
  find(a: number, b: number): number {
    return this.slots[this.slotOf(Math.min(a, b), Math.max(a, b))];
  }

  /** The same, but made if it is missing. */
  make(a: number, b: number): number {
    const [low, high] = a < b ? [a, b] : [b, a];
    const slot = this.slotOf(low, high);
    if (this.slots[slot]) return this.slots[slot];
    const { dimension } = this;
    const node = this.count++;
    const x = withRoom(this.coordinates, dimension * this.count);
    for (let d = 0; d < dimension; d++) x[node * dimension + d] = (x[a * dimension + d] + x[b * dimension + d]) / 2;
    this.coordinates = x;
    this.ends = withRoom(this.ends, 2 * this.count);
    this.ends[2 * node] = low;
    this.ends[2 * node + 1] = high;
    this.slots[slot] = node;
    if (2 * (this.count - this.first) > this.slots.length) this.rehash();
    return node;
  }

  private slotOf(low: number, high: number): number {
    const { slots, ends } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(low, 0x9e3779b1) ^ Math.imul(high, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const node = slots[slot];
      if (node === 0 || (ends[2 * node] === low && ends[2 * node + 1] === high)) return slot;
    }
  }

  private rehash(): void {
    this.slots = new Int32Array(4 * this.slots.length);
    for (let node = this.first; node < this.count; node++)
      this.slots[this.slotOf(this.ends[2 * node], this.ends[2 * node + 1])] = node;
  }
}
