import { pickRows } from '../linear/lists.js';
import { cornersOf, type Field, type Mesh, makeElements } from '../mesh/mesh.js';
import { Shape } from '../mesh/shapes.js';
import { Cut, heightsOver, type Plane } from './cut.js';

/** How far a boundary may stray from a plane and still lie in it, as a share of the mesh's depth across the plane. */
const FLATNESS = 1e-7;

/**
 * The nodes' heights over a plane, or nothing if it misses the mesh. A plane at either end of the mesh, as a plane of
 * symmetry is, gets the mesh in front of it and the boundary there exactly in it.
 */
export function sliceHeights(mesh: Mesh, plane: Plane): Float64Array | undefined {
  const given = heightsOver(mesh, plane);
  const [low, high] = [Math.min, Math.max].map((pick) => given.reduce((a, b) => pick(a, b)));
  const tolerance = FLATNESS * (high - low);
  if (low < -tolerance && high > tolerance) return given;
  const heights = high > tolerance ? given : given.map((height) => -height);
  const inPlane = Array.from(mesh.faceBoundary.keys(), (face) => cornersOf(mesh.faces, face)).filter((corners) =>
    corners.every((node) => Math.abs(given[node]) <= tolerance),
  );
  for (const corners of inPlane) for (const node of corners) heights[node] = 0;
  return inPlane.length > 0 ? heights : undefined;
}

/** Triangles in space, as the cells of a mesh without faces, and fields on them. */
export interface Slice {
  readonly mesh: Mesh;
  readonly fields: readonly Field[];
}

/** Node fields are interpolated along the edges that are cut, and a cell's value goes to its section. */
export function sliceOf(mesh: Mesh, plane: Plane, fields: readonly Field[]): Slice {
  const heights = sliceHeights(mesh, plane);
  const cut = new Cut(mesh, (node) => heights?.[node] ?? 0);
  const [corners, owners]: number[][] = [[], []];
  const { offsets, items } = cut;
  (heights ? cut.addSlice() : []).forEach((cell, polygon) => {
    for (let k = offsets[polygon] + 2; k < offsets[polygon + 1]; k++) {
      corners.push(items[offsets[polygon]], items[k - 1], items[k]);
      owners.push(cell);
    }
  });
  return {
    mesh: {
      dimension: 3,
      coordinates: cut.coordinates(),
      cells: makeElements(new Uint8Array(owners.length).fill(Shape.triangle), corners),
      faces: makeElements([], []),
      faceBoundary: new Int32Array(),
      boundaryNames: [],
    },
    fields: fields.map((field) => {
      const { location, values, components } = field;
      return {
        ...field,
        values: location === 'node' ? cut.sample(values, components) : pickRows(values, components, owners),
      };
    }),
  };
}
