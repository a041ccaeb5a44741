import { expect, test } from 'vitest';
import { measureCells, measureFace } from '../../src/mesh/measure.js';
import { cornersOf } from '../../src/mesh/mesh.js';
import { meshQuality } from '../../src/mesh/quality.js';
import { boxMesh } from '../support/meshes.js';
import { bareCell, boxKinds, mirror, regularCells } from './cells.js';

const near = (values) => values.map((value) => expect.closeTo(value, 10));

test.each(regularCells)('a regular $name has its known volume, centroid and angles', (cell) => {
  const mesh = bareCell(cell);
  const { volumes, centroids } = measureCells(mesh);
  expect([...volumes, ...centroids]).toEqual(near([cell.volume, ...cell.centroid]));
  for (const [cells, sign] of [
    [mesh.cells, 1],
    [mirror(mesh.cells), -1],
  ]) {
    const { minAngle, maxAngle, maxAspectRatio, minVolume } = meshQuality({ ...mesh, cells });
    expect([minAngle, maxAngle, maxAspectRatio, minVolume]).toEqual(near([...cell.angles, 1, sign * cell.volume]));
  }
});

test.each(boxKinds)('$shape cells fill the $dimension-D box, and its faces obey the divergence theorem', (kind) => {
  const mesh = boxMesh({ ...kind, jitter: 0.2 });
  expect(measureCells(mesh).volumes.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
  const face = new Float64Array(6);
  let flux = 0;
  mesh.faceBoundary.forEach((_, f) => {
    measureFace(mesh, cornersOf(mesh.faces, f), cornersOf(mesh.faces, f).length, face);
    for (let d = 0; d < 3; d++) flux += face[d] * (face[3 + d] + 7);
  });
  expect(flux).toBeCloseTo(kind.dimension, 11);
});

test.each([2, 3])('quality follows stretching and shear in %iD', (dimension) => {
  const quality = (map) => meshQuality(boxMesh({ dimension, size: 2, shape: 'box', map }));
  expect(quality(([x, ...rest]) => [1000 * x, ...rest]).maxAspectRatio).toBeCloseTo(1000, 8);
  const sheared = quality(([x, y, ...rest]) => [x + y, y, ...rest]);
  expect([sheared.minAngle, sheared.maxAngle]).toEqual(near([45, 135]));
  const graded = quality(([x, ...rest]) => [x * x, ...rest]);
  expect([graded.minVolume, graded.maxVolume]).toEqual(near([0.25, 0.75].map((w) => w / 2 ** (dimension - 1))));
});

test('quality shows re-entrant and flat cells', () => {
  expect(meshQuality(bareCell({ name: 'quadrilateral', points: [0, 0, 1, 1, 2, 0, 1, 3] })).maxAngle).toBeCloseTo(270);
  const flat = meshQuality(bareCell({ name: 'triangle', points: [0, 0, 1, 0, 2, 0] }));
  expect(flat).toMatchObject({ minAngle: 0, maxAngle: 180, maxAspectRatio: Infinity });
});
