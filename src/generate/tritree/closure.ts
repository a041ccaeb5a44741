/** Cells without hanging nodes from a balanced tri-tree (Wille 1992, figures 7 to 9). */
import type { Midpoints } from './midpoints.js';
import { TRIANGLE } from './patterns.js';
import type { TriTree } from './tree.js';

/**
 * Visits the pieces of a line, a triangle or a tetrahedron, as the nodes on its edges divide it: in two at one node, and
 * in four at the three of a triangle. The pieces have its orientation.
 */
export function eachPiece(nodes: Midpoints, corners: number[], visit: (corners: number[]) => void): void {
  const split: number[] = [];
  for (let i = 0; i < corners.length; i++)
    for (let j = 0; j < i; j++) if (nodes.find(corners[i], corners[j])) split.push(i, j);
  const between = (i: number, j: number): number => (i === j ? corners[i] : nodes.find(corners[i], corners[j]));
  if (split.length === 0) visit(corners);
  else if (split.length === 2) {
    for (const end of split) eachPiece(nodes, corners.with(end, between(split[0], split[1])), visit);
  } else {
    const face = [...new Set(split)];
    for (const child of TRIANGLE.children) {
      const piece = corners.slice();
      for (const [k, [i, j]] of child.entries()) piece[face[k]] = between(face[i], face[j]);
      eachPiece(nodes, piece, visit);
    }
  }
}

/** Simplices that meet side to side. */
export interface Closure {
  readonly corners: number[];
  /** The leaf that each is, or is a piece of. */
  readonly leaves: number[];
}

export function closureOf(tree: TriTree, leaves = tree.leaves()): Closure {
  const closure: Closure = { corners: [], leaves: [] };
  for (const leaf of leaves) {
    eachPiece(tree.nodes, [...tree.cornersOf(leaf)], (corners) => {
      closure.corners.push(...corners);
      closure.leaves.push(leaf);
    });
  }
  return closure;
}
