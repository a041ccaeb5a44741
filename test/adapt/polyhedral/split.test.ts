import { describe, expect, it } from 'vitest';
import { inheritValues } from '../../../src/adapt/polyhedral/transfer.js';
import { withShape } from '../../../src/adapt/remesh.js';
import { checkMesh, dualMesh, mergePolyhedra, splitPolyhedra } from '../../../src/case/mesh-entry.js';
import { listOf } from '../../../src/linear/lists.js';
import { boxMesh, seededRandom } from '../../support/meshes.js';
import { bent, deepestLevel, measureByFaces, splitDeeply } from '../../support/polyhedra.js';

const asPolyhedra = (mesh) => splitPolyhedra(mesh, { cells: [] });

describe.each([2, 3])('in %iD', (dimension) => {
  it.each([
    ['box', asPolyhedra],
    ['simplex', dualMesh],
  ])('twelve levels on %s cells stay closed, keep the volume, and merge back', (shape, make) => {
    const first = make(boxMesh({ dimension, size: 2, shape, jitter: 0.2, map: bent }));
    let mesh = splitDeeply(first, [0, 3], 12, 6).at(-1);
    const { gap, total } = measureByFaces(mesh);
    expect([deepestLevel(mesh), checkMesh(mesh).problems]).toEqual([12, []]);
    expect(gap).toBeLessThan(1e-13);
    expect(total).toBeCloseTo(measureByFaces(first).total, 13);
    for (let level = 0; level < 12; level++) mesh = mergePolyhedra(mesh);
    expect(mesh).toEqual(first);
  });

  it('slanted splits and merges in any order lead back to the first mesh, on a curved boundary too', () => {
    const random = seededRandom(dimension);
    const first = asPolyhedra(
      withShape(boxMesh({ dimension, size: dimension === 2 ? 5 : 2, shape: 'mixed', map: bent })),
    );
    const some = ({ polyhedra }, share) => [...Array(polyhedra.count).keys()].filter(() => random() < share);
    let mesh = first;
    for (let round = 0; round < 5; round++) {
      const normal = Array.from({ length: dimension }, () => random() - 0.5);
      mesh = splitPolyhedra(mesh, { cells: some(mesh, 0.5), normal });
      mesh = mergePolyhedra(mesh, { cells: some(mesh, 0.6) });
    }
    expect(mesh.polyhedra.count).toBeGreaterThan(2 * first.polyhedra.count);
    for (let level = 0; level < 5; level++) mesh = mergePolyhedra(mesh);
    expect(mesh).toEqual(first);
  });

  it('a cut through a box halves it across its length', () => {
    const box = boxMesh({ dimension, size: 1, shape: 'box', map: (point) => point.with(1, 2 * point[1]) });
    const halves = splitPolyhedra(box);
    expect(measureByFaces(halves).volumes).toEqual([expect.closeTo(1, 14), expect.closeTo(1, 14)]);
    expect(checkMesh(halves).quality.maxAspectRatio).toBeCloseTo(1, 12);
  });

  it('new boundary nodes lie on the true shape', () => {
    const map = ([s, t, ...z]) => [-(1 + t / 4) * Math.cos(s), (1 + t / 4) * Math.sin(s), ...z.map((w) => w / 8)];
    const grid = boxMesh({ dimension, size: [6, 2, 1].slice(0, dimension), shape: 'box', map });
    const errors = [grid, withShape(grid)].map((mesh) => {
      const { coordinates: x, polyhedra } = splitPolyhedra(splitPolyhedra(mesh));
      const wall = [...polyhedra.right.keys()]
        .filter((face) => polyhedra.right[face] === ~2)
        .flatMap((face) => [...listOf(polyhedra.faces, face)]);
      return Math.max(...wall.map((node) => Math.abs(Math.hypot(x[dimension * node], x[dimension * node + 1]) - 1)));
    });
    expect(errors[0]).toBeGreaterThan(3e-3);
    expect(errors[1]).toBeLessThan(errors[0] / 10);
  });
});

it('a cut within a quarter of an edge from its end goes through that end', () => {
  const square = boxMesh({ size: 1, shape: 'box' });
  expect([0.8, 0.2].map((slope) => checkMesh(splitPolyhedra(square, { normal: [1, slope] })).nodes)).toEqual([4, 6]);
});

it('values keep their integral through splits and merges', () => {
  const first = splitPolyhedra(dualMesh(boxMesh({ size: 3, jitter: 0.2 })));
  const next = splitPolyhedra(mergePolyhedra(first, { cells: [0, 1, 2, 3, 6, 7] }), { cells: [0, 5, 9] });
  const values = Float64Array.from({ length: first.polyhedra.count }, seededRandom(3));
  const integral = (mesh, own) => measureByFaces(mesh).volumes.reduce((sum, volume, k) => sum + volume * own[k], 0);
  expect(integral(next, inheritValues(first, values, 1, next))).toBeCloseTo(integral(first, values), 14);
});

it('fixed boundaries keep their faces, and bad options are named', () => {
  const mesh = boxMesh({ size: 2, shape: 'box' });
  const { boundaries } = checkMesh(splitPolyhedra(splitPolyhedra(mesh, { fixed: ['xmin'] }), { fixed: ['xmin'] }));
  expect([boundaries.xmin, boundaries.xmax]).toEqual([2, 4]);
  expect(() => splitPolyhedra(mesh, { cells: [4] })).toThrow(/cells: there is no cell 4. Give numbers from 0 to 3/);
  expect(() => splitPolyhedra(mesh, { normal: [0, 0] })).toThrow(/normal: it is no direction/);
  expect(() => dualMesh(mesh, { fixed: ['top'] })).toThrow(/no boundary "top"/);
});
