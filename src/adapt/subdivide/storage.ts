import { inputError } from '../../errors.js';
import type { Mesh } from '../../mesh/mesh.js';
import { Shape } from '../../mesh/shapes.js';
import { closingOf } from './green.js';
import { type Leaves, leavesOf } from './leaves.js';
import { Nodes } from './nodes.js';
import { DIAGONAL_SHIFT, patternOf } from './patterns.js';
import { POINTS, references } from './reference.js';
import { ruleOf } from './rules.js';
import { Tree } from './tree.js';

export type Saved = Record<string, Int32Array | Float64Array>;

/**
 * The mesh is made again from the patterns, so a change to any of them, or to the order of its pieces, needs a new
 * version.
 */
const VERSION = 1;

/** The added nodes' parents and shifts; and generation by generation, each cell's lasting split, or 0 for a leaf. */
export function saveLeaves({ tree, nodes }: Leaves): Saved {
  const { dimension, firstCount, count } = nodes;
  const ordered = tree.pruned(new Uint8Array(count).fill(1), 0);
  return {
    'sizes.i32': Int32Array.of(VERSION, firstCount, tree.firstCount, Number(tree.interiorNodes)),
    'parents.i32': nodes.parents.slice(2 * firstCount, 2 * count),
    'shifts.f64': nodes.shifts.slice(dimension * firstCount, dimension * count),
    'splits.i32': new Int32Array(ordered.count).map((_, cell) => (ordered.children[cell] ? ordered.masks[cell] : 0)),
  };
}

export function restoreLeaves(first: Mesh, saved: Saved): Leaves {
  const check = (holds: boolean, cause = 'it is damaged'): void => {
    if (!holds)
      throw inputError('invalid-mesh', 'the stored refinement', cause, 'Start the run again from the first mesh');
  };
  const [sizes, parents, shifts, splits] = ['sizes.i32', 'parents.i32', 'shifts.f64', 'splits.i32'].map((name) => {
    check(saved[name] !== undefined, `it lacks ${name}`);
    return saved[name];
  });
  const nodes = Nodes.of(first).copy(parents.length >> 1);
  const tree = Tree.of(first.cells, sizes[3] === 1);
  check(sizes[0] === VERSION, `it has version ${sizes[0]}, and this release reads version ${VERSION}`);
  check(sizes[1] === nodes.count && sizes[2] === tree.count, 'it belongs to another mesh');
  check(2 * shifts.length === first.dimension * parents.length && shifts.every(Number.isFinite));
  for (let k = 0; k < parents.length; k += 2) {
    check(Math.min(parents[k], parents[k + 1]) >= 0 && Math.max(parents[k], parents[k + 1]) < nodes.count);
    nodes.add(parents[k], parents[k + 1]);
  }
  nodes.shifts.set(shifts, first.dimension * nodes.firstCount);

  const at = new Int32Array(POINTS);
  for (let cell = 0; cell < tree.count; cell++) {
    const reference = references[tree.codes[cell]];
    const { code, ends, full } = reference;
    const split = splits[cell];
    tree.load(cell, at);
    let mask = 0;
    for (let edge = 0; full >> edge; edge++)
      if (nodes.find(at[1 << ends[2 * edge]], at[1 << ends[2 * edge + 1]]) >= 0) mask |= 1 << edge;
    check(split >= 0 && split <= (code === Shape.tetrahedron ? full | (2 << DIAGONAL_SHIFT) : full));
    const rule = ruleOf(code, split ? split & full : mask, tree.interiorNodes);
    check(split ? rule.complete === (split & full) && rule.complete > 0 : rule.closed === mask && !rule.complete);
    tree.masks[cell] = mask;
    const { added } = split ? patternOf(code, split) : closingOf(tree, nodes, cell);
    nodes.locate(reference, added, at);
    for (const point of added) check(at[point] >= 0);
    if (split) tree.split(cell, split, at);
  }
  check(tree.count === splits.length);
  return leavesOf(first, tree, nodes);
}
