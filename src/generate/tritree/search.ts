/** Point location and neighbours in a tri-tree (Wille 1992, equations 1 to 11). */
import { BoxTree, boxesAround } from '../../geometry/box-tree.js';
import type { Point3 } from '../../geometry/patch.js';
import { orientation, orientation3 } from '../../geometry/predicates.js';
import { descend } from './patterns.js';
import { NONE, type TriTree } from './tree.js';

/** A point is in a cell if it is no further outside than this share of the cell's height. */
const SLACK = 1e-9;
/** How far beyond a side its neighbour is sought, as a share of the way from the opposite corner. */
const PROBE = 1e-3;

const inSpace = (point: ArrayLike<number>): Point3 => [point[0], point[1], point[2] ?? 0];

/** It follows the tree as that grows. */
export class TreeSearch {
  /** The barycentric coordinates of the last point in the cell that was found. */
  readonly weights: Float64Array;
  /** The boxes and cells that all searches so far have looked at. */
  steps = 0;
  private readonly boxes?: BoxTree;

  constructor(readonly tree: TriTree) {
    this.weights = new Float64Array(tree.pattern.corners);
    const pointsOf = (root: number): Point3[] =>
      Array.from(tree.cornersOf(root), (node) => inSpace(tree.nodes.point(node)));
    if (tree.rootCount > 1) this.boxes = new BoxTree(boxesAround(tree.rootCount, pointsOf));
  }

  /** The leaf that holds a point, or the cell at `level` if that comes first. NONE if no root holds it. */
  locate(point: ArrayLike<number>, level = Infinity): number {
    const root = this.rootsNear(point).find((own) => this.holds(own, point));
    return root === undefined ? NONE : this.below(root, level);
  }

  /**
   * The cell across the side opposite a corner: one of the same level, or a coarser leaf. NONE on the roots' boundary.
   * The search climbs from the parent, so on average it takes a few steps at any depth.
   */
  neighbour(cell: number, corner: number): number {
    const { tree } = this;
    const apex = tree.nodes.point(tree.cornersOf(cell)[corner]);
    const reach = (1 + PROBE) * (1 + 1 / apex.length);
    const probe = tree.centreOf(cell).map((x, d) => apex[d] + reach * (x - apex[d]));
    for (let above = tree.parents[cell]; above !== NONE; above = tree.parents[above])
      if (this.holds(above, probe, 0)) return this.below(above, tree.levels[cell]);
    return this.locate(probe, tree.levels[cell]);
  }

  private rootsNear(point: ArrayLike<number>): number[] {
    const passes = (boxes: Float64Array, at: number): boolean => {
      this.steps++;
      for (let d = 0; d < point.length; d++) {
        const margin = SLACK * (boxes[at + 3 + d] - boxes[at + d]);
        if (point[d] < boxes[at + d] - margin || point[d] > boxes[at + 3 + d] + margin) return false;
      }
      return true;
    };
    return this.boxes?.select(passes) ?? [0];
  }

  /** Sets the weights, and says whether the point is in the cell. */
  private holds(cell: number, point: ArrayLike<number>, slack = SLACK): boolean {
    const { tree, weights } = this;
    const points: ArrayLike<number>[] = Array.from(tree.cornersOf(cell), (node) => tree.nodes.point(node));
    let total = 0;
    for (let k = 0; k < weights.length; k++) {
      const [a, b, c, d] = points.with(k, point);
      weights[k] = d ? orientation3(a, b, c, d) : orientation(a[0], a[1], b[0], b[1], c[0], c[1]);
      total += weights[k];
    }
    for (let k = 0; k < weights.length; k++) weights[k] /= total;
    this.steps++;
    return weights.every((weight) => weight >= -slack);
  }

  /** Each step down only doubles and shifts the weights, so it needs no coordinates and cannot lose the point. */
  private below(start: number, level: number): number {
    const { firstChild, levels } = this.tree;
    let cell = start;
    for (; firstChild[cell] > 0 && levels[cell] < level; this.steps++) cell = firstChild[cell] + descend(this.weights);
    return cell;
  }
}
