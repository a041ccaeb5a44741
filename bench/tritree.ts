import { rootedIn } from '../src/generate/tritree/rooted.js';
import { TreeSearch } from '../src/generate/tritree/search.js';
import { seededRandom } from '../test/support/meshes.js';
import { regularSimplex } from '../test/support/tritree.js';
import { printTable } from './table.js';
import { medianInTurn, timed } from './timing.js';

/** Random points of a uniform tree, in no order, so that no search is helped by the one before. */
function locating(dimension, depth, count) {
  const { tree } = rootedIn(regularSimplex(dimension));
  const leaves = tree.grow((cell) => tree.levels[cell] < depth).leaves();
  const random = seededRandom(depth);
  const points = Array.from({ length: count }, () => tree.centreOf(leaves[Math.floor(random() * leaves.length)]));
  return () =>
    timed(() => {
      const search = new TreeSearch(tree);
      for (const point of points) search.locate(point);
      return { leaves: leaves.length, steps: search.steps / count };
    });
}

/** Point location, as the tree grows to millions of leaves. */
export function benchTriTree({ quick, repeats }) {
  const count = quick ? 1000 : 100_000;
  for (const [dimension, depths] of [
    [2, [3, 5, 7, 9, 11]],
    [3, [1, 3, 5, 7]],
  ]) {
    const contenders = depths.slice(0, quick ? 2 : undefined).map((depth) => locating(dimension, depth, count));
    printTable(
      `Point location in a ${dimension}D tri-tree`,
      medianInTurn(contenders, repeats).map(({ result, seconds }, _, [first]) => ({
        ...result,
        'µs per point': (1e6 * seconds) / count,
        'time over the first': seconds / first.seconds,
      })),
    );
  }
}
