import {
  along,
  difference,
  distance,
  dot,
  leftNormal,
  midpoint,
  orientation,
  type Point,
  unit,
} from '../geometry/predicates.js';
import { cornersOf, type Mesh, makeElements, nodeCount } from '../mesh/mesh.js';
import { Shape } from '../mesh/shapes.js';
import { cellOfSide, MAX_SIDES, readSide, sideNodes, topologyOf } from '../mesh/topology.js';

/** A column ends where the next edge is this many wall offsets away, so that shifting it barely changes that cell. */
const COLUMN_END = 3;

const pointOf = ({ coordinates }: Mesh, node: number): Point => [coordinates[2 * node], coordinates[2 * node + 1]];

/** The sides that the wall's normal crosses from the middle of a boundary side, while they lie close together. */
function columnAbove(mesh: Mesh, opposite: Int32Array, wall: number, offset: number): number[] {
  const ends = (side: number): Point[] => Array.from(sideNodes(mesh.cells, side), (node) => pointOf(mesh, node));
  const [a, b] = ends(wall);
  const foot = midpoint(a, b);
  const normal = leftNormal(difference(b, a));
  const across = (point: Point): number => dot(difference(point, foot), difference(b, a));
  const column = [wall];
  for (let entry = wall, height = 0; ; ) {
    const cell = cellOfSide(entry);
    const exit = Array.from(cornersOf(mesh.cells, cell), (_, k) => cell * MAX_SIDES + k).find((side) => {
      const [from, to] = ends(side);
      return across(from) > 0 && across(to) <= 0;
    });
    if (exit === undefined || opposite[exit] < 0) return column;
    const [from, to] = ends(exit);
    const crossing = along(from, difference(to, from), across(from) / (across(from) - across(to)));
    const reached = dot(difference(crossing, foot), normal);
    // An edge that runs up the column, as at the edge of the layers, is no part of it.
    const steep = Math.abs(dot(unit(difference(to, from)), normal)) > 0.5;
    if (steep || reached - height > COLUMN_END * offset) return column;
    column.push(exit);
    [entry, height] = [opposite[exit], reached];
  }
}

/** Cuts a polygon into triangles so that the largest angle is least, and gives the cosine of that angle. */
function triangulate(ring: number[], at: (node: number) => Point): { cosine: number; cells: number[][] } {
  let best = { cosine: ring.length < 3 ? 1 : -Infinity, cells: [] as number[][] };
  for (let k = 1; k < ring.length - 1; k++) {
    const cell = [ring[0], ring[k], ring[ring.length - 1]];
    const p = cell.map(at);
    const cosines = p.map((q, i) => dot(unit(difference(p[(i + 1) % 3], q)), unit(difference(p[(i + 2) % 3], q))));
    const parts = [triangulate(ring.slice(0, k + 1), at), triangulate(ring.slice(k), at)];
    const own = orientation(...p[0], ...p[1], ...p[2]) > 0 ? Math.min(...cosines) : -2;
    const cosine = Math.min(own, parts[0].cosine, parts[1].cosine);
    if (cosine > best.cosine) best = { cosine, cells: [cell, ...parts[0].cells, ...parts[1].cells] };
  }
  return best;
}

/**
 * Halves the marked edges of a 2D mesh. A new wall node goes on the true curve, which may be many thin layers away
 * from the edge. So if any edge in the column above a wall edge is marked, all are halved, and all their new nodes are
 * shifted with the wall's (Mavriplis 1991, section 7).
 */
export function refineMesh(mesh: Mesh, isMarked: (a: number, b: number) => boolean): Mesh {
  const { cells, faces, geometry } = mesh;
  const { shared, faceSide } = topologyOf(mesh);
  const opposite = new Int32Array(cells.shapes.length * MAX_SIDES).fill(-1);
  shared.forEach((side, k) => {
    opposite[side] = shared[k ^ 1];
  });
  const points = Array.from({ length: nodeCount(mesh) }, (_, node) => pointOf(mesh, node));
  const middles = new Int32Array(opposite.length).fill(-1);
  const ends = new Int32Array(2);
  const marked = (side: number): boolean => {
    readSide(cells, side, ends);
    return isMarked(ends[0], ends[1]);
  };
  const halve = (side: number, shift: Point): void => {
    if (middles[side] >= 0) return;
    readSide(cells, side, ends);
    middles[side] = points.push(along(midpoint(points[ends[0]], points[ends[1]]), shift, 1)) - 1;
    if (opposite[side] >= 0) middles[opposite[side]] = middles[side];
  };

  const parents: number[] = [];
  const faceNodes: number[] = [];
  const parameters: number[] = [];
  faceSide.forEach((side, face) => {
    const [a, b] = cornersOf(faces, face);
    const [from, to] = geometry?.parameters.subarray(2 * face, 2 * face + 2) ?? [0, 0];
    const middle = midpoint(points[a], points[b]);
    const onCurve = geometry?.curves[geometry.faceCurve[face]].point((from + to) / 2) ?? middle;
    const shift = difference(onCurve, middle);
    const column = columnAbove(mesh, opposite, side, distance(onCurve, middle));
    if (column.some(marked)) for (const crossed of column) halve(crossed, shift);
    const halved = middles[side] >= 0;
    parents.push(...(halved ? [face, face] : [face]));
    faceNodes.push(a, ...(halved ? [middles[side], middles[side]] : []), b);
    parameters.push(from, ...(halved ? [(from + to) / 2, (from + to) / 2] : []), to);
  });
  for (let k = 0; k < shared.length; k += 2) if (marked(shared[k])) halve(shared[k], [0, 0]);

  const childrenOf = (cell: number): number[][] => {
    const corners: number[] = [];
    for (let k = cells.offsets[cell]; k < cells.offsets[cell + 1]; k++) corners.push(cells.nodes[k]);
    const n = corners.length;
    const mids = corners.map((_, k) => middles[cell * MAX_SIDES + k]);
    const count = mids.filter((node) => node >= 0).length;
    if (count === 0) return [corners];
    if (count === 3 && n === 3) return [mids, ...corners.map((node, k) => [node, mids[k], mids[(k + 2) % 3]])];
    if (count === 4) {
      // The longer pair of sides carries the column's shift.
      const k = Number(distance(points[mids[1]], points[mids[3]]) < distance(points[mids[0]], points[mids[2]]));
      const centre = points.push(midpoint(points[mids[k]], points[mids[k + 2]])) - 1;
      return corners.map((node, i) => [node, mids[i], centre, mids[(i + 3) % 4]]);
    }
    const ring = corners.flatMap((node, k) => (mids[k] < 0 ? [node] : [node, mids[k]]));
    const start = ring.indexOf(Math.max(mids[0], mids[1]));
    if (n === 4 && count === 2 && mids[0] < 0 === mids[2] < 0) {
      return [start, start + 3].map((first) => [0, 1, 2, 3].map((k) => ring[(first + k) % 6]));
    }
    return triangulate(ring, (node) => points[node]).cells;
  };
  const childShapes: number[] = [];
  const childNodes: number[] = [];
  for (let cell = 0; cell < cells.shapes.length; cell++) {
    for (const corners of childrenOf(cell)) {
      childShapes.push(corners.length === 3 ? Shape.triangle : Shape.quadrilateral);
      for (const node of corners) childNodes.push(node);
    }
  }
  return {
    ...mesh,
    coordinates: new Float64Array(2 * points.length).map((_, k) => points[k >> 1][k & 1]),
    cells: makeElements(childShapes, childNodes),
    faces: makeElements(
      parents.map(() => Shape.line),
      faceNodes,
    ),
    faceBoundary: Int32Array.from(parents, (face) => mesh.faceBoundary[face]),
    geometry: geometry && {
      curves: geometry.curves,
      faceCurve: Int32Array.from(parents, (face) => geometry.faceCurve[face]),
      parameters: Float64Array.from(parameters),
    },
  };
}
