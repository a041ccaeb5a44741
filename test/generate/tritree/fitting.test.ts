import { describe, expect, it } from 'vitest';
import { generateMesh } from '../../../src/generate/generate.js';
import { triTreeOf } from '../../../src/generate/tritree/public.js';
import { generateVolumeMesh } from '../../../src/generate/volume.js';
import { circle } from '../../../src/geometry/circle.js';
import { nacaSection } from '../../../src/geometry/naca.js';
import { sectionFromPieces } from '../../../src/geometry/outline.js';
import { sectionFromPoints } from '../../../src/geometry/section.js';
import { revolvedSolid } from '../../../src/geometry/solids/revolved.js';
import { checkMesh } from '../../../src/mesh/check.js';
import { cornersOf, cornersOn, meanPoint, nodeCount, nodePoint } from '../../../src/mesh/mesh.js';
import { Shape } from '../../../src/mesh/shapes.js';
import { brick, joukowski, surfaceOf } from '../../support/facets.js';
import { innerAngles } from '../../support/tritree.js';

const TREE = { method: 'tritree', surfacePoints: 64 };
const disc = (name, centre, radius = 0.5) => ({ name, curves: [circle(centre, radius)] });
const sectionOf = (points) => sectionFromPoints(Float64Array.from(points.flat()), 'a', 'a', () => {});
const round = (...sections) => ({ sections, farfield: 10 });
const wallPoints = (mesh, name) =>
  Array.from(cornersOn(mesh, [mesh.boundaryNames.indexOf(name)]), (node) => nodePoint(mesh, node));
const adapted = (own, mark) =>
  own.adapt(Array.from(own.mesh.cells.shapes, (_, k) => mark(meanPoint(own.mesh, cornersOf(own.mesh.cells, k)))));
const channel = sectionFromPieces(
  // biome-ignore format: one side to a line
  {
    floor: [[0, 0], [2.2, 0]],
    outlet: [[2.2, 0], [2.2, 0.41]],
    roof: [[2.2, 0.41], [0, 0.41]],
    inlet: [[0, 0.41], [0, 0]],
  },
  'outline',
);

function expectFitted(mesh) {
  const { problems, quality } = checkMesh(mesh);
  expect(problems).toEqual([]);
  expect(innerAngles(mesh).odd).toBe(0);
  expect(innerAngles(mesh).cells).toBeGreaterThan(0.7 * mesh.cells.shapes.length);
  expect(quality.minAngle).toBeGreaterThan(12);
  expect(quality.maxAngle).toBeLessThan(135);
  const { curves, faceCurve, parameters } = mesh.geometry;
  const gaps = Array.from(mesh.faces.nodes, (node, k) =>
    Math.hypot(...curves[faceCurve[k >> 1]].point(parameters[k]).map((x, d) => x - nodePoint(mesh, node)[d])),
  );
  expect(Math.max(...gaps)).toBeLessThan(1e-12);
}

describe('in 2D', () => {
  it.each([
    ['an airfoil', round(nacaSection('naca4412'))],
    ['a cusp', round(sectionOf(Array.from({ length: 200 }, (_, k) => joukowski(k / 200))))],
    [
      'a diamond',
      round(
        sectionOf([
          [0, 0],
          [0.5, -0.04],
          [1, 0],
          [0.5, 0.04],
        ]),
      ),
    ],
    ['a narrow gap', round(disc('a', [0, 0]), disc('b', [0.6, 0.803]))],
    ['a cylinder in a channel', { sections: [disc('cylinder', [0.2, 0.2], 0.05)], farfield: channel }],
  ])('fits %s, with only angles of 30, 60 and 90 degrees off the walls', (_, domain) => {
    expectFitted(generateMesh(domain, TREE));
  });

  it('nears the area round a cylinder at second order', () => {
    const [coarse, fine] = [0, 1].map((refinements) => {
      const mesh = generateMesh(round(disc('a', [0, 0])), { ...TREE, refinements });
      expectFitted(mesh);
      return Math.PI * (100 - 0.25) - checkMesh(mesh).volume;
    });
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 0);
  });

  it('follows marks on the true wall, and coarsens as far as its first mesh', () => {
    const first = triTreeOf(generateMesh(round(disc('a', [0, 0])), TREE));
    let own = first;
    for (let level = 0; level < 4; level++) own = adapted(own, ([x, y]) => Number(Math.hypot(x - 0.3, y - 0.4) < 0.06));
    expectFitted(own.mesh);
    const near = ({ mesh }) => wallPoints(mesh, 'a').filter(([x, y]) => Math.hypot(x - 0.3, y - 0.4) < 0.04).length;
    expect(near(own)).toBeGreaterThan(10 * near(first));
    for (const point of wallPoints(own.mesh, 'a')) expect(Math.hypot(...point)).toBeCloseTo(0.5, 12);
    for (let level = 0; level < 5; level++) own = adapted(own, () => -1);
    expect(own.mesh.coordinates.toSorted()).toEqual(first.mesh.coordinates.toSorted());
  });

  it('fills the space beyond wall layers', () => {
    const viscous = { reynoldsPerLength: 1e6, turbulent: true };
    const mesh = generateMesh(round(nacaSection('naca2412')), TREE, { alpha: 3, viscous });
    expect(checkMesh(mesh).problems).toEqual([]);
    expect(mesh.cells.shapes).toContain(Shape.quadrilateral);
  });
});

describe('in 3D', () => {
  const settings = { method: 'tritree', resolution: 0.25, growth: 1.6 };
  const sphere = { name: 'ball', shape: revolvedSolid({}, { name: 'ball', place: 'ball', half: true }) };

  it('fills a box exactly, with leaves of the tree inside the band', () => {
    const bodies = [{ name: 'box', shape: surfaceOf(brick([0, 0, 0], [1, 1.2, 0.9])) }];
    const own = triTreeOf(generateVolumeMesh({ bodies, fluid: 'inside' }, { ...settings, resolution: 0.5, growth: 1 }));
    const { mesh } = own;
    expect(checkMesh(mesh)).toMatchObject({ problems: [], volume: expect.closeTo(1.08, 12) });
    const isLeaf = (corners) => {
      const points = Array.from(corners, (node) => `${[...nodePoint(mesh, node)]}`);
      return own.locate(meanPoint(mesh, corners)).corners.every((corner) => points.includes(`${corner}`));
    };
    expect(mesh.cells.shapes.filter((_, cell) => isLeaf(cornersOf(mesh.cells, cell))).length).toBeGreaterThan(200);
  });

  it('refines half a sphere on its true shape and its symmetry plane, and coarsens it again', () => {
    const first = triTreeOf(generateVolumeMesh({ bodies: [sphere], symmetry: true, farfield: 3 }, settings));
    const finer = adapted(first, ([x, y, z]) => Number(Math.hypot(x + 0.5, y, z) < 0.25));
    for (const { mesh } of [first, finer]) {
      expect(checkMesh(mesh).problems).toEqual([]);
      for (const point of wallPoints(mesh, 'ball')) expect(Math.hypot(...point)).toBeCloseTo(0.5, 7);
      for (const [, y] of wallPoints(mesh, 'symmetry')) expect(y).toBeCloseTo(0, 12);
    }
    const atNose = ({ mesh }) => wallPoints(mesh, 'ball').filter(([x]) => x < -0.46).length;
    expect(atNose(finer)).toBeGreaterThan(2.5 * atNose(first));
    const back = adapted(finer, () => -1);
    expect(checkMesh(back.mesh).boundaries).toEqual(checkMesh(first.mesh).boundaries);
    expect(nodeCount(back.mesh) / nodeCount(first.mesh)).toBeCloseTo(1, 1);
  });
});
