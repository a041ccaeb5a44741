import type { Point } from '../../geometry/predicates.js';
import { groupBy, type Lists } from '../../linear/lists.js';
import type { Quadtree } from '../quadtree.js';
import { dividedSides } from './tree.js';

/** The places on a square, anticlockwise from the south-west corner, and then its centre. Odd ones are mid-sides. */
// biome-ignore format: one side to a line
const PLACES: readonly Point[] = [
  [0, 0], [0.5, 0],
  [1, 0], [1, 0.5],
  [1, 1], [0.5, 1],
  [0, 1], [0, 0.5],
  [0.5, 0.5],
];
const CENTRE = 8;

/**
 * The cells of a square with no side divided, with the south one, and with the south and east ones. Every angle is
 * 45°, 90° or 135° (Ebeida et al., section 3).
 *
 *     6-------4    6-------4
 *     | \   / |    | \     |
 *     |   8   |    |   8---3
 *     |   |   |    |   |   |
 *     0---1---2    0---1---2
 */
// biome-ignore format: one pattern to a line
const PATTERNS: readonly [sides: number, cells: number[][]][] = [
  [0b0000, [[0, 2, 4, 6]]],
  [0b0001, [[0, 1, 8, 6], [1, 2, 4, 8], [4, 6, 8]]],
  [0b0011, [[0, 1, 8, 6], [1, 2, 3, 8], [3, 4, 6, 8]]],
];

/** The patterns in all their turns, by the bits of the divided sides. */
const TEMPLATES: number[][][] = [];
for (const [sides, cells] of PATTERNS) {
  for (let turn = 0; turn < 4; turn++) {
    const turned = (place: number): number => (place === CENTRE ? place : (place + 2 * turn) % 8);
    TEMPLATES[((sides << turn) | (sides >> (4 - turn))) & 15] = cells.map((cell) => cell.map(turned));
  }
}

/** Numbers points by their exact coordinates, and appends each new one to `xy`. */
function nodeNumbering(xy: number[], most: number): (point: Point) => number {
  const bits = Math.ceil(Math.log2(2 * most));
  const slots = new Int32Array(2 ** bits).fill(-1);
  const pair = new Float64Array(2);
  const words = new Int32Array(pair.buffer);
  return ([x, y]) => {
    pair[0] = x;
    pair[1] = y;
    let hash = 0;
    for (let k = 0; k < 4; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[k], 0x9e3779b1);
    for (let slot = hash >>> (32 - bits); ; slot = (slot + 1) % slots.length) {
      const node = slots[slot];
      if (node >= 0 && xy[2 * node] === x && xy[2 * node + 1] === y) return node;
      if (node >= 0) continue;
      slots[slot] = xy.length / 2;
      return xy.push(x, y) / 2 - 1;
    }
  };
}

/** The leaves of a smoothed tree as cells without hanging nodes. Edge `4c + k` leaves corner `k` of cell `c`. */
export class Lattice {
  readonly xy: number[] = [];
  /** Four for each cell, of which a triangle's last is -1. */
  readonly corners: number[] = [];
  /** The edges that leave each node. */
  readonly around: Lists;
  /** A node of each leaf. */
  private readonly nodeOfLeaf: Int32Array;

  constructor(readonly tree: Quadtree) {
    const { corners, xy } = this;
    const leaves = tree.leaves();
    const nodeAt = nodeNumbering(xy, 4 * leaves.length);
    this.nodeOfLeaf = new Int32Array(tree.count);
    for (const leaf of leaves) {
      for (const cell of TEMPLATES[dividedSides(tree, leaf)]) {
        for (const place of cell) corners.push(nodeAt(tree.pointOf(leaf, PLACES[place][0], PLACES[place][1])));
        if (cell.length === 3) corners.push(-1);
      }
      this.nodeOfLeaf[leaf] = corners[corners.length - 4];
    }
    this.around = groupBy(xy.length / 2, (emit) => {
      for (let edge = 0; edge < corners.length; edge++) if (corners[edge] >= 0) emit(corners[edge], edge);
    });
  }

  point(node: number): Point {
    return [this.xy[2 * node], this.xy[2 * node + 1]];
  }

  /** The next edge of the same cell. */
  next(edge: number): number {
    return (edge & 3) === 3 || this.corners[edge + 1] < 0 ? edge & ~3 : edge + 1;
  }

  /** The edge from one node to another, or -1. */
  edgeBetween(from: number, to: number): number {
    const { offsets, items } = this.around;
    for (let k = offsets[from]; k < offsets[from + 1]; k++)
      if (this.corners[this.next(items[k])] === to) return items[k];
    return -1;
  }

  /** The far end of the diagonal from an edge's start, if it leaves half a square on its left, and otherwise -1. */
  diagonalFrom(edge: number): number {
    const { corners, xy } = this;
    if (corners[edge | 3] < 0) return -1;
    const [a, b, c] = [corners[edge], corners[edge ^ 2], corners[this.next(edge ^ 2)]];
    const square = (p: number, q: number): number =>
      (xy[2 * p] - xy[2 * q]) ** 2 + (xy[2 * p + 1] - xy[2 * q + 1]) ** 2;
    const sides = [square(a, b), square(b, c), square(c, a)];
    // Of the triangles that the patterns' diagonals cut off, only half squares have no side over √2 times another.
    return Math.max(...sides) < 2.01 * Math.min(...sides) ? b : -1;
  }

  /** The nodes within `radius` of a leaf's centre, which should be more than its size. */
  nodesNear(leaf: number, radius: number): number[] {
    const { xy, corners } = this;
    const { offsets, items } = this.around;
    const [x, y] = this.tree.pointOf(leaf, 0.5, 0.5);
    const found = new Set([this.nodeOfLeaf[leaf]]);
    for (const node of found) {
      for (let k = offsets[node]; k < offsets[node + 1]; k++) {
        const other = corners[this.next(items[k])];
        if ((xy[2 * other] - x) ** 2 + (xy[2 * other + 1] - y) ** 2 <= radius * radius) found.add(other);
      }
    }
    return [...found];
  }
}
