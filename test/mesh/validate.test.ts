import { describe, expect, test } from 'vitest';
import { cornersOf, makeElements, nodeCount } from '../../src/mesh/mesh.js';
import { shapes } from '../../src/mesh/shapes.js';
import { tidyMesh } from '../../src/mesh/tidy.js';
import { sideNodes, topologyOf } from '../../src/mesh/topology.js';
import { assertValidMesh, findMeshProblems } from '../../src/mesh/validate.js';
import { boxMesh } from '../support/meshes.js';
import { bareCell, boxKinds, closedCell, mirror, regularCells } from './cells.js';

const causes = (mesh) =>
  findMeshProblems(mesh)
    .map(({ cause }) => cause)
    .join('\n');
const append = (elements, shape, nodes) => makeElements([...elements.shapes, shape], [...elements.nodes, ...nodes]);

function tidy(mesh) {
  const notices = [];
  return { mesh: tidyMesh(mesh, 'box', (notice) => notices.push(notice)), notices: notices.join('\n') };
}

test.each(regularCells)('a lone $name is valid once closed, and invalid inside out', (cell) => {
  expect(causes(bareCell(cell))).toMatch(/belongs to no boundary/);
  const mesh = closedCell(cell);
  expect(causes(mesh)).toBe('');
  expect(() => assertValidMesh({ ...mesh, cells: mirror(mesh.cells) }, 'a.su2')).toThrow(/^a.su2: cell 0 .* inverted/);
});

test('a bow tie of positive area is found', () => {
  expect(causes(closedCell({ name: 'quadrilateral', points: [0, 0, 4, 0, 1, 1, 2, 1] }))).toMatch(/sides cross/);
});

describe.each(boxKinds)('$shape cells in $dimension-D', (kind) => {
  const mesh = boxMesh({ ...kind, jitter: 0.15 });
  const { cells, faces } = mesh;
  const withFace = (shape, nodes) => ({
    ...mesh,
    faces: append(faces, shape, nodes),
    faceBoundary: Int32Array.of(...mesh.faceBoundary, 0),
  });

  test('every side is matched once, with a side or face of the same nodes', () => {
    const { shared, faceSide } = topologyOf(mesh);
    const sides = cells.shapes.reduce((sum, shape) => sum + shapes[shape].sides.length, 0);
    expect(new Set([...shared, ...faceSide]).size).toBe(sides);
    const key = (side) => sideNodes(cells, side).sort().join();
    expect([...shared].map(key)).toEqual([...shared].map((_, k) => key(shared[k ^ 1])));
    expect([...faceSide].map(key)).toEqual([...faceSide].map((_, f) => cornersOf(faces, f).toSorted().join()));
    expect(causes(mesh)).toBe('');
  });

  test('the validator names each kind of damage', () => {
    const inner = sideNodes(cells, topologyOf(mesh).shared[0]);
    expect(causes({ ...mesh, cells: mirror(cells, (e) => e === 5) })).toMatch(/cell 5 .* inverted/);
    expect(causes({ ...mesh, faces: mirror(faces, (e) => e === 1) })).toMatch(/points inwards/);
    expect(causes(withFace(faces.shapes[0], cornersOf(faces, 0)))).toMatch(/listed twice/);
    expect(causes(withFace([0, 0, 3, 5, 9][inner.length], inner))).toMatch(/between two cells/);
    expect(causes(withFace(faces.shapes[0], cornersOf(faces, 0).with(0, nodeCount(mesh) - 1)))).toMatch(/not a side/);
    expect(causes({ ...mesh, cells: append(cells, cells.shapes[5], cornersOf(cells, 5)) })).toMatch(/more than two/);
    expect(causes({ ...mesh, cells: { ...cells, nodes: cells.nodes.with(0, 1e6) } })).toMatch(/uses node 1000000/);
    expect(causes({ ...mesh, cells: { ...cells, nodes: cells.nodes.with(0, cells.nodes[1]) } })).toMatch(/repeats/);
    expect(causes({ ...mesh, coordinates: mesh.coordinates.with(0, Number.NaN) })).toMatch(/not finite/);
  });

  test('tidying turns cells and faces that are all listed the other way', () => {
    const tidied = tidy({ ...mesh, cells: mirror(cells), faces: mirror(faces) });
    expect([tidied.mesh.cells, causes(tidied.mesh), tidied.notices]).toEqual([cells, '', '']);
  });

  test('tidying turns a region with a notice, but leaves a lone inverted cell', () => {
    const region = tidy({ ...mesh, cells: mirror(cells, (e) => e < cells.shapes.length / 3 && e % 16 < 12) });
    expect(region.mesh.cells).toEqual(cells);
    expect(causes(tidy({ ...mesh, cells: mirror(cells, (e) => e === 5) }).mesh)).toMatch(/cell 5 .* inverted/);
  });

  test('tidying names bare faces and drops unused nodes', () => {
    const coordinates = Float64Array.of(...mesh.coordinates, ...Array(kind.dimension).fill(9));
    const tidied = tidy({ ...mesh, coordinates, faces: makeElements([], []), faceBoundary: new Int32Array(0) });
    expect(tidied.mesh).toMatchObject({ coordinates: mesh.coordinates, boundaryNames: ['unnamed'] });
    expect(tidied.notices).toMatch(new RegExp(`${faces.shapes.length} exposed faces.*\n.*no cell`));
    expect(causes(tidied.mesh)).toBe('');
  });
});
