/** What the legacy and XML writers both store. */
import { listOf, placesIn } from '../linear/lists.js';
import { cornerCount, cornersOf, type Field, type Mesh } from '../mesh/mesh.js';
import { perPolyhedron } from '../mesh/polyhedra/values.js';
import { isSurface, type Writing } from './context.js';
import { padToThree, pickColumns, withColumns } from './fields.js';
import { byBoundary, fitNames } from './groups.js';
import { singleLine } from './text.js';
import { type VtkCells, vtkPolyhedra } from './vtk-polyhedra.js';

/**
 * VTK has no boundaries, and faces among the cells would spoil counts, volumes and pictures. So each boundary is an
 * array of the data set as a whole, named with this prefix. A row has the nodes of a face, and -1 for those that it lacks.
 */
export const BOUNDARY_PREFIX = 'boundary:';

/** VTK lists a symmetric tensor as xx yy zz xy yz xz. */
const VTK_TENSOR = [0, 3, 5, 1, 4, 2];
export const FROM_VTK_TENSOR = [...placesIn(Int32Array.from(VTK_TENSOR))];

export interface VtkArray {
  readonly name: string;
  readonly components: number;
  readonly values: Float64Array | Int32Array | Uint8Array;
}

export interface VtkContent extends VtkCells {
  readonly points: Float64Array;
  readonly boundaries: VtkArray[];
  readonly node: VtkArray[];
  readonly cell: VtkArray[];
}

/** For each boundary, the nodes of its faces. */
function boundaryFaces(mesh: Mesh): Int32Array[][] {
  const { polyhedra } = mesh;
  if (!polyhedra) return byBoundary(mesh).map((faces) => Array.from(faces, (face) => cornersOf(mesh.faces, face)));
  const lists = mesh.boundaryNames.map((): Int32Array[] => []);
  for (const [face, right] of polyhedra.right.entries())
    if (right < 0) lists[~right].push(listOf(polyhedra.faces, face));
  return lists;
}

/** Of polyhedra, neither the tiles nor the nodes that only they have are stored. */
export function vtkContent({ mesh, fields, notify }: Pick<Writing, 'mesh' | 'fields' | 'notify'>): VtkContent {
  const corners = cornerCount(mesh);
  const stored = (field: Field): Field => ({
    ...field,
    values:
      field.location === 'node'
        ? field.values.subarray(0, corners * field.components)
        : perPolyhedron(mesh, field.values, field.components),
  });
  const names = fitNames(mesh.boundaryNames, singleLine, notify);
  const boundaries = boundaryFaces(mesh).flatMap((faces, b) => {
    const components = faces.reduce((most, { length }) => Math.max(most, length), mesh.dimension === 2 ? 2 : 4);
    const values = new Int32Array(components * faces.length).fill(-1);
    for (let k = 0; k < faces.length; k++) values.set(faces[k], components * k);
    return faces.length > 0 ? [{ name: BOUNDARY_PREFIX + names[b], components, values }] : [];
  });
  const arraysAt = (location: Field['location']): VtkArray[] => {
    const here = fields.filter((field) => field.location === location && field.values.length > 0).map(stored);
    return fitNames(
      here.map(({ name }) => name),
      singleLine,
      notify,
    ).map((name, k) => ({
      ...(here[k].components === 6 ? withColumns(here[k], VTK_TENSOR) : padToThree(here[k])),
      name,
    }));
  };
  return {
    points:
      mesh.dimension === 3 ? mesh.coordinates.subarray(0, 3 * corners) : pickColumns(mesh.coordinates, 2, [0, 1, 2]),
    ...(mesh.polyhedra ? vtkPolyhedra(mesh, mesh.polyhedra) : { cells: isSurface(mesh) ? mesh.faces : mesh.cells }),
    boundaries,
    node: arraysAt('node'),
    cell: arraysAt('cell'),
  };
}
