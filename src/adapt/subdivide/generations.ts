import { patternOf } from './patterns.js';
import { references } from './reference.js';
import type { Tree } from './tree.js';

/** Gives a split cell's children their halvings: three for each cell, one for each of its directions. */
export function inheritHalvings({ codes, masks, children }: Tree, cell: number, halvings: Uint8Array): void {
  const { directions } = references[codes[cell]];
  const { bearings } = patternOf(codes[cell], masks[cell]);
  for (let k = 0, at = 3 * children[cell]; k < bearings.length; k++)
    halvings[at + k] = halvings[3 * cell + bearings[k]] + (masks[cell] & directions[bearings[k]] ? 1 : 0);
}

/** How often each cell has been halved in each of its directions since the first mesh. */
export function halvingsOf(tree: Tree): Uint8Array {
  const halvings = new Uint8Array(3 * tree.count);
  for (let cell = 0; cell < tree.count; cell++) if (tree.children[cell]) inheritHalvings(tree, cell, halvings);
  return halvings;
}

/**
 * For each cell, the generation of its children or closure, or its own if it has neither. That is the most halvings in
 * any one direction since the first mesh, so a split one way and then another is one generation, as a whole split is.
 */
export function generationsOf(tree: Tree): Uint8Array {
  const { codes, masks } = tree;
  const generations = new Uint8Array(tree.count);
  const halvings = halvingsOf(tree);
  for (let cell = 0; cell < tree.count; cell++) {
    const { directions } = references[codes[cell]];
    for (let k = 0; k < directions.length; k++)
      generations[cell] = Math.max(generations[cell], halvings[3 * cell + k] + (masks[cell] & directions[k] ? 1 : 0));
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
