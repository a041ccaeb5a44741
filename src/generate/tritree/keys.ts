/**
 * A cell's key names it within its root, however the tree was grown (Hu, Greaves and Wu 2002, equations 1 and 2). Its
 * digits, lowest first, are the children on the way down, counted from 1. The base is 5, or 9 for tetrahedra.
 */
import { NONE, type TriTree } from './tree.js';

const baseOf = (tree: TriTree): bigint => BigInt(tree.pattern.children.length + 1);

export function keyOf(tree: TriTree, cell: number): { root: number; key: bigint } {
  const { parents, firstChild } = tree;
  let [root, key] = [cell, 0n];
  for (; parents[root] !== NONE; root = parents[root])
    key = key * baseOf(tree) + BigInt(root - firstChild[parents[root]] + 1);
  return { root, key };
}

/** The cell with this key or, where the tree is not so deep, the leaf that covers it. */
export function cellWithKey(tree: TriTree, root: number, key: bigint): number {
  const base = baseOf(tree);
  let cell = root;
  for (let rest = key; rest > 0n && !tree.isLeaf(cell); rest /= base)
    cell = tree.firstChild[cell] + Number(rest % base) - 1;
  return cell;
}
