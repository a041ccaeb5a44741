import { describe, expect, it } from 'vitest';
import { withShape } from '../../../src/adapt/remesh.js';
import { checkMesh, dualMesh, splitPolyhedra } from '../../../src/case/mesh-entry.js';
import { nodeCount } from '../../../src/mesh/mesh.js';
import { backendFor, engines } from '../../support/backends.js';
import { largest, simulationOn } from '../../support/flows.js';
import { boxMesh } from '../../support/meshes.js';
import { bent, measureByFaces } from '../../support/polyhedra.js';

describe.each([2, 3])('a dual in %iD', (dimension) => {
  it.each(['simplex', 'box', 'mixed'])('of %s cells has a closed cell for each node, and the same volume', (shape) => {
    const mesh = boxMesh({ dimension, size: 3, shape, jitter: 0.2, map: bent });
    const dual = dualMesh(mesh);
    const { total, gap, volumes } = measureByFaces(dual);
    expect(checkMesh(dual)).toMatchObject({ valid: true, cells: nodeCount(mesh) });
    expect(total).toBeCloseTo(checkMesh(mesh).volume, 13);
    expect(gap).toBeLessThan(1e-14);
    expect(Math.min(...volumes)).toBeGreaterThan(0);
  });

  it('of a grid is the staggered grid', () => {
    const dual = dualMesh(boxMesh({ dimension, size: 2, shape: 'box' }));
    const { volumes } = measureByFaces(dual);
    expect([volumes[0], volumes[volumes.length >> 1]]).toEqual([4, 2].map((n) => expect.closeTo(n ** -dimension, 14)));
    expect(checkMesh(dual).quality).toMatchObject({
      minAngle: expect.closeTo(90, 9),
      maxAngle: expect.closeTo(180, 9),
    });
  });

  it('of polyhedra is valid too', () => {
    const polyhedra = splitPolyhedra(dualMesh(boxMesh({ dimension, size: 2, jitter: 0.1 })), { cells: [0, 4] });
    expect(checkMesh(dualMesh(polyhedra))).toMatchObject({ valid: true, volume: expect.closeTo(1, 13) });
  });

  it('does not tangle in layers that are thinner than their bend', () => {
    const map = ([s, t, ...z]) => [-(1 + 1e-4 * t) * Math.cos(s), (1 + 1e-4 * t) * Math.sin(s), ...z];
    const mesh = boxMesh({ dimension, size: [6, 3, 2].slice(0, dimension), shape: 'box', map });
    for (const dual of [dualMesh(mesh), dualMesh(withShape(mesh))]) {
      expect(checkMesh(dual).problems).toEqual([]);
      expect(Math.min(...measureByFaces(dual).volumes)).toBeGreaterThan(0);
    }
  });

  it.each(engines.slice(0, 2))('keeps a uniform flow on %s, across periodic faces too', async (engine) => {
    const mesh = dualMesh(boxMesh({ dimension, size: 3, shape: 'mixed', jitter: 0.15 }));
    const setup = {
      flow: { mach: 0.6, alpha: 25 },
      boundaries: dimension === 2 ? { xmin: 'periodic', xmax: 'periodic' } : { zmin: 'periodic', zmax: 'periodic' },
    };
    const { loops, residual } = simulationOn(await backendFor(engine), mesh, setup).flow;
    expect(largest(loops.vector(residual))).toBeLessThan(1e-14);
  });
});
