import { inputError } from '../../errors.js';
import type { Point } from '../../geometry/predicates.js';
import { ALL_STEPS, DEEPEST_LEVEL, Quadtree, SIDE_STEPS } from '../quadtree.js';

/** A square is split if it is this many times the wanted size, so sizes lie about that one. */
export const SLACK = 1.35;
const MOST_SQUARES = 6e6;

/**
 * Four roots that meet near `centre` and cover `points`, with squares of about `unit` on one level. The origin and the
 * sizes have few binary digits, so every node is exact, and so is every angle of 45°.
 */
export function rootsRound(points: readonly Point[], centre: Point, unit: number): Quadtree {
  const digit = 2 ** (Math.floor(Math.log2(unit)) - 3);
  const [side, x, y] = [unit, ...centre].map((value) => digit * Math.round(value / digit));
  const reach = points.reduce((most, point) => Math.max(most, Math.abs(point[0] - x), Math.abs(point[1] - y)), 0);
  const size = side * 2 ** Math.ceil(Math.log2((1.1 * reach) / side));
  return new Quadtree([x - size, y - size], size, 2, 2);
}

/** Whether a square is large enough to be split, for the precision of its coordinates. A tree that grows too large is refused. */
export function canSplit(tree: Quadtree, cell: number): boolean {
  if (tree.count > MOST_SQUARES) {
    const remedy = 'Lower generate.surfacePoints, raise generate.growth, or widen any long and narrow gap';
    throw inputError('out-of-memory', 'generate', `the mesh would need over ${MOST_SQUARES} squares`, remedy);
  }
  const [x, y] = tree.origin;
  return tree.level[cell] < DEEPEST_LEVEL && tree.sizeOf(cell) > 1e-13 * (Math.abs(x) + Math.abs(y));
}

/** A bit for each side of a leaf, from the south, that has smaller squares beyond it. */
export function dividedSides(tree: Quadtree, leaf: number): number {
  let sides = 0;
  for (let side = 0; side < 4; side++) {
    const other = tree.neighbour(leaf, SIDE_STEPS[side][0], SIDE_STEPS[side][1]);
    if (other >= 0 && !tree.isLeaf(other)) sides |= 1 << side;
  }
  return sides;
}

/** Balances a tree, and splits each leaf that lies between smaller ones, so that at most two sides that meet are divided. */
export function smoothTree(tree: Quadtree): void {
  const isBetween = (leaf: number): boolean => {
    const sides = dividedSides(tree, leaf);
    return (sides & (sides >> 2)) !== 0;
  };
  do tree.balance(ALL_STEPS);
  while (tree.refine(isBetween) > 0);
}

/** Splits the leaves for which `tooLarge` holds, given a centre and a size, and smooths the tree. */
export function refineTree(tree: Quadtree, tooLarge: (centre: Point, size: number) => boolean): void {
  tree.refine((leaf) => canSplit(tree, leaf) && tooLarge(tree.pointOf(leaf, 0.5, 0.5), tree.sizeOf(leaf)));
  smoothTree(tree);
}
