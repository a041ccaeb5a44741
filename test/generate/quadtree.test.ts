import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ALL_STEPS, Quadtree } from '../../src/generate/quadtree.js';

const unit = fc.double({ min: 0, max: 1, noNaN: true });

test('a balanced quadtree tiles its block, and finds the neighbours that geometry finds', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(unit, unit, fc.nat(9)), { maxLength: 4 }), (seeds) => {
      const tree = new Quadtree([-1, 2], 0.5, 3, 2);
      for (const [u, v, depth] of seeds) {
        for (let level = 0; level < depth; level++) tree.split(tree.locate(-1 + 1.5 * u, 2 + v));
      }
      tree.balance(ALL_STEPS);
      const leaves = [...tree.clone().leaves()];
      expect(leaves.reduce((area, leaf) => area + tree.sizeOf(leaf) ** 2, 0)).toBeCloseTo(1.5, 12);
      const wrong = leaves.filter((leaf) =>
        ALL_STEPS.some(([dx, dy]) => {
          const beside = tree.locate(...tree.pointOf(leaf, 0.5 + 0.501 * dx, 0.5 + 0.501 * dy));
          if (beside < 0) return tree.neighbour(leaf, dx, dy) !== -1;
          const jump = tree.level[beside] - tree.level[leaf];
          return Math.abs(jump) > 1 || tree.neighbour(leaf, dx, dy) !== (jump > 0 ? tree.parent[beside] : beside);
        }),
      );
      expect(wrong).toEqual([]);
    }),
    { seed: 1, numRuns: 30 },
  );
});
