import { cornersOf, cornersOn, type Mesh } from '../mesh/mesh.js';
import type { Series } from './chart.js';
import { Extent } from './scale.js';

/** The corners of each face on the given boundaries. */
export function* facesOn(mesh: Mesh, boundaries: readonly number[]): Generator<Int32Array> {
  const chosen = new Set(boundaries);
  for (let face = 0; face < mesh.faceBoundary.length; face++)
    if (chosen.has(mesh.faceBoundary[face])) yield cornersOf(mesh.faces, face);
}

/** The extent of some nodes along each axis. */
export function boundsOf({ dimension, coordinates }: Mesh, nodes: Int32Array): Extent[] {
  return Array.from({ length: dimension }, (_, axis) => {
    const extent = new Extent();
    extent.addAt(coordinates, nodes, dimension, axis);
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
    segments: [...cornersOn(mesh, [wall])].flatMap((node) => [x[2 * node], values[node]]),
  }));
}
