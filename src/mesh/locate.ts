import { cornersOf, type Mesh, meanPoint, nodePoint } from './mesh.js';
import { shapes } from './shapes.js';

/** Weights on nodes that interpolate linearly at a point. */
export type Interpolant = ReadonlyMap<number, number>;

/** A point this far outside a cell, in shares of the cell, still counts as in it: a curved wall bulges past its faces. */
const SLACK = 0.05;

function determinant(rows: readonly (readonly number[])[]): number {
  const [a, b, c] = rows;
  if (!c) return a[0] * b[1] - a[1] * b[0];
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/** Simplices that fill a cell. Each corner is the mean of some nodes: a node itself, a side's centre, or the cell's. */
function simplicesOf(mesh: Mesh, cell: number): number[][][] {
  const corners = [...cornersOf(mesh.cells, cell)];
  if (corners.length === mesh.dimension + 1) return [corners.map((node) => [node])];
  return shapes[mesh.cells.shapes[cell]].sides.flatMap((places) => {
    const side = places.map((k) => corners[k]);
    if (side.length === mesh.dimension) return [[corners, ...side.map((node) => [node])]];
    return side.map((node, k) => [corners, side, [node], [side[(k + 1) % 4]]]);
  });
}

function isNear(mesh: Mesh, cell: number, point: readonly number[]): boolean {
  const { dimension, coordinates, cells } = mesh;
  for (let d = 0; d < dimension; d++) {
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let k = cells.offsets[cell]; k < cells.offsets[cell + 1]; k++) {
      low = Math.min(low, coordinates[cells.nodes[k] * dimension + d]);
      high = Math.max(high, coordinates[cells.nodes[k] * dimension + d]);
    }
    if (point[d] < low - SLACK * (high - low) || point[d] > high + SLACK * (high - low)) return false;
  }
  return true;
}

/** Finds one point by looking at every cell. Gives nothing if the point is outside the mesh. */
export function locate(mesh: Mesh, point: readonly number[]): { cell: number; weights: Interpolant } | undefined {
  let best: { cell: number; weights: Interpolant } | undefined;
  let depth = -SLACK;
  for (let cell = 0; cell < mesh.cells.shapes.length && depth < 0; cell++) {
    if (!isNear(mesh, cell, point)) continue;
    for (const simplex of simplicesOf(mesh, cell)) {
      const arms = simplex.map((nodes) =>
        Array.from(nodes.length > 1 ? meanPoint(mesh, nodes) : nodePoint(mesh, nodes[0]), (x, d) => x - point[d]),
      );
      const volumes = arms.map((_, k) => (-1) ** k * determinant(arms.filter((_, j) => j !== k)));
      const total = volumes.reduce((sum, volume) => sum + volume, 0);
      const shares = volumes.map((volume) => volume / total);
      if (!(Math.min(...shares) > depth)) continue;
      depth = Math.min(...shares);
      const weights = new Map<number, number>();
      best = { cell, weights };
      for (const [k, nodes] of simplex.entries()) {
        for (const node of nodes) weights.set(node, (weights.get(node) ?? 0) + shares[k] / nodes.length);
      }
    }
  }
  return best;
}

export const interpolantAt = (mesh: Mesh, point: readonly number[]): Interpolant | undefined =>
  locate(mesh, point)?.weights;
