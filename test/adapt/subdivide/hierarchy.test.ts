import { describe, expect, it } from 'vitest';
import { Hierarchy } from '../../../src/adapt/subdivide/hierarchy.js';
import { measureCells } from '../../../src/mesh/measure.js';
import { nodeCount } from '../../../src/mesh/mesh.js';
import { tryPairing } from '../../../src/mesh/periodic.js';
import { Shape } from '../../../src/mesh/shapes.js';
import { medianDual } from '../../../src/volumes/median-dual.js';
import { boxMesh, seededRandom } from '../../support/meshes.js';
import {
  adaptBy,
  coarsenedFully,
  marksBy,
  periodicRing,
  problemsOf,
  randomStep,
  ringMesh,
  sum,
  TURN,
  volumeOf,
  wallError,
} from './support.js';

const KINDS = [
  [2, 'simplex'],
  [2, 'box'],
  [2, 'mixed'],
  [3, 'simplex'],
  [3, 'box'],
  [3, 'prisms'],
  [3, 'mixed'],
];
const SEEDS = [1, 2, 3, 4];
const smallBox = (dimension, shape, seed) =>
  boxMesh({ dimension, shape, seed, jitter: 0.2, size: dimension === 2 ? 4 : [2, 3, 2] });

/** Hierarchies after each of some random steps, of which every other one also coarsens. */
function* history(start, seed, steps = 6) {
  const random = seededRandom(seed);
  let hierarchy = start;
  for (let step = 0; step < steps; step++) {
    hierarchy = randomStep(hierarchy, random, 8, step % 2 ? 0.93 : 0, { partial: (seed + step) % 4 > 0 });
    yield hierarchy;
  }
}

describe.each(KINDS)('random marks in %iD on %s cells', (dimension, shape) => {
  it('give valid meshes of the same volume, and coarsen back to the first', () => {
    for (const seed of SEEDS) {
      const first = smallBox(dimension, shape, seed);
      const all = [...history(Hierarchy.of(first, []), seed)];
      for (const { mesh } of all) {
        expect(problemsOf(mesh)).toEqual([]);
        expect(volumeOf(mesh)).toBeCloseTo(1, 12);
      }
      expect(Math.max(...all.map(({ depth }) => depth))).toBeGreaterThan(1);
      expect(coarsenedFully(all.at(-1)).mesh).toEqual(first);
    }
  });

  it.each(['push-down', 'clipping'])('give %s levels that interpolate a plane', (kind) => {
    const first = smallBox(dimension, shape, 7);
    const hierarchy = [...history(Hierarchy.of(first, []), 7, 5)].at(-1);
    let fine = hierarchy.mesh;
    for (const { mesh, interpolation } of hierarchy.levels(kind)) {
      const { offsets, items, weights } = interpolation;
      expect(problemsOf(mesh)).toEqual([]);
      expect(nodeCount(mesh)).toBeLessThan(nodeCount(fine));
      expect(new Set(items).size).toBe(nodeCount(mesh));
      let inexact = 0;
      for (let node = 0; node < nodeCount(fine); node++) {
        const row = weights.subarray(offsets[node], offsets[node + 1]);
        expect(sum(row)).toBeCloseTo(1, 14);
        const x = sum(row.map((weight, k) => weight * mesh.coordinates[dimension * items[offsets[node] + k]]));
        inexact += Number(Math.abs(x - fine.coordinates[dimension * node]) > 1e-13);
      }
      // Only a closure's centre that the finer mesh lacks spoils this.
      expect(inexact).toBeLessThanOrEqual(dimension === 2 || shape === 'simplex' ? 0 : 0.1 * nodeCount(fine));
      fine = mesh;
    }
    expect(fine).toBe(first);
  });

  it.each(['node', 'cell'])('keep the integral and bounds of %s values', (location) => {
    const sizesOf = (mesh) => (location === 'node' ? medianDual(mesh, []).sizes : measureCells(mesh).volumes);
    let from = Hierarchy.of(smallBox(dimension, shape, 3), []);
    const random = seededRandom(11);
    for (const to of history(from, 3)) {
      const values = Float64Array.from(
        [...sizesOf(from.mesh)].flatMap(() => [3, random() < 0.5 ? 1e-6 : 1, random() - 0.5]),
      );
      const carried = to.transfer(from, values, 3, location);
      for (let k = 0; k < 3; k++) {
        const integral = (mesh, field) => sum(sizesOf(mesh).map((size, row) => size * field[3 * row + k]));
        expect(integral(to.mesh, carried)).toBeCloseTo(integral(from.mesh, values), 12);
      }
      expect(carried.every((value, k) => k % 3 !== 0 || Math.abs(value - 3) < 1e-13)).toBe(true);
      expect(carried.every((value, k) => k % 3 !== 1 || (value > 0.95e-6 && value < 1.05))).toBe(true);
      from = to;
    }
  });

  it('are saved and restored bit for bit', () => {
    const first = ringMesh({ dimension, shape, size: [2, 3, 2] });
    const hierarchy = [...history(Hierarchy.of(first, []), 5, 4)].at(-1);
    const restored = Hierarchy.restore(first, [], hierarchy.save());
    expect(restored.mesh).toEqual(hierarchy.mesh);
    const [a, b] = [hierarchy, restored].map((start) => [...history(start, 6, 2)].at(-1));
    expect(b.mesh).toEqual(a.mesh);
  });

  it.each([1, 2.5])(
    'stay valid on a curved wall whose layers grow by %d',
    (growth) => {
      for (const seed of SEEDS.slice(0, 2)) {
        const first = ringMesh({ dimension, shape, size: [3, growth > 1 ? 8 : 3, 2], growth });
        expect(problemsOf(first)).toEqual([]);
        const all = [
          ...history(
            adaptBy(Hierarchy.of(first, []), (a) => Number(Math.hypot(a[0], a[1]) < 1.0001 && a[1] < 0.4)),
            seed,
            4,
          ),
        ];
        for (const { mesh } of [...all, ...all.at(-1).levels('push-down')]) expect(problemsOf(mesh)).toEqual([]);
        expect(coarsenedFully(all.at(-1)).mesh).toEqual(first);
      }
    },
    60_000,
  );

  it('take wall nodes to the wall through thin layers, as far as the cells allow', () => {
    let hierarchy = Hierarchy.of(ringMesh({ dimension, shape, size: [3, 9, 2], growth: 2.5 }), []);
    const isOnWall = (point) => Math.hypot(point[0], point[1]) < 1 + 1e-6;
    for (let level = 0; level < 3; level++) {
      hierarchy = adaptBy(hierarchy, (a, b) => Number(isOnWall(a) && isOnWall(b) && a[1] < 0.4));
      expect(problemsOf(hierarchy.mesh)).toEqual([]);
      // The mixed 3D ring has flat pyramids on its wall, with no column above their bases, so the guard holds it back.
      expect(wallError(hierarchy.mesh) < 1e-12).toBe(!(dimension === 3 && shape === 'mixed'));
    }
  }, 60_000);
});

describe('periodic boundaries', () => {
  it.each(KINDS.filter(([dimension, shape]) => dimension === 2 || shape === 'box' || shape === 'prisms'))(
    'match under a turn in %iD on %s cells, on every level',
    (dimension, shape) => {
      for (const hierarchy of history(periodicRing({ dimension, shape, size: [2, 4, 2], growth: 2 }), 2, 5)) {
        for (const { mesh } of [hierarchy, ...hierarchy.levels('push-down'), ...hierarchy.levels('clipping')]) {
          const pair = tryPairing(mesh, 0, 1, TURN);
          expect(pair).toHaveProperty('partners');
          expect(problemsOf(mesh)).toEqual([]);
          expect(() => Hierarchy.of(mesh, [pair])).not.toThrow();
        }
      }
    },
  );

  it('match in three directions at once, and keep equal values through a transfer', () => {
    const first = boxMesh({ dimension: 3, shape: 'prisms', size: 2 });
    const pairsOf = (mesh) => [0, 2, 4].map((boundary) => tryPairing(mesh, boundary, boundary + 1));
    let from = Hierarchy.of(first, pairsOf(first));
    for (const to of history(from, 4)) {
      const x = from.mesh.coordinates;
      const values = new Float64Array(nodeCount(from.mesh)).map(
        (_, n) => (x[3 * n] % 1) ** 2 + (x[3 * n + 1] % 1) * (x[3 * n + 2] % 1),
      );
      const carried = to.transfer(from, values, 1, 'node');
      for (const { partners } of pairsOf(to.mesh)) for (const [a, b] of partners) expect(carried[a]).toBe(carried[b]);
      from = to;
    }
  });

  it('match where the squares of a periodic side stand on a curved wall', () => {
    const bump = (y) => 0.1 * Math.sin(8 * Math.PI * y);
    const box = boxMesh({ dimension: 3, shape: 'box', size: [2, 4, 4] });
    const onto = ([x, y]) => [x, y, bump(y)];
    const sideRidge = box.faces.nodes.map((node, k) => {
      const next = box.faces.nodes[(k & ~3) + ((k + 1) & 3)];
      return box.coordinates[3 * node + 2] + box.coordinates[3 * next + 2] === 0 ? 0 : -1;
    });
    const patches = box.boundaryNames.map((name) => ({
      project: (point) => ({ point: name === 'zmin' ? onto(point) : point }),
    }));
    const first = { ...box, surface: { patches, ridges: [{ project: onto }], facePatch: box.faceBoundary, sideRidge } };
    const start = adaptBy(Hierarchy.of(first, [tryPairing(first, 0, 1)]), () => 1);
    for (const { mesh } of history(
      adaptBy(start, (a) => Number(a[2] < 0.1)),
      1,
      3,
    )) {
      expect(problemsOf(mesh)).toEqual([]);
      const x = mesh.coordinates;
      const gaps = [...tryPairing(mesh, 0, 1).partners].map(([a, b]) => Math.abs(x[3 * a + 2] - x[3 * b + 2]));
      expect(Math.max(...gaps)).toBeLessThan(1e-14);
    }
  });

  it('are refused if their faces differ', () => {
    const mesh = boxMesh({ dimension: 3, size: 3 });
    expect(() => Hierarchy.of(mesh, [tryPairing(mesh, 0, 1)])).toThrow(/the face at .* has no partner/);
  });
});

describe('directions', () => {
  const isLevel = (a, b) => Math.abs(a[2] - b[2]) < 1e-12;
  const heightsOf = ({ coordinates }) => new Set(coordinates.filter((_, k) => k % 3 === 2));

  it.each(['prisms', 'box'])('split thin %s in their plane only, through every layer', (shape) => {
    const first = boxMesh({ dimension: 3, shape, size: [6, 6, 5], map: ([x, y, z]) => [x, y, z / 256] });
    let hierarchy = Hierarchy.of(first, []);
    for (let level = 0; level < 3; level++)
      hierarchy = adaptBy(hierarchy, (a, b) => Number(isLevel(a, b) && a[2] === 0 && Math.hypot(a[0], a[1]) < 0.2));
    const { mesh, depth } = hierarchy;
    expect(problemsOf(mesh)).toEqual([]);
    expect(depth).toBeGreaterThanOrEqual(3);
    expect(heightsOf(mesh)).toEqual(heightsOf(first));
    expect(mesh.cells.shapes.every((code) => code === Shape.prism || code === Shape.hexahedron)).toBe(true);
    const far = ({ coordinates: x }) => x.filter((value, k) => k % 3 === 0 && Math.hypot(value, x[k + 1]) > 0.8).length;
    expect(far(mesh)).toBe(far(first));
  });

  it('split every cell at a marked edge wholly, without partial', () => {
    const hierarchy = Hierarchy.of(boxMesh({ dimension: 3, shape: 'box', size: 1 }), []);
    const marks = marksBy(hierarchy, () => 0).fill(1, 0, 1);
    expect(hierarchy.adapt(marks, { partial: false }).mesh.cells.shapes).toEqual(
      new Uint8Array(8).fill(Shape.hexahedron),
    );
    expect(nodeCount(hierarchy.adapt(marks).mesh)).toBe(9);
  });
});

describe('a moving front', () => {
  it.each([2, 3])('leaves nothing behind in %iD, and loses no mass in a hundred steps', (dimension) => {
    let hierarchy = Hierarchy.of(boxMesh({ dimension, shape: 'mixed', size: [8, 3, 1].slice(0, dimension) }), []);
    let values = measureCells(hierarchy.mesh).centroids.filter((_, k) => k % dimension === 0);
    for (let step = 0; step < 100; step++) {
      const front = step / 50 - 0.1;
      const next = adaptBy(hierarchy, (a, b) => {
        const isNear = Math.min(a[0], b[0]) < front + 0.02 && Math.max(a[0], b[0]) > front - 0.02;
        return isNear ? Number(Math.abs(a[0] - b[0]) > 0.04) : -1;
      });
      values = next.transfer(hierarchy, values, 1, 'cell');
      hierarchy = next;
      if (step === 30) expect(hierarchy.depth).toBeGreaterThan(1);
    }
    expect(hierarchy.depth).toBe(0);
    expect(sum(measureCells(hierarchy.mesh).volumes.map((volume, cell) => volume * values[cell]))).toBeCloseTo(0.5, 13);
  });
});

describe('a hierarchy', () => {
  it('is unchanged by adapting, and keeps its nodes in place', () => {
    const hierarchy = adaptBy(Hierarchy.of(ringMesh({ dimension: 3, shape: 'mixed', size: [3, 3, 2] }), []), () => 1);
    const before = structuredClone([hierarchy.save(), hierarchy.mesh.coordinates]);
    const finer = adaptBy(hierarchy, () => 1);
    expect([hierarchy.save(), hierarchy.mesh.coordinates]).toEqual(before);
    expect(adaptBy(finer, () => -1).mesh).toEqual(hierarchy.mesh);
  });

  it('has smaller levels by push-down than by clipping', () => {
    let hierarchy = Hierarchy.of(boxMesh({ dimension: 3, size: 2 }), []);
    for (let level = 0; level < 4; level++)
      hierarchy = adaptBy(hierarchy, (a, b) => Number(level < 2 || a[0] + b[0] < 0.1));
    const [pushed, clipped] = ['push-down', 'clipping'].map((kind) =>
      hierarchy.levels(kind).map(({ mesh }) => nodeCount(mesh)),
    );
    expect(clipped.slice(1)).toEqual([9 ** 3, 5 ** 3, 3 ** 3]);
    expect(pushed).toHaveLength(4);
    expect(pushed[1]).toBeLessThan(clipped[1]);
  });

  it('carries a linear field exactly on tetrahedra, both ways', () => {
    const field = ({ coordinates: x }) => new Float64Array(x.length / 3).map((_, n) => x[3 * n] - 2 * x[3 * n + 2]);
    let from = Hierarchy.of(smallBox(3, 'simplex', 2), []);
    for (const to of history(from, 2)) {
      const exact = field(to.mesh);
      expect(
        to.transfer(from, field(from.mesh), 1, 'node').every((value, n) => Math.abs(value - exact[n]) < 1e-13),
      ).toBe(true);
      from = to;
    }
  });
});

describe('bad input', () => {
  const first = smallBox(2, 'mixed', 1);
  const hierarchy = adaptBy(Hierarchy.of(first, []), () => 1);

  it('refuses a stored refinement that is damaged or of another mesh', () => {
    const saved = hierarchy.save();
    expect(() => Hierarchy.restore(boxMesh({ size: 3 }), [], saved)).toThrow(/another mesh/);
    for (const name of ['parents.i32', 'splits.i32', 'shifts.f64'])
      expect(() => Hierarchy.restore(first, [], { ...saved, [name]: saved[name].slice(2) })).toThrow(/damaged/);
  });

  it('refuses marks and values of the wrong length', () => {
    expect(() => hierarchy.adapt(new Int8Array(3))).toThrow(/3 marks/);
    expect(() => hierarchy.transfer(hierarchy, new Float64Array(3), 1, 'cell')).toThrow(/3 values/);
  });
});
