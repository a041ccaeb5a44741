import type { Field } from '../mesh/mesh.js';
import type { FileMesh } from './assemble.js';
import type { Reading } from './context.js';
import { checkLimit, LIMITS } from './limits.js';
import { Scanner } from './scanner.js';
import { excerpt } from './text.js';
import { BOUNDARY_PREFIX } from './vtk-arrays.js';
import { meshPieces, type VtkPiece, vtkField } from './vtk-cells.js';
import { findNumberType, type Numbers } from './vtk-numbers.js';
import { XmlArrays } from './vtu-arrays.js';
import { OPEN, readTags, type Tag } from './xml.js';

const within = (tag: Tag, name: string): Tag[] => tag.children.filter((child) => child.name === name);
const arraysIn = (tag: Tag, group: string): Tag[] => within(tag, group).flatMap(({ children }) => children);
const nameOf = (tag: Tag): string => tag.attributes.get('Name') ?? '';

/** Polyhedra have their faces in one stream or, since VTK 9.4, in a list that cells refer to. */
function faceStreams(list: (name: string) => Numbers | undefined): VtkPiece['faceStream'] {
  const [stream, streamEnds] = ['faces', 'faceoffsets'].map(list);
  if (stream && streamEnds) {
    // Other cells have the offset -1, so a stream begins where the last polyhedron's ended.
    let start = 0;
    const starts = streamEnds.map((end) => {
      const own = start;
      start = Math.max(start, end);
      return own;
    });
    return (cell) => stream.subarray(starts[cell], Math.max(streamEnds[cell], 0));
  }
  const [nodes, faceEnds, faces, cellEnds] = [
    'face_connectivity',
    'face_offsets',
    'polyhedron_to_faces',
    'polyhedron_offsets',
  ].map(list);
  if (!nodes || !faceEnds || !faces || !cellEnds) return () => [];
  const part = (items: Numbers, ends: Numbers, k: number): Numbers => items.subarray(ends[k - 1] ?? 0, ends[k] ?? 0);
  return (cell) => {
    const own = Array.from(part(faces, cellEnds, cell), (face) => part(nodes, faceEnds, face));
    const tooLong =
      own.length > LIMITS['faces of one polyhedron'] ||
      own.some(({ length }) => length > LIMITS['corners of one polygon']);
    return tooLong ? [] : [own.length, ...own.flatMap((face) => [face.length, ...face])];
  };
}

function readPiece(piece: Tag, arrays: XmlArrays, { place, notify }: Reading): VtkPiece {
  const points = checkLimit(arrays.count(piece, 'NumberOfPoints'), 'nodes', place);
  const cells = checkLimit(arrays.count(piece, 'NumberOfCells'), 'elements', place);
  const list = (name: string, expected?: number): Numbers | undefined => {
    const tag =
      name === 'Points' ? arraysIn(piece, name)[0] : arraysIn(piece, 'Cells').find((array) => nameOf(array) === name);
    return tag && arrays.read(tag, expected);
  };
  const needed = (name: string, expected?: number): Numbers =>
    list(name, expected) ?? arrays.visit(piece).fail(`the piece has no array of ${name}`);
  const fieldsAt = (group: string, location: Field['location'], rows: number): Field[] =>
    arraysIn(piece, group).flatMap((tag, k) => {
      checkLimit(k + 1, 'fields', place);
      const components = checkLimit(arrays.count(tag, 'NumberOfComponents', 1), 'components', place) || 1;
      if (findNumberType(tag.attributes.get('type') ?? ''))
        return vtkField(nameOf(tag), location, components, arrays.read(tag, rows * components));
      notify(`${excerpt(nameOf(tag))} does not hold numbers, and was left out`);
      return [];
    });
  return {
    xyz: needed('Points', 3 * points),
    types: needed('types', cells),
    ends: needed('offsets', cells),
    connectivity: needed('connectivity'),
    faceStream: faceStreams((name) => list(name)),
    fields: [...fieldsAt('PointData', 'node', points), ...fieldsAt('CellData', 'cell', cells)],
  };
}

/** Reads a VTK XML unstructured grid. Its pieces are joined where they have the same points. */
export function readVtu(reading: Reading): FileMesh {
  const scanner: Scanner = new Scanner(reading.bytes, reading.place);
  if (!scanner.more() || scanner.bytes[scanner.at] !== OPEN)
    scanner.fail('this is not an XML file', 'A legacy VTK file needs the extension .vtk');
  const root = readTags(scanner, 'AppendedData');
  const [grid] = within(root, 'UnstructuredGrid');
  if (!grid) scanner.fail('the file holds no UnstructuredGrid', 'Save it as one unstructured grid', root.line);
  const arrays = new XmlArrays(scanner, root);
  const pieces = within(grid, 'Piece').filter((piece) => arrays.count(piece, 'NumberOfPoints') > 0);
  checkLimit(pieces.length, 'blocks', reading.place);
  const boundaries = arraysIn(grid, 'FieldData')
    .filter((tag) => nameOf(tag).startsWith(BOUNDARY_PREFIX))
    .map((tag) => ({
      name: nameOf(tag),
      components: arrays.count(tag, 'NumberOfComponents', 1),
      values: arrays.read(tag),
    }));
  return meshPieces(
    pieces.map((piece) => readPiece(piece, arrays, reading)),
    boundaries,
    reading,
  );
}
