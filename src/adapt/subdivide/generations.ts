import { patternOf } from './patterns.js';
import { references } from './reference.js';
import type { Tree } from './tree.js';

/**
 * For each cell, the generation of its children or closure, or its own if it has neither. That is the most halvings in
 * any one direction since the first mesh, so a split one way and then another is one generation, as a whole split is.
 */
export function generationsOf(tree: Tree): Uint8Array {
  const { codes, masks, children } = tree;
  const generations = new Uint8Array(tree.count);
  const halvings = new Uint8Array(3 * tree.count);
  for (let cell = 0; cell < tree.count; cell++) {
    const { directions } = references[codes[cell]];
    for (let k = 0; k < directions.length; k++) {
      if (masks[cell] & directions[k]) halvings[3 * cell + k]++;
      generations[cell] = Math.max(generations[cell], halvings[3 * cell + k]);
    }
    if (!children[cell]) continue;
    const { bearings } = patternOf(codes[cell], masks[cell]);
    for (let k = 0; k < bearings.length; k++) halvings[3 * children[cell] + k] = halvings[3 * cell + bearings[k]];
  }
  return generations;
}

/** For each cell, the generations of lasting cells from its children down. A leaf has none. */
export function heightsOf(tree: Tree, generations: Uint8Array): Uint8Array {
  const heights = new Uint8Array(tree.count);
  for (let cell = tree.count - 1; cell >= 0; cell--) {
    const first = tree.children[cell];
    if (!first) continue;
    heights[cell] = 1;
    for (let child = first, end = first + tree.childCount(cell); child < end; child++)
      if (heights[child])
        heights[cell] = Math.max(heights[cell], heights[child] + generations[child] - generations[cell]);
  }
  return heights;
}
