import { describe, expect, it } from 'vitest';
import { nacaSection } from '../../src/geometry/naca.js';
import { outlineOf, signedArea } from '../../src/geometry/polygon.js';
import { SegmentTree, sidesOf } from '../../src/geometry/segment-tree.js';
import { airfoilPoints, ellipsePoints, pairs, placed, sectionOf } from './shapes.js';

const area = (section) => signedArea(outlineOf(section.curves));
const subdivided = (polygon, parts) =>
  sidesOf(polygon).flatMap(({ from, to }) =>
    Array.from({ length: parts }, (_, k) => from.map((x, d) => x + ((to[d] - x) * k) / parts)),
  );

describe('NACA sections', () => {
  it('reads names in any case, and only such names', () => {
    for (const name of ['NACA 2412', 'naca2412', ' Naca-2412 ']) expect(nacaSection(name).name).toBe('naca2412');
    for (const name of ['naca12', 'naca0012.dat', 'naca64a010', '0012']) expect(nacaSection(name)).toBeUndefined();
    expect(() => nacaSection('naca0000')).toThrow(/no thickness/);
    expect(() => nacaSection('naca27012')).toThrow(/no 5-digit mean line/);
  });

  it('has the nose radius and area that the thickness formula gives', () => {
    const section = nacaSection('naca0012');
    expect(1 / section.curves[0].curvature(0.5)).toBeCloseTo(1.1019 * 0.12 ** 2, 5);
    expect(area(section)).toBeCloseTo(1.2 * ((0.2969 * 2) / 3 - 0.063 - 0.1172 + 0.071075 - 0.02072), 4);
  });

  it.each([
    ['naca2412', 0.02, 0.4],
    ['naca23012', 0.0184, 0.15],
    ['naca23112', 0.0208, 0.15],
  ])('%s has its camber, and a tangent that is its derivative', (name, camber, position) => {
    const [curve] = nacaSection(name).curves;
    const t = (1 - Math.sqrt(position)) / 2;
    expect((curve.point(t)[1] + curve.point(1 - t)[1]) / 2).toBeCloseTo(camber, 3);
    for (const s of [0.1, 0.4, 0.52, 0.9]) {
      for (const d of [0, 1]) {
        expect(curve.tangent(s)[d]).toBeCloseTo((curve.point(s + 1e-6)[d] - curve.point(s - 1e-6)[d]) / 2e-6, 6);
      }
    }
  });
});

describe('sections from points', () => {
  it('recovers an airfoil from any start and direction, with repeated points', () => {
    const exact = new SegmentTree(sidesOf(airfoilPoints('naca4412', 4000).slice(1)));
    const points = airfoilPoints('naca4412', 120);
    const shifted = [...points.slice(47), ...points.slice(0, 48)];
    for (const given of [points, points.toReversed(), shifted, points.flatMap((p) => [p, p])]) {
      const section = sectionOf(given);
      expect(section.curves).toHaveLength(1);
      expect(section.curves[0].point(0)[0]).toBeCloseTo(1, 12);
      expect(area(section)).toBeGreaterThan(0);
      expect(Math.max(...outlineOf(section.curves).map((p) => exact.lowest(...p, 1)))).toBeLessThan(2e-5);
    }
  });

  it('splines a circle with no corner', () => {
    const { curves } = sectionOf(ellipsePoints(40, 2));
    expect(curves).toHaveLength(1);
    for (const t of [0, 0.013, 0.5, 1]) expect(curves[0].curvature(t)).toBeCloseTo(0.5, 2);
  });

  const diamond = pairs(0, 0, 0.5, -0.04, 1, 0, 0.5, 0.04);
  const cross = pairs(1, 0, 2, 0, 2, 1, 3, 1, 3, 2, 2, 2, 2, 3, 1, 3, 1, 2, 0, 2, 0, 1, 1, 1);
  const rounded = (points) => points.map((p) => p.map((x) => Number(x.toFixed(4))));
  it.each([
    ['a blunt edge', airfoilPoints('naca2412', 80, 0.004), 2],
    ['a thick base', airfoilPoints('naca0030', 80, 0.15), 2],
    ['a base with a point on it', [[1, 0], ...airfoilPoints('naca0012', 80, 0.004), [1, 0]], 2],
    ['a coarse nose', airfoilPoints('naca0006', 24), 1],
    ['dense points with four decimals', rounded(airfoilPoints('naca2412', 600)), 1],
    ['a base among such points', rounded(airfoilPoints('naca4424', 500, 0.02)), 2],
    ['a diamond', diamond, 4],
    ['a diamond with points on its sides', subdivided(diamond, 10), 4],
    ['a cross', cross, 12],
    ['a tiny, distant, turned airfoil', placed(airfoilPoints('naca2412', 80, 0.004), 1e-3, 130, [50, -7]), 2],
  ])('finds the corners of %s', (_, points, curves) => {
    expect(sectionOf(points).curves).toHaveLength(curves);
  });

  it.each([-0.001, 1e-5])('joins a trailing edge with a gap of %f, and says so', (gap) => {
    const notices = [];
    const { curves } = sectionOf(airfoilPoints('naca0012', 100, gap), 'body', (notice) => notices.push(notice));
    expect(curves).toHaveLength(1);
    expect(curves[0].point(0)[0]).toBeCloseTo(1 + Math.min(0, gap) / (2 * 0.1454), 4);
    expect(notices).toEqual([expect.stringMatching(/^body.dat: .*joined/)]);
  });

  it.each([
    [airfoilPoints('naca0012', 80).slice(0, 41), /body.dat: the profile is open.*Give both surfaces/],
    [pairs(0, 0, 1, 1, 1, 0, 0, 1), /crosses itself at \(0.5, 0.5\)/],
    [pairs(0, 0, 1, 0, 2, 0, 1, 0), /no thickness/],
    [pairs(1, 1, 1, 1, 1, 1), /no thickness/],
    [pairs(0, 0, 1, 0), /at least three/],
    [pairs(0, 0, 1, Number.NaN, 1, 1), /point 2/],
  ])('refuses bad outline %#', (points, message) => {
    expect(() => sectionOf(points)).toThrow(message);
  });
});
