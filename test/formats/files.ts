import { readAirfoil, readMesh } from '../../src/formats/index.js';

export const utf8 = (text) => Buffer.from(text);

/** The ways in which editors save the same text. */
export const encodings = Object.entries({
  'a byte-order mark': (text) => utf8(`\ufeff${text}`),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => utf8(text.replaceAll('\n', '\r\n')),
  CR: (text) => utf8(text.replaceAll('\n', '\r')),
});

export function meshFrom(content, name) {
  const notices = [];
  const mesh = readMesh(Buffer.from(content), name, { onNotice: (notice) => notices.push(notice) });
  return { mesh, notices: notices.join('\n') };
}

export function airfoilFrom(content) {
  const notices = [];
  const points = [...readAirfoil(Buffer.from(content), 'a.dat', (notice) => notices.push(notice))];
  return { points, notices: notices.join('\n') };
}

export const SU2 = `% a square
NDIME= 2
NELEM= 2
5 0 1 2 0
5 0 2 3 1
NPOIN= 4
0.0 0.0 0
1.5 0.0 1
1.5 1.0 2
0.0 1.0 3
NMARK= 1
MARKER_TAG= paroi é
MARKER_ELEMS= 4
3 0 1
3 1 2
3 2 3
3 3 0
`;

export const GMSH2 = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
1 1 "paroi é"
$EndPhysicalNames
$Nodes
4
1 0 0 0
2 1.5 0 0
3 1.5 1 0
900 0 1 0
$EndNodes
$Elements
6
1 1 2 1 1 1 2
2 1 2 1 1 2 3
3 1 2 1 1 3 900
4 1 2 1 1 900 1
5 2 2 2 1 1 2 3
6 2 2 2 1 1 3 900
$EndElements
`;

export const GMSH4 = `$MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
1
1 1 "paroi é"
$EndPhysicalNames
$Entities
0 1 1 0
7 0 0 0 1.5 1 0 1 1 0
1 0 0 0 1.5 1 0 1 2 1 7
$EndEntities
$Nodes
1 4 1 4
2 1 0 4
1
2
3
4
0 0 0
1.5 0 0
1.5 1 0
0 1 0
$EndNodes
$Elements
2 6 1 6
1 7 1 4
1 1 2
2 2 3
3 3 4
4 4 1
2 1 2 2
5 1 2 3
6 1 3 4
$EndElements
`;

/** A Gmsh 2.2 binary file of one triangle. */
export function binaryTriangle(order) {
  const pack = (write, size, values) => {
    const bytes = Buffer.alloc(size * values.length);
    for (const [k, value] of values.entries()) bytes[write + order](value, size * k);
    return bytes;
  };
  const ints = (...values) => pack('writeInt32', 4, values);
  return Buffer.concat([
    utf8('$MeshFormat\n2.2 1 8\n'),
    ints(1),
    utf8('\n$EndMeshFormat\n$Nodes\n3\n'),
    ...[
      [0, 0, 0],
      [2, 0, 0],
      [0, 3, 0],
    ].flatMap((point, k) => [ints(10 + k), pack('writeDouble', 8, point)]),
    utf8('\n$EndNodes\n$Elements\n1\n'),
    ints(2, 1, 2, 1, 1, 1, 10, 11, 12),
    utf8('\n$EndElements\n'),
  ]);
}

const upper = [
  [0, 0],
  [0.1, 0.04],
  [0.3, 0.06],
  [0.6, 0.045],
  [1, 0.001],
];
const lower = [
  [0, 0],
  [0.1, -0.03],
  [0.3, -0.04],
  [0.6, -0.025],
  [1, -0.001],
];
export const SECTION = [...upper.toReversed(), ...lower];
export const rowsOf = (points, row = ([x, y], _k) => `${x} ${y}`) => `${points.map(row).join('\n')}\n`;
export const SELIG = `Profil é 12\n${rowsOf(SECTION)}`;
export const LEDNICER = `Title\n5. 5.\n\n${rowsOf(upper)}\n${rowsOf(lower)}`;
