import { identity } from '../linear/lists.js';
import { cornersOf, type Mesh, meanPoint, nodePoint } from './mesh.js';
import { inverseMotion, move, type PeriodicPair } from './periodic.js';

/** Nine numbers per triangle. A line in 2D is a triangle that repeats its second corner. */
function trianglesOf(mesh: Mesh, isWall: (boundary: number) => boolean, pairs: readonly PeriodicPair[]): Float64Array {
  let triangles: number[][][] = [];
  mesh.faceBoundary.forEach((boundary, face) => {
    if (!isWall(boundary)) return;
    const corners = cornersOf(mesh.faces, face);
    const points = Array.from(corners, (node) => [...nodePoint(mesh, node)]);
    if (points.length < 4) triangles.push([points[0], points[1], points[points.length - 1]]);
    else triangles.push(...points.map((point, k) => [point, points[(k + 1) % 4], meanPoint(mesh, corners)]));
  });
  // The nearest wall may be that of the next passage.
  for (const { motion } of pairs) {
    const copies = [motion, inverseMotion(motion)].flatMap((way) =>
      triangles.map((points) => points.map((point) => move(way, point))),
    );
    triangles = triangles.concat(copies);
  }
  return Float64Array.from(
    triangles.flatMap((points) => points.flatMap((point) => [point[0], point[1], point[2] ?? 0])),
  );
}

function squaredToSegment(t: Float64Array, a: number, b: number, x: number, y: number, z: number): number {
  const ex = t[b] - t[a];
  const ey = t[b + 1] - t[a + 1];
  const ez = t[b + 2] - t[a + 2];
  const px = x - t[a];
  const py = y - t[a + 1];
  const pz = z - t[a + 2];
  const along = Math.max(0, Math.min(1, (px * ex + py * ey + pz * ez) / (ex * ex + ey * ey + ez * ez) || 0));
  return (px - along * ex) ** 2 + (py - along * ey) ** 2 + (pz - along * ez) ** 2;
}

/** To the triangle's plane if the point lies over the triangle, and otherwise to its nearest edge. */
function squaredToTriangle(t: Float64Array, a: number, x: number, y: number, z: number): number {
  const ux = t[a + 3] - t[a];
  const uy = t[a + 4] - t[a + 1];
  const uz = t[a + 5] - t[a + 2];
  const vx = t[a + 6] - t[a];
  const vy = t[a + 7] - t[a + 1];
  const vz = t[a + 8] - t[a + 2];
  const px = x - t[a];
  const py = y - t[a + 1];
  const pz = z - t[a + 2];
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const square = nx * nx + ny * ny + nz * nz;
  const first = squaredToSegment(t, a, a + 3, x, y, z);
  if (square === 0) return first;
  const s = (nx * (py * vz - pz * vy) + ny * (pz * vx - px * vz) + nz * (px * vy - py * vx)) / square;
  const r = (nx * (uy * pz - uz * py) + ny * (uz * px - ux * pz) + nz * (ux * py - uy * px)) / square;
  if (s >= 0 && r >= 0 && s + r <= 1) return (nx * px + ny * py + nz * pz) ** 2 / square;
  return Math.min(first, squaredToSegment(t, a + 3, a + 6, x, y, z), squaredToSegment(t, a + 6, a, x, y, z));
}

/** Nested boxes over triangles. Box k halves its run of `order` into boxes 2k and 2k + 1. */
class TriangleTree {
  private readonly order: Int32Array;
  /** The lowest and then the highest corner of each box. */
  private readonly boxes: Float64Array;
  /** The triangle that the last point was nearest to. */
  nearest = 0;
  private best = 0;

  constructor(private readonly triangles: Float64Array) {
    this.order = identity(triangles.length / 9);
    this.boxes = new Float64Array(6 * 4 * this.order.length);
    this.build(1, 0, this.order.length);
  }

  /** Starts from the last point's nearest triangle, which prunes most of the tree when points come in order. */
  distance(x: number, y: number, z: number): number {
    this.best = squaredToTriangle(this.triangles, 9 * this.nearest, x, y, z);
    this.search(1, 0, this.order.length, x, y, z);
    return Math.sqrt(this.best);
  }

  private build(box: number, first: number, end: number): void {
    const { triangles, order, boxes } = this;
    boxes.fill(Infinity, 6 * box, 6 * box + 3).fill(-Infinity, 6 * box + 3, 6 * box + 6);
    for (let k = first; k < end; k++) {
      for (let j = 0; j < 9; j++) {
        const at = 6 * box + (j % 3);
        boxes[at] = Math.min(boxes[at], triangles[9 * order[k] + j]);
        boxes[at + 3] = Math.max(boxes[at + 3], triangles[9 * order[k] + j]);
      }
    }
    if (end - first === 1) return;
    const extents = [0, 1, 2].map((d) => boxes[6 * box + 3 + d] - boxes[6 * box + d]);
    const axis = extents.indexOf(Math.max(...extents));
    const key = (k: number): number =>
      triangles[9 * k + axis] + triangles[9 * k + 3 + axis] + triangles[9 * k + 6 + axis];
    order.subarray(first, end).sort((a, b) => key(a) - key(b));
    const middle = (first + end) >> 1;
    this.build(2 * box, first, middle);
    this.build(2 * box + 1, middle, end);
  }

  private squaredToBox(box: number, x: number, y: number, z: number): number {
    const { boxes } = this;
    const at = 6 * box;
    const dx = Math.max(0, boxes[at] - x, x - boxes[at + 3]);
    const dy = Math.max(0, boxes[at + 1] - y, y - boxes[at + 4]);
    const dz = Math.max(0, boxes[at + 2] - z, z - boxes[at + 5]);
    return dx * dx + dy * dy + dz * dz;
  }

  private search(box: number, first: number, end: number, x: number, y: number, z: number): void {
    if (end - first === 1) {
      const square = squaredToTriangle(this.triangles, 9 * this.order[first], x, y, z);
      if (square < this.best) {
        this.best = square;
        this.nearest = this.order[first];
      }
      return;
    }
    const middle = (first + end) >> 1;
    const low = this.squaredToBox(2 * box, x, y, z);
    const high = this.squaredToBox(2 * box + 1, x, y, z);
    if (high < low && high < this.best) this.search(2 * box + 1, middle, end, x, y, z);
    if (low < this.best) this.search(2 * box, first, middle, x, y, z);
    if (high >= low && high < this.best) this.search(2 * box + 1, middle, end, x, y, z);
  }
}

/** For each of `points`, the nearest of `sites`. */
export function nearestSites(dimension: number, sites: Float64Array, points: Float64Array): Int32Array {
  const corners = new Float64Array((9 * sites.length) / dimension);
  const tree = new TriangleTree(
    corners.map((_, k) => (k % 3 < dimension ? sites[Math.floor(k / 9) * dimension + (k % 3)] : 0)),
  );
  return new Int32Array(points.length / dimension).map((_, k) => {
    tree.distance(points[k * dimension], points[k * dimension + 1], dimension === 3 ? points[3 * k + 2] : 0);
    return tree.nearest;
  });
}

/** The exact distance from each point to the nearest face of a wall, or Infinity if there is no wall. */
export function wallDistances(
  mesh: Mesh,
  isWall: (boundary: number) => boolean,
  pairs: readonly PeriodicPair[],
  points: Float64Array,
): Float64Array {
  const { dimension } = mesh;
  const distances = new Float64Array(points.length / dimension).fill(Infinity);
  const triangles = trianglesOf(mesh, isWall, pairs);
  if (triangles.length === 0) return distances;
  const tree = new TriangleTree(triangles);
  for (let k = 0, at = 0; k < distances.length; k++, at += dimension) {
    distances[k] = tree.distance(points[at], points[at + 1], dimension === 3 ? points[at + 2] : 0);
  }
  return distances;
}
