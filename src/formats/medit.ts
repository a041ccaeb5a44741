import { type Elements, nodeCount } from '../mesh/mesh.js';
import { Shape, shapes } from '../mesh/shapes.js';
import type { FileMesh } from './assemble.js';
import type { Reading, Writing } from './context.js';
import { commonOrder } from './corner-order.js';
import { FileElements } from './element-list.js';
import { byShape } from './groups.js';
import { boundaryNamer, boundaryNumbers } from './mapbc.js';
import { type Keyword, MeditReader, type MeditSection, writeMeditFile } from './medit-file.js';
import { putCorners, putPoint, type Sink } from './sinks.js';
import { readCorners } from './values.js';

/** For each shape, its keywords with their numbers of nodes. The straight-sided one is first. */
const NODES: Record<keyof typeof Shape, Partial<Record<Keyword, number>>> = {
  line: { Edges: 2, EdgesP2: 3, EdgesP3: 4, EdgesP4: 5 },
  triangle: { Triangles: 3, TrianglesP2: 6, TrianglesP3: 10, TrianglesP4: 15 },
  quadrilateral: { Quadrilaterals: 4, QuadrilateralsQ2: 9, QuadrilateralsQ3: 16, QuadrilateralsQ4: 25 },
  tetrahedron: { Tetrahedra: 4, TetrahedraP2: 10, TetrahedraP3: 20, TetrahedraP4: 35 },
  hexahedron: { Hexahedra: 8, HexahedraQ2: 27 },
  prism: { Prisms: 6, PrismsP2: 18 },
  pyramid: { Pyramids: 5, PyramidsP2: 14 },
};

export function readMedit(reading: Reading): FileMesh {
  const file = new MeditReader(reading);
  const { scanner, values } = file;
  const elements = new FileElements();
  let xyz = new Float64Array(0);
  const readVertices = (): void => {
    xyz = new Float64Array(3 * file.count(6, 'nodes'));
    for (let at = 0; at < xyz.length; at += 3) {
      for (let d = 0; d < file.dimension; d++) xyz[at + d] = values.real();
      values.size();
    }
  };
  const readElements = (shape: number, nodes: number): void => {
    const type = { nodes, order: commonOrder[shape] };
    const corners = new Int32Array(8);
    for (let left = file.count(2 * nodes, 'elements'); left > 0; left--) {
      readCorners(scanner, values.size, type, xyz.length / 3, corners);
      elements.add(shape, corners, values.size(), nodes);
    }
  };
  const ended = file.read((keyword) => {
    if (keyword === 'Vertices') return readVertices;
    const shape = Object.values(Shape).find((code) => keyword in NODES[shapes[code].name]);
    return shape && (() => readElements(shape, NODES[shapes[shape].name][keyword] ?? 0));
  });
  if (!ended && (scanner.binary || elements.dimension < 2)) scanner.failTruncated('it ends without End');
  if (!ended) reading.notify('the file ends without End; check that it is whole');
  return { xyz, elements, boundaryName: boundaryNamer(reading) };
}

export function writeMedit({ mesh, encoding }: Writing): Uint8Array {
  const numbers = boundaryNumbers(mesh);
  const sectionsOf = (elements: Elements, reference: (element: number) => number): MeditSection[] =>
    byShape(elements).flatMap((members, shape) => {
      const write = (sink: Sink): void => {
        for (const element of members) {
          putCorners(sink.int, elements, element, commonOrder[shape]);
          sink.int(reference(element));
          sink.end();
        }
      };
      if (members.length === 0) return [];
      return { keyword: Object.keys(NODES[shapes[shape].name])[0] as Keyword, count: members.length, write };
    });
  const writeVertices = (sink: Sink): void => {
    for (let node = 0; node < nodeCount(mesh); node++) {
      putPoint(sink, mesh, node, mesh.dimension);
      sink.int(0);
      sink.end();
    }
  };
  const sections: MeditSection[] = [
    { keyword: 'Vertices', count: nodeCount(mesh), write: writeVertices },
    ...sectionsOf(mesh.faces, (face) => numbers[mesh.faceBoundary[face]]),
    ...sectionsOf(mesh.cells, () => 0),
  ];
  return writeMeditFile(mesh.dimension, sections, encoding === 'binary');
}
