import { findInList, type Lists } from '../../linear/lists.js';
import type { Closure } from './closure.js';
import { closingOf } from './green.js';
import type { Leaves } from './leaves.js';
import { directionsOf, POINTS, references } from './reference.js';
import { isLasting } from './rules.js';
import { CORNER_COUNTS } from './tree.js';

/**
 * Adds to `kept` the first mesh's nodes, the children's corners of each cell that `stays` split, and all their
 * forebears.
 */
export function keepFamilies({ tree, nodes }: Leaves, kept: Uint8Array, stays: (cell: number) => boolean): Uint8Array {
  const { children, offsets, corners } = tree;
  const at = new Int32Array(POINTS);
  for (let cell = 0; cell < tree.count; cell++) {
    if (!tree.masks[cell] || !stays(cell)) continue;
    if (children[cell]) {
      const end = offsets[children[cell] + tree.childCount(cell)];
      for (let k = offsets[children[cell]]; k < end; k++) kept[corners[k]] = 1;
      continue;
    }
    const { added } = closingOf(tree, nodes, cell);
    tree.load(cell, at);
    nodes.locate(references[tree.codes[cell]], added, at);
    for (const point of added) kept[at[point]] = 1;
  }
  for (let node = nodes.count - 1; node >= nodes.firstCount; node--)
    if (kept[node]) kept[nodes.parents[2 * node]] = kept[nodes.parents[2 * node + 1]] = 1;
  return kept.fill(1, 0, nodes.firstCount);
}

/** Adds to `kept` the ends of the edges that only a closure splits, so that no edge loses two generations at once. */
export function keepSplitEnds({ tree }: Leaves, generations: Uint8Array, kept: Uint8Array): Uint8Array {
  const { codes, children, masks, offsets, corners } = tree;
  for (let cell = 0; cell < tree.count; cell++) {
    for (let child = children[cell], end = child + tree.childCount(cell); child < end; child++) {
      if (children[child] || generations[child] === generations[cell]) continue;
      const { ends } = references[codes[child]];
      for (let k = 0; k < ends.length; k++)
        if ((masks[child] >> (k >> 1)) & 1) kept[corners[offsets[child] + ends[k]]] = 1;
    }
  }
  return kept;
}

/** The nodes with an edge that may not be undone. */
export function wantedNodes({ nodes }: Leaves, { offsets, items }: Lists, marks: Int8Array): Uint8Array {
  const wanted = new Uint8Array(offsets.length - 1);
  for (let node = 0; node < wanted.length; node++)
    for (let k = offsets[node]; k < offsets[node + 1]; k++) if (marks[k] >= 0) wanted[node] = wanted[items[k]] = 1;
  return wanted.subarray(0, nodes.count);
}

/**
 * Splits the marked edges. One that belongs only to a closure is not split: its cell is, in the closure's directions.
 * With `whole`, every cell at a marked edge is split in all directions (Mavriplis 2000, section 5).
 */
export function splitMarked(leaves: Leaves, edges: Lists, marks: Int8Array, whole: boolean, closure: Closure): void {
  const { tree, starts, mesh } = leaves;
  const { nodes, offsets } = mesh.cells;
  const direct = marks.slice();
  const edgeOf = (a: number, b: number): number => findInList(edges, Math.min(a, b), Math.max(a, b));
  for (let cell = 0; cell < tree.count; cell++) {
    if (tree.children[cell] || !(whole || tree.masks[cell])) continue;
    const reference = references[tree.codes[cell]];
    const { codes, points } = closingOf(tree, leaves.nodes, cell);
    const first = offsets[starts[cell]];
    let wanted = 0;
    for (let child = 0, start = 0; child < codes.length; start += CORNER_COUNTS[codes[child++]]) {
      const { ends } = references[codes[child]];
      for (let k = 0; k < ends.length; k += 2) {
        const p = start + ends[k];
        const q = start + ends[k + 1];
        const a = nodes[first + p];
        const b = nodes[first + q];
        const edge = edgeOf(a, b);
        if (marks[edge] <= 0) continue;
        if (whole) wanted = reference.full;
        if (isLasting(reference, points[p], points[q])) continue;
        direct[edge] = 0;
        wanted |= directionsOf(reference, tree.masks[cell]);
      }
    }
    for (let edge = 0, at = tree.offsets[cell]; wanted >> edge; edge++) {
      if (!((wanted >> edge) & 1)) continue;
      const a = tree.corners[at + reference.ends[2 * edge]];
      const b = tree.corners[at + reference.ends[2 * edge + 1]];
      // New nodes are made in the order of the edges, which a restored hierarchy shares.
      if ((tree.masks[cell] >> edge) & 1) closure.split(a, b);
      else direct[edgeOf(a, b)] = 1;
    }
  }
  for (let node = 0; node + 1 < edges.offsets.length; node++)
    for (let k = edges.offsets[node]; k < edges.offsets[node + 1]; k++)
      if (direct[k] > 0) closure.split(node, edges.items[k]);
}
