import { expect, it } from 'vitest';
import { generateMesh } from '../../src/generate/generate.js';
import { refineMesh } from '../../src/generate/refine.js';
import { circle } from '../../src/geometry/circle.js';
import { nodePoint } from '../../src/mesh/mesh.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { areaOf, geometryError } from './measures.js';

// Wall edges here stand off their arcs by some fifty first layers.
const ring = {
  sections: [{ name: 'in', curves: [circle([0, 0], 1)] }],
  farfield: { name: 'out', curves: [circle([0, 0], 4)] },
};
const settings = { surfacePoints: 30, firstSpacing: 1e-4 };

it.each(['quadrilaterals', 'triangles'])(
  'halves thin %s on convex and concave walls, at second order',
  (layerCells) => {
    const meshes = [0, 1].map((refinements) => generateMesh(ring, { ...settings, layerCells, refinements }));
    expect(findMeshProblems(meshes[1])).toEqual([]);
    expect(geometryError(meshes[1])).toBeLessThan(1e-12);
    const [coarse, fine] = meshes.map((mesh) => areaOf(mesh) - 15 * Math.PI);
    expect(coarse / fine).toBeCloseTo(4, 1);
  },
);

it.each(['quadrilaterals', 'triangles'])('halves the wall under a marked edge among %s', (layerCells) => {
  const mesh = generateMesh(ring, { ...settings, layerCells });
  const nearWall = (node) => {
    const [x, y] = nodePoint(mesh, node);
    return y > 0 && Math.abs(Math.hypot(x, y) - 1.002) < 0.001;
  };
  const refined = refineMesh(mesh, (a, b) => nearWall(a) && nearWall(b));
  expect(findMeshProblems(refined)).toEqual([]);
  const [before, after] = [mesh, refined].map((m) => m.faceBoundary.filter((boundary) => boundary === 0).length);
  expect(after / before).toBeGreaterThan(1.4);
  expect(after / before).toBeLessThanOrEqual(1.5);
});
