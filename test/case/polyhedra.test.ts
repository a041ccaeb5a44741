import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cellsPatch, slicePatch, trianglesOf } from '../../src/browser/viewer/patch.js';
import { dualMesh } from '../../src/case/mesh-entry.js';
import { parseCase } from '../../src/case/parse.js';
import { writeMesh } from '../../src/formats/index.js';
import { axisPlane } from '../../src/post/cut.js';
import { overBump } from '../support/flows.js';
import { boxMesh } from '../support/meshes.js';
import { entropyError, solutionIn } from '../support/polyhedra.js';
import { BUMP, bumpFolder } from '../support/viewed-runs.js';

const { output, ...plain } = BUMP;
const ADAPTED = {
  ...plain,
  flow: { mach: 0.5 },
  polyhedra: { from: 'dual' },
  adapt: { method: 'polyhedral', maxCycles: 3 },
};
const coarse = () => boxMesh({ size: [24, 6], map: overBump });

describe('a case on polyhedra', () => {
  it('lowers the entropy error of the bump as it adapts, and restarts to the same end', async () => {
    const [fixed, whole, broken] = [1, 2, 3].map(() => bumpFolder(coarse()));
    await fixed.solve({ ...ADAPTED, adapt: undefined });
    const result = await whole.solve(ADAPTED);
    const solution = await solutionIn(whole.out);
    expect(result).toMatchObject({ status: 'converged', mesh: { cells: solution.mesh.polyhedra.count } });
    expect(result.cycles[0].cells).toBe(25 * 7);
    expect(entropyError(solution)).toBeLessThan(entropyError(await solutionIn(fixed.out)) / 3);

    await broken.solve({ ...ADAPTED, adapt: { ...ADAPTED.adapt, maxCycles: 2 } });
    const resumed = await broken.solve(ADAPTED);
    expect(resumed.cycles.map(({ cells }) => cells)).toEqual(result.cycles.map(({ cells }) => cells));
    expect(resumed.forces.cl).toBeCloseTo(result.forces.cl, 3);
  });

  it('is solved on the polygons of a file, unless it asks for what needs ordinary cells', async () => {
    const { directory, solve } = bumpFolder();
    writeFileSync(join(directory, 'dual.vtu'), writeMesh(dualMesh(coarse()), 'dual.vtu'));
    const setup = { ...plain, mesh: 'dual.vtu' };
    expect(await solve(setup)).toMatchObject({ status: 'converged', mesh: { cells: 25 * 7 } });
    const { status, notices } = await solve({ ...setup, adapt: { method: 'subdivide', maxCycles: 1 } });
    expect([status, notices[0]]).toEqual([
      'converged',
      expect.stringMatching(/subdivide does not work on polygons.*175 were split/),
    ]);
  });

  it('refuses the dual of layers that are thinner than their bend', async () => {
    const map = ([s, t]) => [-(1 + 1e-4 * t) * Math.cos(s), (1 + 1e-4 * t) * Math.sin(s)];
    const { solve } = bumpFolder(boxMesh({ size: [8, 3], shape: 'box', map }));
    await expect(solve({ ...plain, polyhedra: {} })).rejects.toThrow(
      /polyhedra.from: the wall layers are too thin.*Use cells/,
    );
  });

  it('refuses a map of sensitivities', async () => {
    const setup = { ...plain, polyhedra: {}, output: { sensitivity: true } };
    await expect(bumpFolder(coarse()).solve(setup)).rejects.toThrow(/output.sensitivity: it does not work on polygons/);
  });

  it.each([
    [{ adapt: { method: 'goal' } }, /adapt.method: goal does not work on polygons/],
    [{ adapt: { method: 'polyhedral', tolerance: { cd: 1e-4 } } }, /adapt.tolerance: .*no error estimate/],
    [{ adapt: { method: 'polyhedral' }, time: { end: 1 } }, /adapt.method: .*steady flow/],
    [{ adapt: { method: 'polyhedral' }, flow: { mach: 0.2, reynolds: 1e6 } }, /adapt.method: .*turbulent flow/],
    [{ scheme: { volumes: 'vertex' } }, /scheme.volumes: vertex does not work/],
    [{ solver: { multigrid: 'coarsening' } }, /solver.multigrid: coarsening does not work/],
    [{ polyhedra: { limit: 0.3 } }, /polyhedra.limit: it has no effect unless polyhedra.passes/],
  ])('refuses %j', (more, message) => {
    expect(() => parseCase({ ...plain, polyhedra: {}, ...more })).toThrow(message);
  });
});

it("the viewer draws the polyhedra's edges, and not their tiles'", () => {
  const drawnLength = (patch) => {
    const { corners, edges } = trianglesOf(patch);
    const pointOf = (k) => patch.points.subarray(patch.dimension * corners[k], patch.dimension * (corners[k] + 1));
    return [...corners.keys()].reduce((sum, k) => {
      const [a, b] = [1, 2].map((step) => k - (k % 3) + ((k + step) % 3));
      return edges[4 * a + (k % 3)] ? sum : sum + Math.hypot(...pointOf(a).map((x, d) => x - pointOf(b)[d]));
    }, 0);
  };
  // The rim once, and two lines each way from both sides.
  const [plane, solid] = [2, 3].map((dimension) => dualMesh(boxMesh({ dimension, size: 2, shape: 'box' })));
  expect(drawnLength(cellsPatch(plane))).toBeCloseTo(12, 12);
  expect(drawnLength(slicePatch(solid, axisPlane(2, 0.4)))).toBeCloseTo(12, 12);
});
