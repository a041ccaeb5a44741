import { makeElements } from '../../src/mesh/mesh.js';
import { Shape, shapes } from '../../src/mesh/shapes.js';
import { tidyMesh } from '../../src/mesh/tidy.js';

const h = Math.sqrt(3) / 2;
const square = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
const degrees = (radians) => (radians * 180) / Math.PI;

/** Each shape with edges of length 1, and its measures from elementary geometry. */
export const regularCells = [
  { name: 'triangle', points: [0, 0, 1, 0, 0.5, h], volume: h / 2, centroid: [0.5, h / 3], angles: [60, 60] },
  { name: 'quadrilateral', points: [0, 0, 1, 0, 1, 1, 0, 1], volume: 1, centroid: [0.5, 0.5], angles: [90, 90] },
  {
    name: 'tetrahedron',
    points: [0, 0, 0, 1, 0, 0, 0.5, h, 0, 0.5, h / 3, Math.sqrt(2 / 3)],
    volume: Math.SQRT2 / 12,
    centroid: [0.5, h / 3, Math.sqrt(2 / 3) / 4],
    angles: [degrees(Math.acos(1 / 3)), degrees(Math.acos(1 / 3))],
  },
  {
    name: 'pyramid',
    points: [...square, 0.5, 0.5, Math.SQRT1_2],
    volume: Math.SQRT1_2 / 3,
    centroid: [0.5, 0.5, Math.SQRT1_2 / 4],
    angles: [degrees(Math.atan(Math.SQRT2)), degrees(Math.acos(-1 / 3))],
  },
  {
    name: 'prism',
    points: [0, 1].flatMap((z) => [0, 0, z, 0.5, h, z, 1, 0, z]),
    volume: h / 2,
    centroid: [0.5, h / 3, 0.5],
    angles: [60, 90],
  },
  {
    name: 'hexahedron',
    points: [...square, ...square.map((x, k) => (k % 3 === 2 ? 1 : x))],
    volume: 1,
    centroid: [0.5, 0.5, 0.5],
    angles: [90, 90],
  },
];

/** One cell with no boundary faces. */
export function bareCell({ name, points }) {
  const { dimension, corners } = shapes[Shape[name]];
  return {
    dimension,
    coordinates: Float64Array.from(points),
    cells: makeElements([Shape[name]], [...Array(corners).keys()]),
    faces: makeElements([], []),
    faceBoundary: new Int32Array(0),
    boundaryNames: [],
  };
}

export const closedCell = (cell) => tidyMesh(bareCell(cell), 'cell', () => {});

/** The same elements, the chosen ones inside out. */
export function mirror(elements, chosen = (_element) => true) {
  const nodes = elements.nodes.slice();
  elements.shapes.forEach((shape, e) => {
    const first = elements.offsets[e];
    if (chosen(e))
      nodes.set(
        shapes[shape].mirrored.map((k) => elements.nodes[first + k]),
        first,
      );
  });
  return { ...elements, nodes };
}

export const boxKinds = [2, 3].flatMap((dimension) =>
  ['simplex', 'box', 'mixed'].map((shape) => ({ dimension, shape })),
);
