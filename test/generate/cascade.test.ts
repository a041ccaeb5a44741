import fc from 'fast-check';
import { expect, it } from 'vitest';
import { halve } from '../../src/adapt/prolong.js';
import { prepareCase } from '../../src/case/run.js';
import { cascadeMesh } from '../../src/generate/cascade.js';
import { cascadeSchema } from '../../src/generate/cascade-shape.js';
import { checkMesh } from '../../src/mesh/check.js';
import { cornersOf, nodePoint } from '../../src/mesh/mesh.js';
import { tryPairing } from '../../src/mesh/periodic.js';
import { nodeHost } from '../../src/node/host.js';

const prepared = (cascade, rest = {}) =>
  prepareCase({ geometry: { cascade }, flow: { mach: 0.5 }, ...rest }, nodeHost({}), () => {});

it("has the 63 nodes and 144 tetrahedra of Connell and Holmes's first mesh", () => {
  expect(checkMesh(cascadeMesh(cascadeSchema.parse({ cells: 2 })))).toMatchObject({
    valid: true,
    nodes: 63,
    cells: 144,
  });
});

it('halves onto its true surfaces, with matching periodic sides and the exact volume as the limit', () => {
  const shapes = fc.record({
    blades: fc.integer({ min: 12, max: 24 }),
    hubRadius: fc.double({ min: 3, max: 6, noNaN: true }),
    span: fc.double({ min: 0.5, max: 3, noNaN: true }),
    thickness: fc.double({ min: 0.02, max: 0.3, noNaN: true }),
    cells: fc.integer({ min: 2, max: 3 }),
  });
  const property = fc.property(shapes, (shape) => {
    const { blades, hubRadius, span, thickness } = shape;
    const coarse = halve(cascadeMesh(shape)).mesh;
    const { mesh } = halve(coarse);
    const gaps = {
      hub: (_, radius) => radius - hubRadius,
      casing: (_, radius) => radius - hubRadius - span,
      blade: (x, radius, angle) => radius * (Math.PI / blades - Math.abs(angle)) - 2 * thickness * x * (1 - x),
    };
    let widest = 0;
    mesh.faceBoundary.forEach((boundary, face) => {
      for (const [x, y, z] of Array.from(cornersOf(mesh.faces, face), (node) => nodePoint(mesh, node)))
        widest = Math.max(
          widest,
          Math.abs(gaps[mesh.boundaryNames[boundary]]?.(x, Math.hypot(y, z), Math.atan2(z, y)) ?? 0),
        );
    });
    expect(widest).toBeLessThan(1e-9);
    const [below, above] = ['below', 'above'].map((name) => mesh.boundaryNames.indexOf(name));
    expect(tryPairing(mesh, below, above, { angle: 360 / blades, axis: [1, 0, 0], center: [0, 0, 0] })).toHaveProperty(
      'partners',
    );
    const exact = (3 * Math.PI * ((hubRadius + span) ** 2 - hubRadius ** 2)) / blades - (2 / 3) * thickness * span;
    const [before, after] = [coarse, mesh].map(checkMesh);
    expect(after.valid).toBe(true);
    expect((4 * after.volume - before.volume) / 3 / exact).toBeCloseTo(1, 3);
  });
  fc.assert(property, { seed: 7, numRuns: 8 });
});

it('has boundaries by default, which the case may change', async () => {
  const { bound } = await prepared({ cells: 2, blades: 18, span: 2 }, { boundaries: { Hub: 'slip' } });
  expect(bound.setup.boundaries).toMatchObject({
    inlet: { type: 'inflow' },
    outlet: { type: 'outflow' },
    hub: { type: 'slip' },
    blade: { type: 'wall' },
    below: { type: 'periodic', rotation: { angle: 20 } },
  });
  expect(bound.pairs).toHaveLength(1);
  expect(bound.setup.reference.area).toBe(2);
});

it.each([
  [{ blades: 100 }, {}, /geometry.cascade: .*half of the pitch/],
  [{ blades: 6, span: 0.5, cells: 2 }, {}, /geometry.cascade.cells/],
  [{}, { geometry: { cascade: {}, farfield: 10 } }, /geometry.farfield/],
  [{}, { geometry: { cascade: {}, airfoil: 'naca0012' } }, /geometry.airfoil/],
  [{}, { generate: { resolution: 2 } }, /generate: .*cells/],
  [{}, { flow: { mach: 0.5, alpha: 3 } }, /flow.alpha/],
  [{}, { flow: { mach: 0.5, reynolds: 1e6 } }, /wall layers/],
])('refuses %j with %j', (cascade, rest, message) => expect(prepared(cascade, rest)).rejects.toThrow(message));
