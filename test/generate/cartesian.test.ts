import fc from 'fast-check';
import { expect, test } from 'vitest';
import { refineCutMesh, treeOf } from '../../src/generate/cartesian/cut-mesh.js';
import { generateMesh } from '../../src/generate/generate.js';
import { ALL_STEPS } from '../../src/generate/quadtree.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { sectionFromPieces } from '../../src/geometry/outline.js';
import { turnAngle } from '../../src/geometry/predicates.js';
import { sectionFromPoints } from '../../src/geometry/section.js';
import { cellVolumes } from '../../src/mesh/measure.js';
import { cellCount, cornersOf, nodePoint } from '../../src/mesh/mesh.js';
import { findMeshProblems } from '../../src/mesh/validate.js';

const cartesian = (sections, farfield, settings) =>
  generateMesh({ sections, farfield }, { method: 'cartesian', ...settings });
const polygon = (points) => sectionFromPoints(new Float64Array(points.flat()), 'body', 'test', () => {});
const channel = (outline) => sectionFromPieces(outline, 'outline');
const box = channel({
  rim: [
    [-2, -2],
    [2, -2],
    [2, 2],
    [-2, 2],
    [-2, -2],
  ],
});
const areaOf = (mesh) => cellVolumes(mesh).reduce((sum, area) => sum + area, 0);

test('turned plates and wedges leave a valid mesh of the exact area, through local refinement', () => {
  const angle = fc.oneof(fc.constantFrom(0, 45, 90), fc.nat(359));
  fc.assert(
    fc.property(
      angle,
      fc.constantFrom(1e-4, 0.01, 0.5),
      fc.constantFrom(0, 1),
      fc.nat(6),
      (degrees, high, tip, phase) => {
        const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
        const corners = [[0, 0], [1, 0], ...(tip ? [[1, high]] : []), [0, high]];
        const body = polygon(corners.map(([x, y]) => [x * cos - y * sin, x * sin + y * cos]));
        const first = cartesian([body], box, { surfacePoints: 16 });
        for (const mesh of [first, refineCutMesh(first, (cell) => cell % 7 === phase)]) {
          expect(findMeshProblems(mesh)).toEqual([]);
          expect(areaOf(mesh)).toBeCloseTo(16 - high * (tip ? 1 : 0.5), 6);
        }
      },
    ),
    { seed: 1, numRuns: 10 },
  );
});

test('an airfoil is followed to 0.05 radians or so a cell, in a tree without jumps or holes', () => {
  const mesh = cartesian([nacaSection('naca4412')], 20, { surfacePoints: 256 });
  const { curves, faceCurve, parameters } = mesh.geometry;
  const walls = [...faceCurve.keys()].filter((face) => mesh.faceBoundary[face] === 0);
  const turns = walls.map((face) =>
    Math.abs(turnAngle(...[0, 1].map((k) => curves[0].tangent(parameters[2 * face + k])))),
  );
  // A wall may cross its cell diagonally.
  expect(Math.max(...turns)).toBeLessThan(0.05 * Math.SQRT2 * 1.2);
  const gaps = walls.map((face) => {
    const [x, y] = nodePoint(mesh, cornersOf(mesh.faces, face)[0]);
    const [onX, onY] = curves[0].point(parameters[2 * face]);
    return Math.hypot(x - onX, y - onY);
  });
  expect(Math.max(...gaps)).toBeLessThan(1e-8);

  const { tree } = treeOf(mesh);
  const faulty = tree.leaves().filter((leaf) => {
    const jumps = ALL_STEPS.map(([dx, dy]) => {
      const other = tree.locate(...tree.pointOf(leaf, 0.5 + 0.51 * dx, 0.5 + 0.51 * dy));
      return other < 0 ? 0 : tree.level[other] - tree.level[leaf];
    });
    return jumps.some((jump, k) => jump > 1 || (k % 2 === 0 && jump > 0 && jumps[(k + 4) % 8] > 0));
  });
  expect([...faulty]).toEqual([]);
});

test('a thin edge splits cells, and a narrow gap has several across it', () => {
  const blade = (y) =>
    polygon([
      [0, y],
      [1, y + 0.3],
      [0, y + 0.02],
    ]);
  const mesh = cartesian([blade(0), { ...blade(0.05), name: 'second' }], 5, { surfacePoints: 32 });
  const { tree, leafOf } = treeOf(mesh);
  expect(new Set(leafOf).size).toBeLessThan(cellCount(mesh));
  expect(tree.sizeOf(tree.locate(0.1, 0.064))).toBeLessThan(0.03 / 3);
});

test('an outline takes its pieces in any order and direction, and splines the long ones', () => {
  const arc = Array.from({ length: 33 }, (_, k) => [Math.cos((k * Math.PI) / 32), Math.sin((k * Math.PI) / 32)]);
  const outline = channel({
    left: [
      [0, 0],
      [-1, 0],
    ],
    dome: arc,
    right: [
      [0, 0],
      [1, 0],
    ],
  });
  for (const method of ['cartesian', 'frontal']) {
    const mesh = generateMesh({ sections: [], farfield: outline }, { method, surfacePoints: 128 });
    expect(mesh.boundaryNames.toSorted()).toEqual(['dome', 'left', 'right']);
    expect(areaOf(mesh)).toBeCloseTo(Math.PI / 2, 2);
    const left = mesh.faces.nodes.filter((_, k) => mesh.boundaryNames[mesh.faceBoundary[k >> 1]] === 'left');
    expect(left.every((node) => nodePoint(mesh, node)[0] < 1e-8 && Math.abs(nodePoint(mesh, node)[1]) < 1e-8)).toBe(
      true,
    );
  }
});

test.each([
  [{}, /outline: it is empty/],
  [
    {
      a: [
        [0, 0],
        [1, 0],
        [1, 1],
      ],
      b: [
        [1, 1.1],
        [0, 0],
      ],
    },
    /outline.a: it ends at \(1, 1\)/,
  ],
  [
    {
      a: [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 0],
      ],
      b: [
        [5, 5],
        [6, 6],
      ],
    },
    /outline.b: the outline closes without it/,
  ],
  [
    {
      a: [
        [0, 0],
        [1, 1],
        [1, 0],
        [0, 2],
        [0, 0],
      ],
    },
    /crosses itself/,
  ],
  [
    {
      a: [
        [0, 0],
        [1, 0],
      ],
      b: [
        [1, 0],
        [0, 0],
      ],
    },
    /encloses no area/,
  ],
  [
    {
      a: [
        [0, 0],
        [1, 0],
      ],
      b: [
        [1, 0],
        [1, 0],
      ],
    },
    /outline.b: it has no length/,
  ],
])('a faulty outline is refused: %#', (outline, message) => {
  expect(() => channel(outline)).toThrow(message);
});
