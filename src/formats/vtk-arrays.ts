/** What the legacy and XML writers both store. */
import { placesIn } from '../linear/lists.js';
import { cornersOf, type Elements, type Field } from '../mesh/mesh.js';
import { isSurface, type Writing } from './context.js';
import { padToThree, pickColumns, withColumns } from './fields.js';
import { byBoundary, fitNames } from './groups.js';
import { singleLine } from './text.js';

/**
 * VTK has no boundaries, and faces among the cells would spoil counts, volumes and pictures. So each boundary is an
 * array of the data set as a whole, named with this prefix. A row has the nodes of a face, and -1 for a fourth.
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

export interface VtkContent {
  readonly points: Float64Array;
  readonly cells: Elements;
  readonly boundaries: VtkArray[];
  readonly node: VtkArray[];
  readonly cell: VtkArray[];
}

export function vtkContent({ mesh, fields, notify }: Pick<Writing, 'mesh' | 'fields' | 'notify'>): VtkContent {
  const components = mesh.dimension === 2 ? 2 : 4;
  const names = fitNames(mesh.boundaryNames, singleLine, notify);
  const boundaries = byBoundary(mesh).flatMap((faces, b) => {
    const values = new Int32Array(components * faces.length).fill(-1);
    for (let k = 0; k < faces.length; k++) values.set(cornersOf(mesh.faces, faces[k]), components * k);
    return faces.length > 0 ? [{ name: BOUNDARY_PREFIX + names[b], components, values }] : [];
  });
  const arraysAt = (location: Field['location']): VtkArray[] => {
    const here = fields.filter((field) => field.location === location && field.values.length > 0);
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
    points: mesh.dimension === 3 ? mesh.coordinates : pickColumns(mesh.coordinates, 2, [0, 1, 2]),
    cells: isSurface(mesh) ? mesh.faces : mesh.cells,
    boundaries,
    node: arraysAt('node'),
    cell: arraysAt('cell'),
  };
}
