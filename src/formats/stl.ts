import { inputError } from '../errors.js';
import { measureFace } from '../mesh/measure.js';
import { cornersOf, type Mesh } from '../mesh/mesh.js';
import { Shape } from '../mesh/shapes.js';
import type { FileMesh } from './assemble.js';
import { viewOf } from './compression.js';
import { isSurface, type Reading, type Writing } from './context.js';
import { FileElements, IntList, RealList } from './element-list.js';
import { byBoundary, fitNames, NameList } from './groups.js';
import { Output, rowText } from './output.js';
import { CellSplitter } from './polyhedra.js';
import { Scanner } from './scanner.js';
import { putPoint, sinkFor } from './sinks.js';
import { narrowText, singleLine } from './text.js';
import { binaryValues, textValues } from './values.js';
import { findEqualPoints } from './weld.js';

const TITLE_BYTES = 80;
const FACET_BYTES = 50;
const LAYOUT = { littleEndian: true, realBytes: 4 };
const NO_NAME = 'surface';

/** Nine coordinates and a solid for each triangle. */
interface Facets {
  readonly xyz: Float64Array;
  readonly solids: Int32Array;
  readonly names: readonly string[];
}

/** Many binary files also begin with "solid", so the length decides, and failing that a zero, which text lacks. */
function isBinary(bytes: Uint8Array): boolean {
  if (bytes.length < TITLE_BYTES + 4) return narrowText(bytes).includes(0);
  const exact = bytes.length === TITLE_BYTES + 4 + FACET_BYTES * viewOf(bytes).getUint32(TITLE_BYTES, true);
  return exact || narrowText(bytes.subarray(0, 512)).includes(0);
}

function readBinary(scanner: Scanner): Facets {
  const values = binaryValues(scanner, LAYOUT);
  scanner.take(TITLE_BYTES);
  const count = scanner.checkCount(values.int(), FACET_BYTES, 'triangles');
  if (scanner.bytes.length >= scanner.at + FACET_BYTES * (count + 1))
    scanner.fail(`there are more than the ${count} triangles announced`);
  scanner.section = 'the triangles';
  const xyz = new Float64Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    scanner.take(12);
    for (let k = 0; k < 9; k++) xyz[9 * facet + k] = values.real();
    scanner.take(2);
  }
  return { xyz, solids: new Int32Array(count), names: [NO_NAME] };
}

function readText(scanner: Scanner): Facets {
  const { real } = textValues(scanner);
  const expect = (word: string): void => {
    if (!scanner.accept(word)) scanner.failExpecting(`"${word}"`);
  };
  const xyz = new RealList();
  const solids = new IntList();
  const names = new NameList();
  do {
    expect('solid');
    const solid = names.numberOf(singleLine(scanner.text()) || NO_NAME);
    scanner.section = 'the triangles';
    while (!scanner.accept('endsolid')) {
      expect('facet');
      // The order of the corners gives the normal; the one stated is often junk.
      if (scanner.accept('normal')) for (let d = 0; d < 3; d++) scanner.word();
      expect('outer');
      expect('loop');
      for (let corner = 0; corner < 3; corner++) {
        expect('vertex');
        for (let d = 0; d < 3; d++) xyz.push(real());
      }
      expect('endloop');
      expect('endfacet');
      solids.push(solid);
    }
    scanner.skipLine();
  } while (scanner.more());
  return { xyz: xyz.view(), solids: solids.view(), names: names.names };
}

/** Reads a surface, with a boundary for each solid. Corners with equal coordinates become one node. */
export function readStl(reading: Reading): FileMesh {
  const scanner = new Scanner(reading.bytes, reading.place, isBinary(reading.bytes));
  const { xyz, solids, names } = scanner.binary ? readBinary(scanner) : readText(scanner);
  const sameAs = findEqualPoints(xyz);
  const elements = new FileElements();
  const splitter = new CellSplitter(elements, xyz, reading);
  for (let facet = 0; facet < solids.length; facet++)
    splitter.add(Shape.triangle, sameAs.subarray(3 * facet, 3 * facet + 3), solids[facet]);
  splitter.report();
  return { xyz, elements, sameAs, surface: true, boundaryName: (solid) => names[solid] };
}

function forEachTriangle(
  mesh: Mesh,
  faces: Int32Array,
  visit: (corners: number[], normal: Float64Array) => void,
): void {
  const measures = new Float64Array(6);
  for (const face of faces) {
    const nodes = cornersOf(mesh.faces, face);
    for (let k = 2; k < nodes.length; k++) {
      const corners = [nodes[0], nodes[k - 1], nodes[k]];
      measureFace(mesh, corners, 3, measures);
      const area = Math.hypot(measures[0], measures[1], measures[2]) || 1;
      visit(
        corners,
        measures.slice(0, 3).map((x) => x / area),
      );
    }
  }
}

/** Writes the boundary faces as triangles. As text, each boundary is a solid. */
export function writeStl({ mesh, encoding, place, notify }: Writing): Uint8Array {
  if (mesh.dimension === 2)
    throw inputError('invalid-mesh', place, 'a 2D mesh has no surface for an STL file', 'Choose another format');
  if (!isSurface(mesh)) notify('an STL file holds only the boundary faces, so the cells were left out');
  const out = new Output();
  const boundaries = byBoundary(mesh);
  if (encoding === 'text') {
    fitNames(mesh.boundaryNames, (name) => singleLine(name).trim(), notify).forEach((name, b) => {
      out.line(`solid ${name}`);
      forEachTriangle(mesh, boundaries[b], (corners, normal) => {
        const vertices = corners.map((node) => `vertex ${rowText(mesh.coordinates, node, 3)}\n`).join('');
        out.line(`facet normal ${rowText(normal, 0, 3)}\nouter loop\n${vertices}endloop\nendfacet`);
      });
      out.line(`endsolid ${name}`);
    });
    return out.finish();
  }
  notify('binary STL holds no names, and rounds the coordinates to single precision');
  const sink = sinkFor(out, LAYOUT);
  out.text('shockmesh'.padEnd(TITLE_BYTES));
  sink.int(mesh.faces.nodes.length - 2 * mesh.faces.shapes.length);
  for (const faces of boundaries) {
    forEachTriangle(mesh, faces, (corners, normal) => {
      for (const x of normal) sink.real(x);
      for (const node of corners) putPoint(sink, mesh, node);
      out.view.setUint16(out.reserve(2), 0);
    });
  }
  return out.finish();
}
