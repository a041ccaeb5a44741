import type { Background } from '../../geometry/cut/cut.js';
import { type Quadtree, SIDE_STEPS } from '../quadtree.js';

/** The corner that starts each of the south, east, north and west sides, and the side's middle. */
const SIDES = [
  [0, 0, 0.5, 0],
  [1, 0, 1, 0.5],
  [1, 1, 0.5, 1],
  [0, 1, 0, 0.5],
];

/** The leaves of a balanced tree as polygons, with their hanging nodes. Polygon `k` is the leaf `leaves[k]`. */
export function backgroundOf(tree: Quadtree): Background & { readonly leaves: Int32Array } {
  const leaves = tree.leaves();
  const placeOf = new Int32Array(tree.count);
  const coordinates: number[] = [];
  const lines = new Map<number, Map<number, number>>();
  const nodeAt = (leaf: number, u: number, v: number): number => {
    const [x, y] = tree.pointOf(leaf, u, v);
    let line = lines.get(x);
    if (!line) {
      line = new Map();
      lines.set(x, line);
    }
    const known = line.get(y);
    if (known !== undefined) return known;
    line.set(y, coordinates.length / 2);
    return coordinates.push(x, y) / 2 - 1;
  };
  const offsets = new Int32Array(leaves.length + 1);
  const items: number[] = [];
  leaves.forEach((leaf, k) => {
    placeOf[leaf] = k;
    SIDES.forEach((places, side) => {
      items.push(nodeAt(leaf, places[0], places[1]));
      const beyond = tree.neighbour(leaf, SIDE_STEPS[side][0], SIDE_STEPS[side][1]);
      if (beyond >= 0 && !tree.isLeaf(beyond)) items.push(nodeAt(leaf, places[2], places[3]));
    });
    offsets[k + 1] = items.length;
  });
  return {
    leaves,
    coordinates: new Float64Array(coordinates),
    cells: { offsets, items: new Int32Array(items) },
    locate: (x, y) => placeOf[tree.locate(x, y)],
  };
}
