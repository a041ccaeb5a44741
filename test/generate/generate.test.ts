import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { generateMesh } from '../../src/generate/generate.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { Shape } from '../../src/mesh/shapes.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { airfoilPoints, ellipsePoints, pairs, placed, sectionOf } from '../geometry/shapes.js';
import { areaOf, geometryError, shapeRange, turbulent, wallHeights } from './measures.js';

const naca = { sections: [nacaSection('naca0012')], farfield: 100 };
const box = (x, y, size, name) => sectionOf(placed(pairs(0, 0, 1, 0, 1, 1, 0, 1), size, 0, [x, y]), name);
const flapped = {
  sections: [
    sectionOf(airfoilPoints('naca4412', 80), 'main'),
    sectionOf(placed(airfoilPoints('naca2412', 80, 0.01), 0.3, -25, [0.97, -0.035]), 'flap'),
  ],
  farfield: 20,
};
const wallNodes = (mesh) =>
  Array.from(mesh.faceBoundary).flatMap((b, f) => (b ? [] : [Array.from(nodePoint(mesh, mesh.faces.nodes[2 * f]))]));

describe.each(['delaunay', 'frontal', 'stretched'])('the %s mesher', (method) => {
  it('meshes a flapped section, with every boundary node on its curve', () => {
    const mesh = generateMesh(flapped, { method, surfacePoints: 60 });
    expect(findMeshProblems(mesh)).toEqual([]);
    expect(mesh.boundaryNames).toEqual(['main', 'flap', 'farfield']);
    expect(geometryError(mesh)).toBeLessThan(1e-12);
    expect(shapeRange(mesh).maxAngle).toBeLessThan(136);
  });

  it('fills the space between two polygons exactly', () => {
    const domain = { sections: [box(1, 0.02, 1, 'block')], farfield: box(0, 0, 3, 'room') };
    expect(areaOf(generateMesh(domain, { method, surfacePoints: 30 }))).toBeCloseTo(8, 10);
  });

  it.each([
    [1e-7, [0, 0]],
    [1e4, [3e9, -1e9]],
  ])('gives much the same mesh at scale %f and offset %j', (scale, offset) => {
    const [plain, moved] = [airfoilPoints('naca2412', 60), placed(airfoilPoints('naca2412', 60), scale, 0, offset)].map(
      (points) => generateMesh({ sections: [sectionOf(points)], farfield: 10 }, { method, surfacePoints: 40 }),
    );
    expect(findMeshProblems(moved)).toEqual([]);
    expect(Math.abs(nodeCount(moved) / nodeCount(plain) - 1)).toBeLessThan(0.1);
  });
});

describe.each(['frontal', 'stretched'])('the %s mesher in viscous flow', (method) => {
  it.each(['quadrilaterals', 'triangles'])('lines the walls with %s of the first spacing', (layerCells) => {
    const settings = { method, layerCells, surfacePoints: 60, firstSpacing: 1e-5 };
    const mesh = generateMesh(flapped, settings, turbulent(6, 1e6));
    expect(findMeshProblems(mesh)).toEqual([]);
    expect(mesh.cells.shapes.includes(Shape.quadrilateral)).toBe(layerCells === 'quadrilaterals');
    const heights = wallHeights(mesh);
    expect(heights[0]).toBeGreaterThan(0.8e-5);
    expect(heights.at(-1)).toBeLessThan(1.1e-5);
    const { aspectRatio, maxAngle } = shapeRange(mesh);
    expect(aspectRatio).toBeGreaterThan(1000);
    expect(maxAngle).toBeLessThan(150);
  });

  it('meshes jagged shapes, inside and outside', () => {
    const radii = fc.array(fc.integer({ min: 2, max: 10 }), { minLength: 4, maxLength: 8 });
    fc.assert(
      fc.property(radii, fc.boolean(), (lengths, inside) => {
        const shape = sectionOf(ellipsePoints(lengths.length, 1).map((p, i) => p.map((x) => x * lengths[i])));
        const domain = inside ? { sections: [], farfield: shape } : { sections: [shape], farfield: 3 };
        const mesh = generateMesh(domain, { method, surfacePoints: 30, firstSpacing: 0.003 }, turbulent(0, 1e3));
        expect(findMeshProblems(mesh)).toEqual([]);
        expect(wallHeights(mesh).at(-1)).toBeLessThan(0.006);
      }),
      { seed: 5, numRuns: 6 },
    );
  });
});

it('gives a symmetric section about the points asked for, placed symmetrically', () => {
  const mesh = generateMesh(naca, {});
  const points = wallNodes(mesh).sort((a, b) => a[1] - b[1]);
  expect(Math.abs(points.length / 256 - 1)).toBeLessThan(0.1);
  for (const [x, y] of points) expect(points.some((p) => Math.hypot(p[0] - x, p[1] + y) < 1e-10)).toBe(true);
  expect(nodeCount(mesh)).toBeGreaterThan(5000);
  expect(nodeCount(mesh)).toBeLessThan(8000);
});

it("sets the first spacing from y+, with a margin over Schlichting's flat plate", () => {
  const [one, five] = [1, 5].map((yPlus) =>
    wallHeights(generateMesh(naca, { surfacePoints: 30, yPlus }, turbulent(0, 6e6))),
  );
  const plateYPlus = one.at(-1) * 6e6 * Math.sqrt((2 * Math.log10(6e6) - 0.65) ** -2.3 / 2);
  expect(plateYPlus).toBeGreaterThan(0.1);
  expect(plateYPlus).toBeLessThan(0.2);
  expect(five.at(-1) / one.at(-1)).toBeCloseTo(5, 1);
});

it.each([
  [{ sections: [box(0, 0, 1, 'a'), box(0.5, 0.5, 1, 'b')], farfield: 9 }, /"a" and "b" overlap at \(.*Move/],
  [{ sections: [box(0, 0, 1, 'a'), box(0.2, 0.2, 0.1, 'b')], farfield: 9 }, /"b" at \(.*lies inside "a"/],
  [{ sections: [box(5, 5, 1, 'a')], farfield: box(0, 0, 1, 'b') }, /lies outside "b"/],
  [{ ...naca, farfield: 0.3 }, /far field larger/],
  [{ sections: [], farfield: 9 }, /no section/],
])('refuses bad domain %#', (domain, message) => {
  expect(() => generateMesh(domain, {})).toThrow(message);
});

it('refuses a boundary layer that it cannot resolve', () => {
  expect(() => generateMesh(naca, { method: 'delaunay' }, turbulent(0, 1e6))).toThrow(/generate.method: .*Use frontal/);
  expect(() => generateMesh(naca, { firstSpacing: 1e-15 })).toThrow(/generate.firstSpacing: .*rounding/);
});
