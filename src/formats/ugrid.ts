import { nodeCount } from '../mesh/mesh.js';
import { Shape, shapes } from '../mesh/shapes.js';
import type { FileMesh } from './assemble.js';
import { isSurface, type Reading, type Writing } from './context.js';
import { commonOrder } from './corner-order.js';
import { FileElements } from './element-list.js';
import { frameRecords, joinRecords } from './fortran-records.js';
import { byShape } from './groups.js';
import { boundaryNamer, boundaryNumbers } from './mapbc.js';
import { joinBytes } from './output.js';
import { Scanner } from './scanner.js';
import { encodeNumbers, putCorners, putList, putPoint } from './sinks.js';
import { type BinaryLayout, binaryValues, readCorners, textValues } from './values.js';

/** `l` is little-endian; `b` a stream and `r` Fortran records; then the bytes of a real; a last `l`, 64-bit integers. */
export const BINARY_UGRID = [
  ...['b8', 'lb8', 'b4', 'lb4', 'r8', 'lr8', 'r4', 'lr4', 'b8l', 'lb8l'].map((variant) => `.${variant}.ugrid`),
  '.b8.ugrid64',
  '.lb8.ugrid64',
];

function layoutOf(extension: string): (BinaryLayout & { records: boolean }) | undefined {
  const [, little, kind, realBytes] = /^\.(l?)([br])([48])/.exec(extension) ?? [];
  const intBytes = /8l|64$/.test(extension) ? 8 : 4;
  return kind
    ? { littleEndian: little === 'l', records: kind === 'r', realBytes: Number(realBytes), intBytes }
    : undefined;
}

const FACES = [Shape.triangle, Shape.quadrilateral];
const CELLS = [Shape.tetrahedron, Shape.pyramid, Shape.prism, Shape.hexahedron];

/** Our corner at each place of the file's list. A pyramid has its apex third. */
const orderOf = (shape: number): readonly number[] => (shape === Shape.pyramid ? [1, 0, 4, 2, 3] : commonOrder[shape]);

const CHECK_VARIANT =
  'Check that the file is whole, and that its extension gives its form: .ugrid is text, .b8.ugrid big-endian, .lb8.ugrid little-endian';

/** Reads AFLR3's UGRID, and FAST's `.fgrid`, which has only triangles and tetrahedra, and all x before all y. */
export function readUgrid(reading: Reading): FileMesh {
  const layout = layoutOf(reading.extension);
  const fast = reading.extension === '.fgrid';
  const content = layout?.records ? joinRecords(reading.bytes, layout.littleEndian) : reading.bytes;
  const scanner: Scanner = new Scanner(content ?? reading.bytes, reading.place, layout !== undefined);
  if (!content) scanner.fail('the Fortran records are truncated or damaged', CHECK_VARIANT);
  if (!layout && scanner.bytes.subarray(0, 28).includes(0)) scanner.fail('the file is not text', CHECK_VARIANT);
  const values = layout ? binaryValues(scanner, layout) : textValues(scanner);

  const nodes = values.int();
  const listed = fast ? [Shape.triangle, Shape.tetrahedron] : [...FACES, ...CELLS];
  const counts = new Map<number, number>(listed.map((shape) => [shape, values.int()]));
  const integers = [...counts].reduce((sum, [shape, count]) => sum + count * shapes[shape].corners, 0);
  const least = 3 * nodes * (layout?.realBytes ?? 2) + integers * (layout?.intBytes ?? 2);
  if (Math.min(nodes, ...counts.values()) < 0 || least > scanner.bytes.length) {
    const cause = `the file is truncated, or its header is wrong: ${nodes} nodes and their elements cannot fit in ${scanner.bytes.length} bytes`;
    scanner.fail(cause, CHECK_VARIANT);
  }

  scanner.section = 'the nodes';
  const xyz = new Float64Array(3 * nodes);
  for (let k = 0; k < xyz.length; k++) xyz[fast ? 3 * (k % nodes) + Math.floor(k / nodes) : k] = values.real();

  const elements = new FileElements();
  const corners = new Int32Array(8);
  const readList = (shape: number, count: number, tag: () => number): void => {
    scanner.section = `the ${shapes[shape].name} elements`;
    const type = { nodes: shapes[shape].corners, order: orderOf(shape) };
    for (let k = 0; k < count; k++) {
      readCorners(scanner, values.int, type, nodes, corners);
      elements.add(shape, corners, tag());
    }
  };
  for (const shape of FACES) readList(shape, counts.get(shape) ?? 0, () => 0);
  scanner.section = 'the numbers of the surfaces';
  const surfaces = elements.lists[2].tags.view();
  for (let face = 0; face < surfaces.length; face++) surfaces[face] = values.int();
  for (const shape of CELLS) readList(shape, counts.get(shape) ?? 0, () => 0);

  // A 2D grid ends with its boundary edges. What may follow other grids is not needed.
  const more = layout ? scanner.at < scanner.bytes.length : scanner.more();
  if (more && elements.dimension === 2 && xyz.every((x, k) => k % 3 < 2 || x === xyz[2])) {
    readList(Shape.line, scanner.checkCount(values.int(), 5, 'edges'), values.int);
  }
  return { xyz, elements, boundaryName: boundaryNamer(reading) };
}

export function writeUgrid({ mesh, extension, notify }: Writing): Uint8Array {
  const layout = layoutOf(extension);
  if (layout?.realBytes === 4 && mesh.coordinates.some((x) => x !== Math.fround(x))) {
    notify('this variant rounds the coordinates to single precision');
  }
  const flat = mesh.dimension === 2;
  const polygons = flat ? mesh.cells : mesh.faces;
  const [faces, cells] = [byShape(polygons), byShape(mesh.cells)];
  const numbers = boundaryNumbers(mesh);
  const numberOf = (face: number): number => numbers[mesh.faceBoundary[face]];
  const counts = [
    nodeCount(mesh),
    ...FACES.map((shape) => faces[shape].length),
    ...CELLS.map((shape) => cells[shape].length),
  ];
  const header = encodeNumbers(layout, (sink) => putList(sink, 'int', counts, counts.length));
  const body = encodeNumbers(layout, (sink) => {
    for (let node = 0; node < counts[0]; node++) {
      putPoint(sink, mesh, node);
      sink.end();
    }
    for (const shape of FACES) {
      // The boundary faces of a volume look inwards.
      const order = flat || isSurface(mesh) ? orderOf(shape) : shapes[shape].mirrored;
      for (const face of faces[shape]) {
        putCorners(sink.int, polygons, face, order);
        sink.end();
      }
    }
    for (const shape of FACES) putList(sink, 'int', faces[shape].map(flat ? () => 1 : numberOf), 1);
    for (const shape of CELLS) {
      const order = orderOf(shape);
      for (const cell of cells[shape]) {
        putCorners(sink.int, mesh.cells, cell, order);
        sink.end();
      }
    }
    if (!flat) return;
    putList(sink, 'int', [mesh.faces.shapes.length]);
    for (let edge = 0; edge < mesh.faces.shapes.length; edge++) {
      putCorners(sink.int, mesh.faces, edge, orderOf(Shape.line));
      putList(sink, 'int', [numberOf(edge)]);
    }
  });
  return layout?.records ? frameRecords([header, body], layout.littleEndian) : joinBytes([header, body]);
}
