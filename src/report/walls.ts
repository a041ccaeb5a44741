import { cornersOf, type Mesh } from '../mesh/mesh.js';
import type { Series } from './chart.js';
import { Extent, formatNumber } from './scale.js';

/** The corners of each face on the given boundaries. */
export function facesOn(mesh: Mesh, boundaries: readonly number[]): Int32Array[] {
  const chosen = new Set(boundaries);
  const faces: Int32Array[] = [];
  mesh.faceBoundary.forEach((boundary, face) => {
    if (chosen.has(boundary)) faces.push(cornersOf(mesh.faces, face));
  });
  return faces;
}

/** The extent of some faces along each axis. */
export function boundsOf({ dimension, coordinates }: Mesh, faces: readonly Int32Array[]): Extent[] {
  return Array.from({ length: dimension }, (_, axis) => {
    const extent = new Extent();
    for (const face of faces) for (const node of face) extent.add(coordinates[node * dimension + axis]);
    return extent;
  });
}

export function diagonal(bounds: readonly Extent[]): number {
  return Math.hypot(...bounds.map(({ size }) => size));
}

/** A nodal quantity against x along each wall of a 2D mesh. */
export function alongWalls(mesh: Mesh, walls: readonly number[], values: Float64Array): Series[] {
  const x = mesh.coordinates;
  return walls.map((wall) => ({
    name: mesh.boundaryNames[wall],
    segments: facesOn(mesh, [wall]).flatMap(([a, b]) => [x[2 * a], values[a], x[2 * b], values[b]]),
  }));
}

const STATIONS = [0.2, 0.45, 0.7, 0.9];

/** A nodal quantity against x on cuts through the walls of a 3D mesh, at shares of the way from root to tip. */
export function acrossSpan(
  mesh: Mesh,
  walls: readonly number[],
  values: Float64Array,
  axis: number,
  side: number,
): Series[] {
  const x = mesh.coordinates;
  const faces = facesOn(mesh, walls);
  const span = boundsOf(mesh, faces)[axis];
  return STATIONS.map((share) => {
    const position = (side > 0 ? span.low : span.high) + side * share * span.size;
    const segments: number[] = [];
    for (const face of faces) {
      face.forEach((a, k) => {
        const b = face[(k + 1) % face.length];
        if (x[3 * a + axis] < position === x[3 * b + axis] < position) return;
        const t = (position - x[3 * a + axis]) / (x[3 * b + axis] - x[3 * a + axis]);
        segments.push(x[3 * a] + t * (x[3 * b] - x[3 * a]), values[a] + t * (values[b] - values[a]));
      });
    }
    return { name: `${'xyz'[axis]} = ${formatNumber(position, 3)} (${Math.round(100 * share)}%)`, segments };
  });
}
