/** Makes a mesh of what the legacy and XML readers find. */
import { inputError } from '../errors.js';
import type { Field } from '../mesh/mesh.js';
import { Shape, shapes, sideShape } from '../mesh/shapes.js';
import type { FileMesh } from './assemble.js';
import type { Reading } from './context.js';
import { FileElements } from './element-list.js';
import { joinArrays, joinPieceFields, withColumns } from './fields.js';
import { faceKey } from './groups.js';
import { checkLimit } from './limits.js';
import { numberedName } from './mapbc.js';
import { CellSplitter } from './polyhedra.js';
import { EXPORT_AGAIN } from './scanner.js';
import { singleLine } from './text.js';
import { BOUNDARY_PREFIX, FROM_VTK_TENSOR, type VtkArray } from './vtk-arrays.js';
import type { Numbers } from './vtk-numbers.js';
import { VtkType } from './vtk-polyhedra.js';
import { joinPieces } from './weld.js';

const [PIXEL, VOXEL, PENTAGONAL_PRISM, HEXAGONAL_PRISM, QUADRATIC_POLYGON] = [8, 11, 15, 16, 36];

/** The curved types of each shape: quadratic ones, then Lagrange and Bézier. All list their corners first. */
const CURVED: Record<keyof typeof Shape, number[]> = {
  line: [21, 35, 68, 75],
  triangle: [22, 34, 69, 76],
  quadrilateral: [23, 28, 30, 70, 77],
  tetrahedron: [24, 71, 78],
  hexahedron: [25, 29, 33, 72, 79],
  prism: [26, 31, 32, 73, 80],
  pyramid: [27, 37, 74, 81],
};
const SHAPE_OF_TYPE: number[] = Object.assign([], { [PIXEL]: Shape.quadrilateral, [VOXEL]: Shape.hexahedron });
for (const shape of Object.values(Shape))
  for (const type of [shape, ...CURVED[shapes[shape].name]]) SHAPE_OF_TYPE[type] = shape;

/** Cell arrays in which other programs keep the number of a face's boundary. */
const TAG_ARRAYS = /^(CellEntityIds|gmsh:physical|(medit|ugrid):ref|su2:tag|boundary_?id|patch_?id)$/i;

export interface VtkPiece {
  readonly xyz: Numbers;
  readonly types: Numbers;
  /** Where each cell ends in `connectivity`. */
  readonly ends: Numbers;
  readonly connectivity: Numbers;
  /** A polyhedron's number of faces, then for each its number of nodes and its nodes. By default the cell's own list. */
  faceStream?(cell: number): ArrayLike<number>;
  readonly fields: readonly Field[];
}

export function vtkField(name: string, location: Field['location'], components: number, values: Numbers): Field {
  const field = { name: singleLine(name) || 'field', location, components, values: joinArrays([values]) };
  return components === 6 ? withColumns(field, FROM_VTK_TENSOR) : field;
}

function prismFaces(nodes: number[]): number[][] {
  const half = nodes.length >> 1;
  const [base, lid] = [nodes.slice(0, half), nodes.slice(half)];
  return [base, lid, ...base.map((node, k) => [node, base[(k + 1) % half], lid[(k + 1) % half], lid[k]])];
}

function addPiece(piece: VtkPiece, firstRow: number, sameAs: Int32Array, splitter: CellSplitter, place: string): void {
  const { types, ends, connectivity } = piece;
  const corners = new Int32Array(8);
  const ghosts = piece.fields.find(({ name, location }) => name === 'vtkGhostType' && location === 'cell')?.values;
  let cell = 0;
  const fail = (cause: string, remedy = EXPORT_AGAIN): never => {
    throw inputError('invalid-file', place, `cell ${firstRow + cell} ${cause}`, remedy);
  };
  const nodeOf = (point: number): number =>
    sameAs[point] ?? fail(`uses point ${point}, but the points run from 0 to ${sameAs.length - 1}`);
  const facesOf = (stream: ArrayLike<number>): number[][] => {
    let at = 1;
    const count = (): number =>
      stream[at - 1] >= 0 && stream[at - 1] <= stream.length - at
        ? stream[at - 1]
        : fail('has a damaged list of faces');
    return Array.from({ length: count() }, () => {
      at++;
      return Array.from({ length: count() }, () => nodeOf(stream[at++]));
    });
  };

  for (let start = 0; cell < types.length; start = ends[cell++]) {
    const type = types[cell];
    const size = ends[cell] - start;
    const row = firstRow + cell;
    if (!(Number.isInteger(size) && size >= 0 && ends[cell] <= connectivity.length))
      fail('has an offset outside the connectivity');
    if ((type >= 0 && type <= VtkType.vertex) || (ghosts && ghosts[cell] & 1)) continue;
    const shape = SHAPE_OF_TYPE[type];
    if (shape) {
      const wanted = shapes[shape].corners;
      if (size < wanted || (size > wanted && type <= Shape.pyramid))
        fail(`has ${size} points, which is wrong for type ${type}`);
      // A pixel or voxel lists its corners by rows, not round its base.
      const byRows = type === PIXEL || type === VOXEL;
      for (let k = 0; k < wanted; k++) corners[k] = nodeOf(connectivity[start + (byRows ? k ^ ((k >> 1) & 1) : k)]);
      splitter.add(shape, corners, row, size);
      continue;
    }
    const own = connectivity.subarray(start, start + size);
    if (type === VtkType.polyhedron) {
      splitter.addPolyhedron(facesOf(piece.faceStream?.(cell) ?? own), row);
      continue;
    }
    const nodes = Array.from(own, nodeOf);
    if (type === VtkType.polyline) {
      for (let k = 1; k < size; k++) splitter.add(Shape.line, Int32Array.of(nodes[k - 1], nodes[k]), row);
    } else if (type === VtkType.strip) {
      for (let k = 2; k < size; k++)
        splitter.addPolygon([nodes[k - 2 + (k % 2)], nodes[k - 1 - (k % 2)], nodes[k]], row);
    } else if (type === VtkType.polygon) splitter.addPolygon(nodes, row);
    else if (type === QUADRATIC_POLYGON) splitter.addPolygon(nodes.slice(0, size >> 1), row);
    else if ((type === PENTAGONAL_PRISM || type === HEXAGONAL_PRISM) && size === 2 * (type - 10))
      splitter.addPolyhedron(prismFaces(nodes), row);
    else
      fail(
        `has type ${type} with ${size} points, which is not read`,
        'Apply the Tetrahedralize filter, and save again',
      );
  }
}

/** The boundaries that we wrote, unless a filter has since taken their points away. */
function storedBoundaries(
  arrays: readonly VtkArray[],
  points: number,
  { notify, place }: Reading,
): { name: string; faces: number[][] }[] {
  const stored = arrays.filter(
    ({ name, components }) => name.startsWith(BOUNDARY_PREFIX) && (components === 2 || components >= 4),
  );
  checkLimit(stored.length, 'boundaries', place);
  const boundaries = stored.map(({ name, components, values }) => ({
    name: singleLine(name.slice(BOUNDARY_PREFIX.length)),
    faces: Array.from({ length: values.length / components }, (_, face) =>
      [...values.subarray(face * components, (face + 1) * components)].filter((node, k) => k < 3 || node !== -1),
    ),
  }));
  const isNode = (node: number): boolean => Number.isInteger(node) && node >= 0 && node < points;
  if (boundaries.every(({ faces }) => faces.every((face) => face.every(isNode)))) return boundaries;
  notify('the stored boundaries do not fit these points, and were left out');
  return [];
}

/** `arrays` are those of the data set as a whole. */
export function meshPieces(pieces: readonly VtkPiece[], arrays: readonly VtkArray[], reading: Reading): FileMesh {
  const xyz = joinArrays(pieces.map((piece) => piece.xyz));
  const starts = [0];
  for (const piece of pieces) starts.push(starts[starts.length - 1] + piece.xyz.length / 3);
  const sameAs = joinPieces(xyz, starts.slice(0, -1));
  const elements = new FileElements();
  const splitter = new CellSplitter(elements, xyz, reading);
  let rows = 0;
  pieces.forEach((piece, k) => {
    addPiece(piece, rows, sameAs.subarray(starts[k], starts[k + 1]), splitter, reading.place);
    rows += piece.types.length;
  });
  splitter.report();

  const fields = joinPieceFields(
    pieces.map((piece) => piece.fields),
    reading.notify,
  );
  const tags = fields.find(
    ({ name, location, components }) => TAG_ARRAYS.test(name) && location === 'cell' && components === 1,
  );
  const boundaries = storedBoundaries(arrays, sameAs.length, reading);
  // A surface of ours has its faces both as cells and as boundaries.
  const surface = elements.dimension === 2 && boundaries.some(({ faces }) => faces[0]?.length > 2);
  const nameByKey = new Map<string, string>();
  boundaries.forEach(({ name, faces }, b) => {
    for (const face of faces) {
      if (surface) nameByKey.set(faceKey(face), name);
      else if ((face.length > 2 ? 3 : 2) !== elements.dimension) continue;
      else if (face.length > 4) splitter.addPolygon(face, b - boundaries.length);
      else elements.add(sideShape(face.length), face, b - boundaries.length);
    }
  });
  const boundaryName = (row: number, dimension: number): string => {
    if (row < 0) return boundaries[row + boundaries.length].name;
    const stored =
      surface &&
      nameByKey.get(faceKey(pieces[0].connectivity.subarray(pieces[0].ends[row - 1] ?? 0, pieces[0].ends[row])));
    return (
      stored || (tags ? numberedName(tags.values[row]) : dimension === elements.dimension ? 'surface' : 'boundary')
    );
  };
  return { xyz, elements, fields, sameAs, surface, boundaryName, looseFaces: true };
}
