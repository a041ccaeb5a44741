/** The tri-tree of Wille (1992): triangles that split into four, or tetrahedra that split into eight. */
import { inputError } from '../../errors.js';
import { withRoom } from '../room.js';
import { Midpoints } from './midpoints.js';
import { type Pattern, TETRAHEDRON, TRIANGLE } from './patterns.js';

/** No cell. */
export const NONE = -1;
/** More cells than this take gigabytes to mesh. */
const MOST_CELLS = 1e7;

/** The first cells of a tree. They must meet side to side. Triangles in 3D make a tree on a surface. */
export interface Roots {
  readonly dimension: 2 | 3;
  readonly coordinates: ArrayLike<number>;
  readonly cornersPerCell: 3 | 4;
  readonly corners: ArrayLike<number>;
}

/** The roots are the first cells, at level 0. Arrays are replaced as they grow: do not hold one across a split. */
export class TriTree {
  readonly pattern: Pattern;
  readonly nodes: Midpoints;
  readonly rootCount: number;
  count: number;
  corners: Int32Array;
  parents: Int32Array;
  levels: Uint8Array;
  /** The first of each cell's children, which lie together, or 0 for a leaf. */
  firstChild: Int32Array;

  constructor(readonly roots: Roots) {
    this.pattern = roots.cornersPerCell === 3 ? TRIANGLE : TETRAHEDRON;
    this.nodes = new Midpoints(roots.dimension, roots.coordinates);
    this.count = this.rootCount = roots.corners.length / roots.cornersPerCell;
    this.corners = Int32Array.from(roots.corners);
    this.parents = new Int32Array(this.count).fill(NONE);
    this.levels = new Uint8Array(this.count);
    this.firstChild = new Int32Array(this.count);
  }

  isLeaf(cell: number): boolean {
    return this.firstChild[cell] === 0;
  }

  leaves(): number[] {
    const found: number[] = [];
    for (let cell = 0; cell < this.count; cell++) if (this.isLeaf(cell)) found.push(cell);
    return found;
  }

  rootOf(cell: number): number {
    let root = cell;
    while (root >= this.rootCount) root = this.parents[root];
    return root;
  }

  cornersOf(cell: number): Int32Array {
    return this.corners.subarray(cell * this.pattern.corners, (cell + 1) * this.pattern.corners);
  }

  centreOf(cell: number): number[] {
    const { dimension, coordinates } = this.nodes;
    const { corners } = this.pattern;
    const centre = dimension === 2 ? [0, 0] : [0, 0, 0];
    for (let k = cell * corners; k < (cell + 1) * corners; k++)
      for (let d = 0; d < dimension; d++) centre[d] += coordinates[this.corners[k] * dimension + d] / corners;
    return centre;
  }

  split(cell: number): void {
    if (!this.isLeaf(cell)) return;
    const { corners, children } = this.pattern;
    const own = this.cornersOf(cell);
    const first = this.count;
    this.count += children.length;
    if (this.count > MOST_CELLS) {
      const cause = `these sizes need a tree of more than ${MOST_CELLS / 1e6} million cells`;
      throw inputError('out-of-memory', 'generate', cause, 'Ask for larger cells, or for faster growth');
    }
    this.corners = withRoom(this.corners, corners * this.count);
    this.parents = withRoom(this.parents, this.count).fill(cell, first, this.count);
    this.levels = withRoom(this.levels, this.count).fill(this.levels[cell] + 1, first, this.count);
    this.firstChild = withRoom(this.firstChild, this.count);
    this.firstChild[cell] = first;
    let at = corners * first;
    for (const child of children)
      for (const [i, j] of child) this.corners[at++] = i === j ? own[i] : this.nodes.make(own[i], own[j]);
  }

  /** Splits the leaves that ask for it, and then their children likewise. */
  grow(asks: (cell: number) => boolean): this {
    for (let cell = 0; cell < this.count; cell++) if (this.isLeaf(cell) && asks(cell)) this.split(cell);
    return this;
  }

  /**
   * A new tree on the same roots. It has the splits of `floor`, and those that `splits` asks for among this tree's
   * cells. Coarsening is done so, since it also drops the splits and nodes that only the lost cells' balance needed.
   */
  regrown(splits: (cell: number) => boolean, floor?: TriTree): TriTree {
    const next = new TriTree(this.roots);
    const sources = floor ? [this, floor] : [this];
    const twins = sources.map(() => Array.from({ length: this.rootCount }, (_, root) => root));
    return next.grow((cell) => {
      const [own, least = NONE] = twins.map((list) => list[cell]);
      if (!((least !== NONE && !floor?.isLeaf(least)) || (own !== NONE && splits(own)))) return false;
      sources.forEach(({ firstChild, pattern }, k) => {
        const first = twins[k][cell] === NONE ? 0 : firstChild[twins[k][cell]];
        for (let child = 0; child < pattern.children.length; child++) twins[k].push(first ? first + child : NONE);
      });
      return true;
    });
  }

  /** Whether each cell is split, level by level. */
  save(): Int32Array {
    const { firstChild, count } = this.regrown((cell) => !this.isLeaf(cell));
    return firstChild.slice(0, count).map(Math.sign);
  }

  static restore(roots: Roots, saved: ArrayLike<number>): TriTree {
    return new TriTree(roots).grow((cell) => saved[cell] > 0);
  }
}
