/** The rules that let a tri-tree be closed: Wille (1992), algorithms 1 and 2, and Hu, Greaves and Wu (2002), section 2.2. */
import { withRoom } from '../room.js';
import type { TriTree } from './tree.js';

/** Splits a leaf whose split edges allow no closure, or gives a face with two of them its third. */
function mend(tree: TriTree, cell: number): void {
  const { nodes, pattern } = tree;
  const own = tree.cornersOf(cell);
  let count = 0;
  for (const [i, j] of pattern.edges) {
    const middle = nodes.find(own[i], own[j]);
    if (!middle) continue;
    count++;
    if (nodes.find(own[i], middle) || nodes.find(own[j], middle)) count = Infinity;
  }
  if (count < 2) return;
  for (const [i, j, k] of pattern.corners === 4 && count <= 3 ? pattern.triangles : []) {
    const [a, b, c] = [own[i], own[j], own[k]];
    if ([nodes.find(a, b), nodes.find(b, c), nodes.find(c, a)].filter(Boolean).length < count) continue;
    // The paper splits the whole cell here, which spreads much further.
    const [p, q, r] = [nodes.make(a, b), nodes.make(b, c), nodes.make(c, a)];
    if (!nodes.find(p, q) && !nodes.find(q, r) && !nodes.find(r, p)) return;
  }
  tree.split(cell);
}

/** Mends leaves until none needs it. After the first sweep, only those next to a new node are looked at. */
function balanceEdges(tree: TriTree): void {
  const { nodes, pattern } = tree;
  let touchedIn = new Int32Array(nodes.count);
  for (let sweep = 0, seen = nodes.count; ; sweep++) {
    for (let cell = 0; cell < tree.count; cell++) {
      if (!tree.isLeaf(cell)) continue;
      let due = false;
      for (let k = cell * pattern.corners; k < (cell + 1) * pattern.corners; k++)
        due ||= !(touchedIn[tree.corners[k]] < sweep);
      if (due) mend(tree, cell);
    }
    if (seen === nodes.count) return;
    touchedIn = withRoom(touchedIn, nodes.count);
    for (const { ends } = nodes; seen < nodes.count; seen++) {
      // An edge within a face ends on two midpoints, whose own edges lead to the corners of the face's cells.
      for (const end of [ends[2 * seen], ends[2 * seen + 1]])
        touchedIn[end] = touchedIn[ends[2 * end]] = touchedIn[ends[2 * end + 1]] = sweep + 1;
    }
  }
}

/** The level of the finest leaf at each node. */
export function finestLevels(tree: TriTree): Uint8Array {
  const { corners, levels, pattern } = tree;
  const finest = new Uint8Array(tree.nodes.count);
  for (let k = 0; k < tree.count * pattern.corners; k++)
    finest[corners[k]] = Math.max(finest[corners[k]], levels[Math.floor(k / pattern.corners)]);
  return finest;
}

/**
 * Splits until each leaf has no split edge, one, or the three of one face of a tetrahedron, and none is split twice.
 * Triangles that only share a corner also differ by at most one level.
 */
export function balance(tree: TriTree): TriTree {
  for (;;) {
    balanceEdges(tree);
    if (tree.pattern.corners === 4) return tree;
    const finest = finestLevels(tree);
    const coarse = tree
      .leaves()
      .filter((cell) => tree.cornersOf(cell).some((node) => finest[node] > tree.levels[cell] + 1));
    if (coarse.length === 0) return tree;
    for (const cell of coarse) tree.split(cell);
  }
}
