import type { Point } from '../geometry/predicates.js';
import { withRoom } from './room.js';

/** Columns and rows are whole numbers held in doubles, and corners must stay distinct in real coordinates. */
export const DEEPEST_LEVEL = 40;

/** Steps to the neighbours across the south, east, north and west sides. */
export const SIDE_STEPS: readonly Point[] = [
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, 0],
];

/** Steps to the neighbours across sides and corners, anticlockwise from the south. */
export const ALL_STEPS: readonly Point[] = [
  [0, -1],
  [1, -1],
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
];

/**
 * A quadtree on a block of square roots. A cell is an index into the arrays, which a split may replace. Its four
 * children follow one another: south-west, south-east, north-west, north-east.
 */
export class Quadtree {
  /** The number of cells, leaves or not. */
  count: number;
  /** The first child, or -1 for a leaf. */
  child: Int32Array;
  /** -1 for a root. */
  parent: Int32Array;
  level: Uint8Array;
  /** The cell's place among all the squares of its level, counted from the origin. */
  column: Float64Array;
  row: Float64Array;

  /** `origin` is the south-west corner of the block, and `rootSize` the side of each root. */
  constructor(
    readonly origin: Point,
    readonly rootSize: number,
    readonly columns = 1,
    readonly rows = 1,
  ) {
    this.count = columns * rows;
    this.child = new Int32Array(this.count).fill(-1);
    this.parent = new Int32Array(this.count).fill(-1);
    this.level = new Uint8Array(this.count);
    this.column = Float64Array.from(this.child, (_, root) => root % columns);
    this.row = Float64Array.from(this.child, (_, root) => Math.floor(root / columns));
  }

  clone(): Quadtree {
    const copy = new Quadtree(this.origin, this.rootSize, this.columns, this.rows);
    const { count, child, parent, level, column, row } = this;
    return Object.assign(copy, structuredClone({ count, child, parent, level, column, row }));
  }

  isLeaf(cell: number): boolean {
    return this.child[cell] < 0;
  }

  sizeOf(cell: number): number {
    return this.rootSize / 2 ** this.level[cell];
  }

  /** A point of a cell, from (0, 0) in the south-west to (1, 1). Cells that share a corner get the same bits for it. */
  pointOf(cell: number, u: number, v: number): Point {
    const size = this.sizeOf(cell);
    return [this.origin[0] + (this.column[cell] + u) * size, this.origin[1] + (this.row[cell] + v) * size];
  }

  /** Gives a leaf its children, and returns the first. A cell that has them keeps them. */
  split(cell: number): number {
    if (!this.isLeaf(cell)) return this.child[cell];
    if (this.level[cell] >= DEEPEST_LEVEL) throw new RangeError(`a quadtree has at most ${DEEPEST_LEVEL} levels`);
    if (this.count + 4 > this.child.length) {
      this.child = withRoom(this.child, this.count + 4);
      this.parent = withRoom(this.parent, this.count + 4);
      this.level = withRoom(this.level, this.count + 4);
      this.column = withRoom(this.column, this.count + 4);
      this.row = withRoom(this.row, this.count + 4);
    }
    const first = this.count;
    this.count += 4;
    this.child[cell] = first;
    for (let k = 0; k < 4; k++) {
      this.child[first + k] = -1;
      this.parent[first + k] = cell;
      this.level[first + k] = this.level[cell] + 1;
      this.column[first + k] = 2 * this.column[cell] + (k & 1);
      this.row[first + k] = 2 * this.row[cell] + (k >> 1);
    }
    return first;
  }

  /** Splits every leaf that is `wanted`, and then those of its children that are. Returns the number of splits. */
  refine(wanted: (leaf: number) => boolean): number {
    const before = this.count;
    for (let cell = 0; cell < this.count; cell++) if (this.isLeaf(cell) && wanted(cell)) this.split(cell);
    return (this.count - before) / 4;
  }

  /** The leaves in Z order. */
  leaves(): Int32Array {
    const roots = this.columns * this.rows;
    const found = new Int32Array(roots + (3 * (this.count - roots)) / 4);
    let count = 0;
    const descend = (cell: number): void => {
      if (this.isLeaf(cell)) found[count++] = cell;
      else for (let k = 0; k < 4; k++) descend(this.child[cell] + k);
    };
    for (let root = 0; root < roots; root++) descend(root);
    return found;
  }

  /**
   * The cell one step away (each of `dx`, `dy` is -1, 0 or 1): of the same level, and then perhaps no leaf, or else the
   * coarser leaf that covers that place. It is -1 outside the block.
   */
  neighbour(cell: number, dx: number, dy: number): number {
    const parent = this.parent[cell];
    if (parent < 0) {
      const column = this.column[cell] + dx;
      const row = this.row[cell] + dy;
      return column < 0 || row < 0 || column >= this.columns || row >= this.rows ? -1 : row * this.columns + column;
    }
    const place = cell - this.child[parent];
    const u = (place & 1) + dx;
    const v = (place >> 1) + dy;
    const above = u >> 1 || v >> 1 ? this.neighbour(parent, u >> 1, v >> 1) : parent;
    return above < 0 || this.isLeaf(above) ? above : this.child[above] + (u & 1) + 2 * (v & 1);
  }

  /** The leaf that holds a point, or -1 outside the block. A point on a line goes to the east or north of it. */
  locate(x: number, y: number): number {
    const u = (x - this.origin[0]) / this.rootSize;
    const v = (y - this.origin[1]) / this.rootSize;
    if (!(u >= 0 && v >= 0 && u <= this.columns && v <= this.rows)) return -1;
    let cell = Math.min(Math.floor(v), this.rows - 1) * this.columns + Math.min(Math.floor(u), this.columns - 1);
    while (!this.isLeaf(cell)) {
      const [middleX, middleY] = this.pointOf(cell, 0.5, 0.5);
      cell = this.child[cell] + (x >= middleX ? 1 : 0) + (y >= middleY ? 2 : 0);
    }
    return cell;
  }

  /** Splits until leaves that are one of `steps` apart differ by at most one level. Returns the number of splits. */
  balance(steps: readonly Point[] = SIDE_STEPS): number {
    const before = this.count;
    const surround = (cell: number): void => {
      for (const [dx, dy] of steps) {
        for (let other = this.neighbour(cell, dx, dy); other >= 0 && this.level[other] < this.level[cell]; ) {
          this.split(other);
          surround(other);
          other = this.neighbour(cell, dx, dy);
        }
      }
    };
    for (let cell = 0; cell < before; cell++) if (!this.isLeaf(cell)) surround(cell);
    return (this.count - before) / 4;
  }
}
