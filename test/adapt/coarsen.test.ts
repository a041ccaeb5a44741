import { describe, expect, it } from 'vitest';
import { coarsenedLevels } from '../../src/adapt/coarsen/levels.js';
import { simplicesOf } from '../../src/adapt/simplices.js';
import { generateMesh } from '../../src/generate/generate.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { listOf } from '../../src/linear/lists.js';
import { measureCells } from '../../src/mesh/measure.js';
import { cornersOf, meanPoint, nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { move, tryPairing } from '../../src/mesh/periodic.js';
import { cellOfSide, sideNodes, topologyOf } from '../../src/mesh/topology.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { hexahedralWing } from '../support/hexahedral-wing.js';
import { boxMesh } from '../support/meshes.js';
import { originsOf, worstAspectRatio } from './coarsen-measures.js';

const METHODS = ['independent-set', 'spacing'];

const pointsOf = (mesh) => Array.from({ length: nodeCount(mesh) }, (_, node) => [...nodePoint(mesh, node)]);
const sizeOf = (mesh) => measureCells(mesh).volumes.reduce((sum, volume) => sum + volume);
const gap = (a, b) => Math.hypot(...a.map((x, d) => x - b[d]));
const nodesOn = (mesh, boundary) =>
  new Set([...mesh.faceBoundary].flatMap((own, face) => (own === boundary ? [...cornersOf(mesh.faces, face)] : [])));

/** The coarse level's positions interpolated to the fine nodes, which is how any linear field fares. */
function interpolatedPoints({ mesh, interpolation: { offsets, items, weights } }) {
  return Array.from(offsets.subarray(1), (end, node) => {
    const point = Array(mesh.dimension).fill(0);
    for (let k = offsets[node]; k < end; k++)
      for (let d = 0; d < point.length; d++) point[d] += weights[k] * nodePoint(mesh, items[k])[d];
    return point;
  });
}

/** Checks what every hierarchy promises, and gives each level with the mesh before it. */
function soundLevels(mesh, options) {
  expect(findMeshProblems(mesh)).toEqual([]);
  return coarsenedLevels(mesh, options).map((level, k, levels) => {
    const fine = levels[k - 1]?.mesh ?? mesh;
    const { offsets, weights } = level.interpolation;
    expect(findMeshProblems(level.mesh)).toEqual([]);
    expect(level.mesh.boundaryNames).toEqual(mesh.boundaryNames);
    expect(new Set(level.mesh.faceBoundary)).toEqual(new Set(mesh.faceBoundary));
    expect(originsOf(fine, level)).not.toContain(-1);
    expect(offsets.length).toBe(nodeCount(fine) + 1);
    expect(weights.every((weight) => weight > 0)).toBe(true);
    const sums = Array.from(offsets.subarray(1), (end, node) =>
      weights.subarray(offsets[node], end).reduce((sum, weight) => sum + weight, 0),
    );
    expect(sums.filter((sum) => !(Math.abs(sum - 1) < 1e-14))).toEqual([]);
    return { ...level, fine };
  });
}

function worstLinearError(level) {
  const points = pointsOf(level.fine);
  return Math.max(...interpolatedPoints(level).map((point, node) => gap(point, points[node])));
}

const airfoilMesh = (flow = {}) =>
  generateMesh({ sections: [nacaSection('naca4412')], farfield: 50 }, {}, { alpha: 0, ...flow });

describe.each([2, 3])('coarsening a box in %iD', (dimension) => {
  const size = dimension === 2 ? 31 : 9;

  it.each(METHODS.flatMap((method) => ['simplex', 'box', 'mixed'].map((shape) => [method, shape])))(
    'by %s from %s cells keeps its corners, its size and linear fields',
    (method, shape) => {
      const levels = soundLevels(boxMesh({ dimension, size, shape, jitter: 0.2 }), { method });
      expect(levels.length).toBeGreaterThanOrEqual(2);
      for (const level of levels) {
        expect(pointsOf(level.mesh).filter((point) => point.every(Number.isInteger))).toHaveLength(2 ** dimension);
        expect(sizeOf(level.mesh)).toBeCloseTo(1, 12);
        expect(worstLinearError(level)).toBeLessThan(1e-12);
      }
    },
  );

  it.each(METHODS)('by %s copes with thin layers on a wavy wall', (method) => {
    const map = ([x, y, ...z]) => [x, (1e4 ** y - 1) / 1e4 + 0.05 * Math.sin(7 * x + 3 * (z[0] ?? 0)), ...z];
    const mesh = boxMesh({ dimension, size: [size, 20, 6].slice(0, dimension), shape: 'box', map });
    expect(soundLevels(mesh, { method }).length).toBeGreaterThanOrEqual(2);
  });

  it.each(['simplex', 'box', 'mixed'])('keeps periodic boundaries of %s cells matched in all directions', (shape) => {
    const map = ([x, y, ...z]) => [x + 0.04 * Math.sin(2 * Math.PI * y), y, ...z];
    const mesh = boxMesh({ dimension, size, shape, jitter: 0.2, seed: 3, map });
    const pairsOn = (own) => Array.from({ length: dimension }, (_, axis) => tryPairing(own, 2 * axis, 2 * axis + 1));
    const levels = soundLevels(mesh, { pairs: pairsOn(mesh) });
    expect(levels.length).toBeGreaterThanOrEqual(dimension === 2 ? 2 : 1);
    for (const level of levels) expect(pairsOn(level.mesh).filter((pair) => typeof pair === 'string')).toEqual([]);
    expect(nodesOn(levels[0].mesh, 0).size).toBeLessThan(0.7 * nodesOn(mesh, 0).size);
  });

  it('keeps the two sides of a slit apart', () => {
    // A ring cut open along the positive x axis, whose two ends share their places but not their nodes.
    const map = ([r, turn, ...z]) => [
      (1 + r) * Math.cos(2 * Math.PI * (turn % 1)),
      (1 + r) * Math.sin(2 * Math.PI * (turn % 1)),
      ...z,
    ];
    const levels = soundLevels(boxMesh({ dimension, size: [8, 64, 4].slice(0, dimension), jitter: 0.1, map }));
    expect(levels.length).toBeGreaterThanOrEqual(2);
    for (const { fine, mesh, interpolation } of levels) {
      for (const side of [2, 3]) {
        const own = nodesOn(mesh, side);
        const sources = [...nodesOn(fine, side)].flatMap((node) => [...listOf(interpolation, node)]);
        expect(sources.filter((source) => !own.has(source))).toEqual([]);
      }
    }
  });

  it('keeps the foot of a gentle ramp', () => {
    const map = ([x, y, ...z]) => [x, y + (1 - y) * 0.2 * Math.max(0, x - 5 / 12), ...z];
    const mesh = boxMesh({ dimension, size: 12, map });
    const levels = soundLevels(mesh, { leastNodes: 8 });
    expect(levels.length).toBeGreaterThanOrEqual(2);
    for (const level of levels) expect(sizeOf(level.mesh)).toBeCloseTo(sizeOf(mesh), 12);
  });

  it('stops where it is told to, and gives nothing for a mesh of corners', () => {
    const mesh = boxMesh({ dimension, size });
    const all = coarsenedLevels(mesh).map((level) => nodeCount(level.mesh));
    expect(coarsenedLevels(mesh, { leastNodes: all[1] })).toHaveLength(2);
    expect(coarsenedLevels(mesh, { leastNodes: all[1] + 1 })).toHaveLength(1);
    expect(coarsenedLevels(boxMesh({ dimension, size: 1 }), { leastNodes: 0 })).toEqual([]);
  });
});

describe("Guillard's coarsening", () => {
  it.each([1, 2, 3])('keeps a maximal independent set, a quarter or so of the nodes (seed %i)', (seed) => {
    const levels = soundLevels(boxMesh({ size: 48, jitter: 0.25, seed }), { leastNodes: 40 });
    expect(levels).toHaveLength(3);
    for (const level of levels) {
      const { fine } = level;
      const kept = new Set(originsOf(fine, level));
      const { neighbours } = simplicesOf(fine);
      const rim = new Set(fine.faces.nodes);
      const keptBeside = (node) => [...listOf(neighbours, node)].filter((other) => kept.has(other));
      // The boundary is thinned along itself, so two of its nodes may face each other across a corner.
      expect([...kept].filter((node) => !rim.has(node) && keptBeside(node).length > 0)).toEqual([]);
      expect(pointsOf(fine).filter((_, node) => !kept.has(node) && keptBeside(node).length === 0)).toEqual([]);
      const wholeFaces = [...fine.faceBoundary.keys()].filter((f) =>
        cornersOf(fine.faces, f).every((k) => kept.has(k)),
      );
      expect(wholeFaces).toEqual([]);
      expect(nodeCount(fine) / kept.size).toBeGreaterThan(3);
      expect(nodeCount(fine) / kept.size).toBeLessThan(5);
    }
  });

  it('gives Delaunay triangles: the angles that face an edge add up to no more than a half turn', () => {
    for (const { mesh } of soundLevels(airfoilMesh())) {
      const angles = Array.from(topologyOf(mesh).shared, (side) => {
        const ends = [...sideNodes(mesh.cells, side)];
        const apex = cornersOf(mesh.cells, cellOfSide(side)).find((node) => !ends.includes(node));
        const [a, b, c] = [...ends, apex].map((node) => [...nodePoint(mesh, node)]);
        return Math.acos((gap(a, c) ** 2 + gap(b, c) ** 2 - gap(a, b) ** 2) / (2 * gap(a, c) * gap(b, c)));
      });
      expect(Math.max(...angles.map((angle, k) => angle + angles[k ^ 1]))).toBeLessThan(Math.PI + 1e-9);
    }
  });

  it('keeps a node where a straight boundary changes its name', () => {
    const box = boxMesh({ size: 32 });
    const isPlate = (face) => box.faceBoundary[face] === 2 && meanPoint(box, cornersOf(box.faces, face))[0] > 11 / 32;
    const faceBoundary = box.faceBoundary.map((own, face) => (isPlate(face) ? 4 : own));
    const levels = soundLevels({ ...box, faceBoundary, boundaryNames: [...box.boundaryNames, 'plate'] });
    expect(levels).toHaveLength(3);
    for (const { mesh } of levels)
      expect(Math.min(...[...nodesOn(mesh, 4)].map((node) => nodePoint(mesh, node)[0]))).toBe(11 / 32);
  });

  it('stops before the area changes by more than the tolerance', () => {
    const mesh = airfoilMesh();
    const changes = coarsenedLevels(mesh).map((level) => Math.abs(sizeOf(level.mesh) / sizeOf(mesh) - 1));
    const within = changes.filter((change) => change < 1e-3);
    expect(within.length).toBeLessThan(changes.length);
    expect(coarsenedLevels(mesh, { sizeTolerance: 1e-3 })).toHaveLength(within.length);
  });
});

describe.each([
  ['inviscid', {}],
  ['turbulent', { viscous: { reynoldsPerLength: 6e6, turbulent: true } }],
])('coarsening round a cambered airfoil, %s', (_, flow) => {
  it.each(METHODS)('by %s keeps the trailing edge and never interpolates through the section', (method) => {
    const mesh = airfoilMesh(flow);
    const levels = soundLevels(mesh, { method, leastNodes: 100 });
    expect(levels.length).toBeGreaterThanOrEqual(2);
    const onSection = (points) => points.filter(([x, y]) => Math.hypot(x, y) < 2);
    const rimOf = (own) => onSection(Array.from(own.faces.nodes, (node) => [...nodePoint(own, node)]));
    const tailOf = (own) => Math.max(...rimOf(own).map(([x]) => x));
    const height = ([x, y]) => y - (0.04 / 0.36) * (0.2 + 0.8 * x - x * x);
    for (const { fine, mesh: coarse, interpolation } of levels) {
      expect(tailOf(coarse)).toBe(tailOf(mesh));
      const isAft = ([x, y]) => x > 0.5 && x < 0.999 && Math.abs(y) < 0.2;
      const across = pointsOf(fine).filter(
        (point, node) =>
          isAft(point) &&
          Array.from(listOf(interpolation, node), (source) => nodePoint(coarse, source)).some(
            (source) => isAft(source) && height(source) * height(point) < 0,
          ),
      );
      expect(across).toEqual([]);
    }
  });
});

describe('coarsening by contraction', () => {
  it('holds new cells under the cap on the aspect ratio', () => {
    const mesh = boxMesh({ dimension: 3, size: 10, jitter: 0.1 });
    const cap = 2 * worstAspectRatio(mesh);
    const worst = (options) => Math.max(...soundLevels(mesh, options).map((level) => worstAspectRatio(level.mesh)));
    expect(worst({})).toBeGreaterThan(cap);
    expect(worst({ aspectRatio: cap })).toBeLessThanOrEqual(cap);
    expect(worst({ aspectRatio: cap })).toBeGreaterThan(0);
  });

  it('removes more nodes with a larger beta', () => {
    const mesh = boxMesh({ dimension: 3, size: 10, jitter: 0.1 });
    const [fewer, more] = [3, 1.8].map((beta) => nodeCount(soundLevels(mesh, { beta })[0].mesh));
    expect(fewer).toBeLessThan(0.7 * more);
  });

  it('gives the two sides of an annular sector the same triangles', () => {
    const map = ([r, turn, z]) => [
      (1 + r) * Math.cos(turn * (Math.PI / 6)),
      (1 + r) * Math.sin(turn * (Math.PI / 6)),
      z,
    ];
    const mesh = boxMesh({ dimension: 3, size: 10, shape: 'box', jitter: 0.15, map });
    const pair = tryPairing(mesh, 2, 3, { angle: 30, axis: [0, 0, 1], center: [0, 0, 0] });
    const levels = soundLevels(mesh, { pairs: [pair] });
    expect(levels.length).toBeGreaterThanOrEqual(2);
    for (const { mesh: own } of levels) {
      const [first, second] = [2, 3].map((side) =>
        [...own.faceBoundary.keys()]
          .filter((face) => own.faceBoundary[face] === side)
          .map((face) => meanPoint(own, cornersOf(own.faces, face))),
      );
      expect(first.filter((centre) => !second.some((other) => gap(move(pair.motion, centre), other) < 1e-12))).toEqual(
        [],
      );
    }
  });

  it('coarsens a hexahedral wing mesh', () => {
    expect(soundLevels(hexahedralWing(0.6)).length).toBeGreaterThanOrEqual(2);
  });
});
