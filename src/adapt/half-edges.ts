import { type Mesh, nodeCount } from '../mesh/mesh.js';

/** Triangle t owns the half-edges 3t to 3t + 2. Each starts at its corner, and has the triangle on its left. */
export interface HalfEdges {
  readonly xy: Float64Array;
  readonly corners: Int32Array;
  /** The same edge in the neighbouring triangle, or the complement of a boundary's number. */
  readonly twins: Int32Array;
}

export function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

export function previousEdge(edge: number): number {
  return edge % 3 === 0 ? edge + 2 : edge - 1;
}

export function firstEdge(edge: number): number {
  return edge - (edge % 3);
}

/** Twice the area of the triangle from node a to node b to a point. */
export function areaTo(xy: Float64Array, a: number, b: number, x: number, y: number): number {
  return (xy[2 * a] - x) * (xy[2 * b + 1] - y) - (xy[2 * a + 1] - y) * (xy[2 * b] - x);
}

/** Pairs the half-edges of triangles that fill a mesh. Those on face f get the twin ~f. */
export function findTwins(mesh: Mesh, corners: Int32Array): Int32Array {
  const head = new Int32Array(nodeCount(mesh)).fill(-1);
  const link = new Int32Array(corners.length);
  const ends = new Int32Array(corners.length);
  for (let edge = 0; edge < corners.length; edge++) {
    link[edge] = head[corners[edge]];
    head[corners[edge]] = edge;
    ends[edge] = corners[nextEdge(edge)];
  }
  const find = (from: number, to: number): number => {
    let edge = head[from];
    while (edge >= 0 && ends[edge] !== to) edge = link[edge];
    return edge;
  };
  const twins = new Int32Array(corners.length);
  for (let edge = 0; edge < corners.length; edge++) twins[edge] = find(ends[edge], corners[edge]);
  const { nodes } = mesh.faces;
  for (let face = 0; 2 * face < nodes.length; face++) twins[find(nodes[2 * face], nodes[2 * face + 1])] = ~face;
  return twins;
}

/**
 * Follows the straight line from (fromX, fromY), in the triangle of the half-edge `start`, to (x, y). Gives the first
 * half-edge of the triangle that holds the point, or the complement of the boundary half-edge that is in the way.
 */
export function walk(
  { xy, corners, twins }: HalfEdges,
  start: number,
  fromX: number,
  fromY: number,
  x: number,
  y: number,
): number {
  let first = firstEdge(start);
  // Rounding could send the walk round a node for ever.
  for (let steps = corners.length; steps > 0; steps--) {
    const a = corners[first];
    const b = corners[first + 1];
    const c = corners[first + 2];
    const beyond =
      (areaTo(xy, a, b, x, y) < 0 ? 1 : 0) |
      (areaTo(xy, b, c, x, y) < 0 ? 2 : 0) |
      (areaTo(xy, c, a, x, y) < 0 ? 4 : 0);
    if (beyond === 0) break;
    let exit = first + (beyond >> 1);
    if (beyond & (beyond - 1)) {
      // Two edges face the point: the line passes on one side of the corner between them.
      const second = first + (beyond === 3 ? 1 : beyond === 6 ? 2 : 0);
      const at = 2 * corners[second];
      const onLeft = (x - fromX) * (xy[at + 1] - fromY) > (y - fromY) * (xy[at] - fromX);
      exit = onLeft ? previousEdge(second) : second;
    }
    if (twins[exit] < 0) return ~exit;
    first = firstEdge(twins[exit]);
  }
  return first;
}
