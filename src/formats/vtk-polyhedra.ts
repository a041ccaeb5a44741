/** A mesh's polygons or polyhedra as VTK lists them. */

import type { Lists } from '../linear/lists.js';
import { listOf, listsOf } from '../linear/lists.js';
import type { Elements, Mesh, Polyhedra } from '../mesh/mesh.js';
import { facesOfPolyhedra, polygonLoops } from '../mesh/polyhedra/polygons.js';

export const VtkType = { vertex: 2, polyline: 4, strip: 6, polygon: 7, polyhedron: 42 } as const;

export interface VtkCells {
  /** Their shapes are VTK's types. */
  readonly cells: Elements;
  /** For each polyhedron, its number of faces, and then for each its number of nodes and its nodes, looking out. */
  readonly streams?: Lists;
}

export function vtkPolyhedra(mesh: Mesh, polyhedra: Polyhedra): VtkCells {
  const cellsOf = ({ offsets, items }: Lists, type: number): Elements => ({
    shapes: new Uint8Array(polyhedra.count).fill(type),
    offsets,
    nodes: items,
  });
  if (mesh.dimension === 2) return { cells: cellsOf(polygonLoops(mesh), VtkType.polygon) };
  const facesOf = facesOfPolyhedra(polyhedra);
  const [corners, streams]: number[][][] = [[], []];
  for (let cell = 0; cell < polyhedra.count; cell++) {
    const faces = Array.from(listOf(facesOf, cell), (face) =>
      face < 0 ? [...listOf(polyhedra.faces, ~face)].reverse() : [...listOf(polyhedra.faces, face)],
    );
    corners.push([...new Set(faces.flat())]);
    streams.push([faces.length, ...faces.flatMap((face) => [face.length, ...face])]);
  }
  return { cells: cellsOf(listsOf(corners), VtkType.polyhedron), streams: listsOf(streams) };
}
