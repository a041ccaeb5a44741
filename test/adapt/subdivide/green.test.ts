import { describe, expect, it } from 'vitest';
import { Hierarchy } from '../../../src/adapt/subdivide/hierarchy.js';
import { locate } from '../../../src/mesh/locate.js';
import { measureCells } from '../../../src/mesh/measure.js';
import { nodeCount, nodePoint } from '../../../src/mesh/mesh.js';
import { tryPairing } from '../../../src/mesh/periodic.js';
import { primalCells } from '../../../src/volumes/primal-cells.js';
import { boxMesh, seededRandom } from '../../support/meshes.js';
import { coverBall, fiveTetrahedra, worstQualities } from '../../support/refined-meshes.js';
import { problemsOf, randomStep, ringMesh, sum, volumeOf, wallError } from './support.js';

const green = (mesh, pairs = []) => Hierarchy.of(mesh, pairs, { interiorNodes: true });

describe('the interior-node closure', () => {
  it('closes any one to five split edges of a tetrahedron with 6 to 14 cells, and splits no other edge', () => {
    const first = green(fiveTetrahedra(1));
    const { ends } = first.edges();
    const middle = [...first.mesh.cells.nodes.subarray(0, 4)];
    const own = [...Array(ends.length / 2).keys()].filter(
      (edge) => middle.includes(ends[2 * edge]) && middle.includes(ends[2 * edge + 1]),
    );
    for (let mask = 1; mask < 63; mask++) {
      const marks = new Int8Array(ends.length / 2);
      own.forEach((edge, k) => {
        marks[edge] = (mask >> k) & 1;
      });
      const { mesh } = first.adapt(marks);
      expect(problemsOf(mesh)).toEqual([]);
      const splits = sum([...marks]);
      expect(mesh.cells.nodes.filter((node) => node === 8 + splits).length).toBe(4 + 2 * splits);
      expect(nodePoint(mesh, 8 + splits)).toEqual(Float64Array.of(0.5, 0.5, 0.5));
    }
  });

  it('keeps the worst shapes of Speares and Berzins at every depth', () => {
    for (let levels = 1; levels <= 4; levels++) {
      const { regular, closing } = worstQualities(levels, 3);
      expect(regular).toBeCloseTo(14.09, 1);
      expect(closing).toBeLessThan(53.45);
    }
  });

  it.each([
    [2, 'simplex'],
    [3, 'simplex'],
    [3, 'mixed'],
  ])('stays conforming under random marks in %iD on %s cells, and is restored bit for bit', (dimension, shape) => {
    const random = seededRandom(7);
    let hierarchy = green(boxMesh({ dimension, shape, size: 3, jitter: 0.2 }));
    for (let step = 0; step < 6; step++) {
      hierarchy = randomStep(hierarchy, random, 12, 0.8);
      expect(problemsOf(hierarchy.mesh)).toEqual([]);
    }
    expect(Hierarchy.restore(hierarchy.first, [], hierarchy.save()).mesh).toEqual(hierarchy.mesh);
  });
});

describe('covering a moving region', () => {
  it.each([
    [2, 'simplex', 4, true],
    [2, 'box', 4, true],
    [2, 'mixed', 3, false],
    [3, 'simplex', 2, true],
    [3, 'simplex', 2, false],
    [3, 'mixed', 2, true],
  ])(
    'in %iD on %s cells refines %i levels within it and coarsens wholly behind',
    (dimension, shape, levels, interiorNodes) => {
      const first = boxMesh({ dimension, shape, size: 4, jitter: 0.15 });
      const largest = Math.max(...measureCells(first).volumes) / 2 ** (dimension * levels);
      let hierarchy = Hierarchy.of(first, [], { interiorNodes });
      for (const x of [0.2, 0.35, 0.5, 0.8]) {
        const centre = [x, 0.3, 0.3].slice(0, dimension);
        for (let pass = 0; pass < levels; pass++) hierarchy = coverBall(hierarchy, centre, 0.2, levels);
        const { mesh } = hierarchy;
        expect(problemsOf(mesh)).toEqual([]);
        expect(volumeOf(mesh)).toBeCloseTo(1, 12);
        const { volumes, centroids } = measureCells(mesh);
        const inside = volumes.filter(
          (_, cell) => Math.hypot(...centre.map((c, d) => centroids[dimension * cell + d] - c)) < 0.15,
        );
        expect(inside.length).toBeGreaterThan(0);
        expect(Math.max(...inside)).toBeLessThan(1.5 * largest);
        expect(Math.min(...volumes)).toBeGreaterThan(largest / 40);
        expect(coverBall(hierarchy, centre, 0.2, levels)).toBe(hierarchy);
      }
      expect(hierarchy.cover([]).mesh).toBe(first);
    },
  );

  it('keeps periodic faces matched', () => {
    const first = fiveTetrahedra(4);
    let hierarchy = green(first, [tryPairing(first, 0, 1)]);
    for (const y of [0.2, 0.45, 0.7]) {
      hierarchy = coverBall(hierarchy, [0.1, y, 0.4], 0.25, 2);
      expect(problemsOf(hierarchy.mesh)).toEqual([]);
      expect(primalCells(hierarchy.mesh, [tryPairing(hierarchy.mesh, 0, 1)]).rotations.size).toBeGreaterThan(32);
    }
  });

  it.each([2, 3])('puts new nodes on a curved wall in %iD', (dimension) => {
    let hierarchy = green(ringMesh({ dimension, shape: 'simplex', size: [6, 4, 2] }));
    for (const turn of [0.2, 0.4, 0.6]) {
      hierarchy = coverBall(hierarchy, [Math.cos(turn), Math.sin(turn), 0.5].slice(0, dimension), 0.2, 2);
      expect(nodeCount(hierarchy.mesh)).toBeGreaterThan(nodeCount(hierarchy.first));
      expect(problemsOf(hierarchy.mesh)).toEqual([]);
      expect(wallError(hierarchy.mesh)).toBeLessThan(1e-12);
    }
  });
});

describe('the transfer', () => {
  it.each([2, 3])('keeps the integral of cell values within each first cell in %iD', (dimension) => {
    const random = seededRandom(5);
    const first = boxMesh({ dimension, size: 2, jitter: 0.2 });
    const from = coverBall(green(first), [0.3, 0.4, 0.5].slice(0, dimension), 0.3, 2);
    const to = coverBall(from, [0.8, 0.4, 0.5].slice(0, dimension), 0.3, 2);
    const byFirstCell = ({ mesh }, values) => {
      const { volumes, centroids } = measureCells(mesh);
      const sums = new Float64Array(first.cells.shapes.length);
      volumes.forEach((volume, cell) => {
        sums[locate(first, [...centroids.subarray(dimension * cell, dimension * (cell + 1))]).cell] +=
          volume * values[cell];
      });
      return sums;
    };
    const values = Float64Array.from(from.mesh.cells.shapes, random);
    const before = byFirstCell(from, values);
    for (const [k, own] of byFirstCell(to, to.transfer(from, values, 1, 'cell')).entries())
      expect(own).toBeCloseTo(before[k], 14);
  });

  it('keeps rows of node values sound that drawing each column apart would spoil', () => {
    const random = seededRandom(3);
    const fine = coverBall(green(boxMesh({ size: 6 })), [0.3, 0.5], 0.3, 3);
    const next = coverBall(fine, [0.7, 0.5], 0.2, 3);
    // Density, momentum and energy of a hypersonic flow with hardly any internal energy.
    const rows = Array.from({ length: nodeCount(fine.mesh) }, () => [0.1 + random(), 20 * random() ** 4]);
    const values = Float64Array.from(rows.flatMap(([rho, u]) => [rho, rho * u, 0.01 + (rho * u * u) / 2]));
    const isSound = (q, at) => q[at] > 0 && q[at + 2] > q[at + 1] ** 2 / q[at] / 2;
    const spoilt = (q) => [...Array(q.length / 3).keys()].filter((node) => !isSound(q, 3 * node)).length;
    expect(spoilt(next.transfer(fine, values, 3, 'node'))).toBeGreaterThan(0);
    expect(spoilt(next.transfer(fine, values, 3, 'node', undefined, isSound))).toBe(0);
  });
});
