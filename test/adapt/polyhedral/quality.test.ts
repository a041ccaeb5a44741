import { expect, it } from 'vitest';
import { flattened, rotated } from '../../../src/adapt/polyhedral/reshape.js';
import { calibrateWeights, checkMesh, improvePolyhedra, scorePolyhedra } from '../../../src/case/mesh-entry.js';
import { honeycombOf } from '../../../src/mesh/polyhedra/exchange.js';
import { boxMesh, seededRandom } from '../../support/meshes.js';
import { measureByFaces, wigleyMesh } from '../../support/polyhedra.js';

const near = (x) => expect.closeTo(x, 12);
const middleOf = (map) => scorePolyhedra(boxMesh({ dimension: 3, size: 3, shape: 'box', map }))[13];

it('cubes score nothing, and each distortion is what its geometry says', () => {
  expect(middleOf((point) => point).score).toBeCloseTo(0, 7);
  // A box of 8 by 1 by 1 has a surface of 34, and its cube one of 24.
  expect(middleOf(([x, y, z]) => [8 * x, y, z])).toMatchObject({ skew: near(0), aspect: near(10 / 34 / 0.3) });
  // Sheared by 45 degrees, two faces of area √2 and two of area 1 are that far off their links.
  const share = (2 * Math.SQRT2 + 2) / (2 * Math.SQRT2 + 4);
  expect(middleOf(([x, y, z]) => [x + y, y, z])).toMatchObject({
    skew: near(0),
    warp: near(0),
    misalignment: expect.closeTo(1.5 * share, 7),
  });
  expect(middleOf(([x, y, z]) => [x, y, z + x * y]).warp).toBeGreaterThan(0.1);
});

it('calibration recovers the weights that made the errors, and gives none below zero', () => {
  const random = seededRandom(1);
  const samples = (errorOf) =>
    Array.from({ length: 200 }, () => {
      const distortion = { skew: random(), aspect: random(), misalignment: random(), warp: random() };
      return { distortion, error: errorOf(distortion) };
    });
  expect(calibrateWeights(samples(({ skew, aspect, warp }) => 5 * skew + 3 * aspect + 2 * warp))).toEqual({
    skew: near(0.5),
    aspect: near(0.3),
    misalignment: near(0),
    warp: near(0.2),
  });
  expect(calibrateWeights(samples(({ skew, warp }) => 2 * skew - warp)).warp).toBe(0);
  expect(() => calibrateWeights([])).toThrow(/do not grow/);
});

it('rotation turns a slanted face square to its link, and flattening undoes a warp', () => {
  const slant = ([x, y]) => [x === 0.5 ? 1 + 0.4 * (y - 0.5) : 2 * x, y];
  const pair = honeycombOf(boxMesh({ size: [2, 1], shape: 'box', map: slant }));
  const [from, to] = [0, 1].map((cell) => pair.cellGeometry(cell).centroid);
  const [a, b] = [1, 4].map((node) => rotated(pair, node));
  expect((b[0] - a[0]) * (to[0] - from[0]) + (b[1] - a[1]) * (to[1] - from[1])).toBeCloseTo(0, 13);
  expect(Math.hypot(b[0] - a[0], b[1] - a[1])).toBeCloseTo(Math.hypot(0.4, 1), 13);

  const lifted = (point) => (point.every((x) => x === 1) ? [1, 1, 1.2] : point);
  const cube = honeycombOf(boxMesh({ dimension: 3, size: 1, shape: 'box', map: lifted }));
  for (let round = 0; round < 100; round++) cube.moveNode(7, flattened(cube, 7));
  expect(Math.max(...cube.facesOf(0).map((face) => cube.faceGeometry(face).warp))).toBeLessThan(1e-6);
});

it.each([
  ['a shaken hull', () => wigleyMesh('noise', [16, 6, 6]), 0.7],
  ['shaken quadrilaterals', () => boxMesh({ size: 16, shape: 'box', jitter: 0.35 }), 0.35],
])('a geometric pass mends two thirds of the bad cells of %s, and keeps the volume', (_, make, limit) => {
  const mesh = make();
  const improved = improvePolyhedra(mesh, { limit });
  const [before, after] = [mesh, improved].map(
    (own) => scorePolyhedra(own).filter(({ score }) => score > limit).length,
  );
  expect(before).toBeGreaterThan(15);
  expect(after).toBeLessThanOrEqual(before / 3);
  expect(measureByFaces(improved).total / checkMesh(mesh).volume).toBeCloseTo(1, 12);
});

it('a bad limit or weight is named', () => {
  const mesh = boxMesh({});
  expect(() => improvePolyhedra(mesh, { limit: 0 })).toThrow(/limit: 0 will not do/);
  expect(() => scorePolyhedra(mesh, { weights: { skew: 1 } })).toThrow(/weights.aspect: undefined will not do/);
});
