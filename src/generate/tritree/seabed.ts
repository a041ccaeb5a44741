/** A grid of depths as a continuous bottom, and the one body of water on it. */
import type { Notify } from '../../errors.js';
import type { DepthGrid } from '../../formats/depth-grid.js';

/** Visits the points next to one, along the grid's lines and, if asked, across its diagonals. */
function eachAround({ x, y }: DepthGrid, at: number, diagonals: boolean, visit: (other: number) => void): void {
  const [i, j] = [at % x.length, Math.floor(at / x.length)];
  for (let row = Math.max(0, j - 1); row <= Math.min(y.length - 1, j + 1); row++)
    for (let column = Math.max(0, i - 1); column <= Math.min(x.length - 1, i + 1); column++)
      if (diagonals || row === j || column === i) visit(row * x.length + column);
}

/** Land of unknown height mirrors the water beside it, which puts the coast about midway. So does a mask of zeros. */
export function withLandHeights(grid: DepthGrid): DepthGrid {
  const { depths } = grid;
  const hasHeights = depths.some((depth) => depth < 0);
  const filled = depths.map((depth, at) => {
    if (depth > 0 || (hasHeights && depth <= 0)) return depth;
    let [sum, count] = [0, 0];
    eachAround(grid, at, true, (other) => {
      if (depths[other] > 0) [sum, count] = [sum + depths[other], count + 1];
    });
    return -sum / (count || 1);
  });
  return { ...grid, depths: filled };
}

/** Leaves out lines, so that the coast has no detail much finer than `size`. The outermost stay. */
export function thinned({ x, y, depths }: DepthGrid, size: number): DepthGrid {
  const [columns, rows] = [x, y].map((axis) => {
    const kept = [0];
    for (let k = 1; k < axis.length - 1; k++) if (axis[k + 1] - axis[kept[kept.length - 1]] > size) kept.push(k);
    return [...kept, axis.length - 1];
  });
  return {
    x: Float64Array.from(columns, (i) => x[i]),
    y: Float64Array.from(rows, (j) => y[j]),
    depths: Float64Array.from(rows.flatMap((j) => columns.map((i) => depths[j * x.length + i]))),
  };
}

/** Dries all but the largest body of water. Points that only meet across a diagonal are not joined. */
export function mainWater(grid: DepthGrid, notify: Notify): DepthGrid {
  const seen = new Uint8Array(grid.depths.length);
  const bodies: number[][] = [];
  const reach = (body: number[], at: number): void => {
    if (!seen[at] && grid.depths[at] > 0) body.push(at);
    seen[at] = 1;
  };
  for (let start = 0; start < seen.length; start++) {
    const body: number[] = [];
    reach(body, start);
    for (const at of body) eachAround(grid, at, false, (other) => reach(body, other));
    if (body.length > 0) bodies.push(body);
  }
  const others = bodies.sort((a, b) => b.length - a.length).slice(1);
  const depths = grid.depths.slice();
  for (const at of others.flat()) depths[at] = -depths[at];
  if (others.length > 0)
    notify(`only the largest of ${bodies.length} bodies of water was meshed; a smaller size may join others to it`);
  return { ...grid, depths };
}

/** The cell of an axis that holds a value, and the share of the way through it. */
function placeOn(axis: Float64Array, value: number): [cell: number, share: number] {
  let low = 0;
  for (let high = axis.length - 1; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (axis[middle] <= value) low = middle;
    else high = middle;
  }
  return [low, (value - axis[low]) / (axis[low + 1] - axis[low])];
}

/** Bilinear between the grid's points. */
export function depthAt({ x, y, depths }: DepthGrid, point: ArrayLike<number>): number {
  const [[i, s], [j, t]] = [placeOn(x, point[0]), placeOn(y, point[1])];
  const along = (at: number): number => (1 - s) * depths[at] + s * depths[at + 1];
  return (1 - t) * along(j * x.length + i) + t * along((j + 1) * x.length + i);
}
