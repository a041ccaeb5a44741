import type { Mesh } from '../../mesh/mesh.js';
import { boundaryOf } from './boundary.js';
import { closingOf } from './green.js';
import type { Nodes } from './nodes.js';
import { CENTRE, POINTS, references } from './reference.js';
import { CORNER_COUNTS, type Tree } from './tree.js';

/** A tree and its nodes, with the conforming mesh that they make. */
export interface Leaves {
  readonly tree: Tree;
  readonly nodes: Nodes;
  /** Its nodes are `nodes`, and then one for each of `centred`. */
  readonly mesh: Mesh;
  /** For each cell of the tree, the first of the mesh's cells within it. The others follow. */
  readonly starts: Int32Array;
  /** The leaves whose closure has a vertex at the centre. */
  readonly centred: readonly number[];
}

/** Sets the values of the closures' centre vertices to the means of their cells' corners. */
export function fillCentres({ tree, nodes, centred }: Leaves, values: Float64Array, width: number): void {
  centred.forEach((cell, k) => {
    const [first, end] = [tree.offsets[cell], tree.offsets[cell + 1]];
    for (let d = 0; d < width; d++) {
      let sum = 0;
      for (let j = first; j < end; j++) sum += values[width * tree.corners[j] + d];
      values[width * (nodes.count + k) + d] = sum / (end - first);
    }
  });
}

export function placeNodes(leaves: Leaves): void {
  leaves.nodes.place(leaves.mesh.coordinates);
  fillCentres(leaves, leaves.mesh.coordinates, leaves.mesh.dimension);
}

/** Closes each leaf by its pattern, depth first. The closures' cells exist only in the mesh, so none is ever split. */
export function leavesOf(first: Mesh, tree: Tree, nodes: Nodes): Leaves {
  const { codes, offsets, corners, children, masks } = tree;
  let cellCount = 0;
  let cornerCount = 0;
  for (let cell = 0; cell < tree.count; cell++) {
    if (children[cell]) continue;
    const pattern = closingOf(tree, nodes, cell);
    cellCount += pattern.codes.length;
    cornerCount += pattern.points.length;
  }
  const starts = new Int32Array(tree.count);
  if (nodes.count === nodes.firstCount)
    return { tree, nodes, mesh: first, starts: starts.map((_, cell) => cell), centred: [] };

  const cells = {
    shapes: new Uint8Array(cellCount),
    offsets: new Int32Array(cellCount + 1),
    nodes: new Int32Array(cornerCount),
  };
  const centred: number[] = [];
  const at = new Int32Array(POINTS);
  let next = 0;
  const descend = (cell: number): void => {
    starts[cell] = next;
    const code = codes[cell];
    let end = cells.offsets[next];
    if (!masks[cell]) {
      for (let k = offsets[cell]; k < offsets[cell + 1]; k++) cells.nodes[end++] = corners[k];
      cells.shapes[next] = code;
      cells.offsets[++next] = end;
      return;
    }
    if (children[cell]) {
      for (let k = 0, count = tree.childCount(cell); k < count; k++) descend(children[cell] + k);
      return;
    }
    const pattern = closingOf(tree, nodes, cell);
    tree.load(cell, at);
    nodes.locate(references[code], pattern.added, at);
    if (pattern.hasCentre) at[CENTRE] = nodes.count + centred.push(cell) - 1;
    for (let k = 0; k < pattern.points.length; k++) cells.nodes[end + k] = at[pattern.points[k]];
    for (let k = 0; k < pattern.codes.length; k++) {
      end += CORNER_COUNTS[pattern.codes[k]];
      cells.shapes[next] = pattern.codes[k];
      cells.offsets[++next] = end;
    }
  };
  for (let cell = 0; cell < tree.firstCount; cell++) descend(cell);
  const coordinates = new Float64Array(first.dimension * (nodes.count + centred.length));
  const leaves = {
    tree,
    nodes,
    mesh: { ...first, ...boundaryOf(first, nodes), coordinates, cells },
    starts,
    centred,
  };
  placeNodes(leaves);
  return leaves;
}

/**
 * Walks two trees on one first mesh together, as far as they agree, and offers each cell where it stops: the ranges of
 * the two meshes' cells within it, and whether those cells are the same.
 */
export function compare(
  a: Leaves,
  b: Leaves,
  visit: (aStart: number, aEnd: number, bStart: number, bEnd: number, same: boolean) => void,
): void {
  const walk = (p: number, q: number, count: number, pEnd: number, qEnd: number): void => {
    for (let k = 1; k <= count; k++, p++, q++) {
      const aEnd = k < count ? a.starts[p + 1] : pEnd;
      const bEnd = k < count ? b.starts[q + 1] : qEnd;
      const child = a.tree.children[p];
      const same = a.tree.masks[p] === b.tree.masks[q] && !child === !b.tree.children[q];
      if (same && child) walk(child, b.tree.children[q], a.tree.childCount(p), aEnd, bEnd);
      else visit(a.starts[p], aEnd, b.starts[q], bEnd, same);
    }
  };
  walk(0, 0, a.tree.firstCount, a.mesh.cells.shapes.length, b.mesh.cells.shapes.length);
}
