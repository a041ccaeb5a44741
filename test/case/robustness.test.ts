/** Things that go wrong for users of other solvers. */
import { describe, expect, it } from 'vitest';
import { cautionsOn } from '../../src/case/cautions.js';
import { parseCase } from '../../src/case/parse.js';
import { Session } from '../../src/case/session.js';
import { generateMesh } from '../../src/generate/generate.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { cornersOf, nodePoint } from '../../src/mesh/mesh.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { nodeHost, runHere } from '../../src/node/host.js';
import { TroubleSpots } from '../../src/solve/trouble.js';

const transonic = { geometry: { airfoil: 'naca0012' }, flow: { mach: 0.8, alpha: 1.25 } };
const solve = (setup) => runHere(setup, { threads: 1 }, new AbortController().signal, () => {});
const mesh = generateMesh(
  { sections: [{ ...nacaSection('naca0012'), name: 'airfoil' }], farfield: 50 },
  { surfacePoints: 96 },
);

async function solvedOn(on, then = () => {}) {
  const session = new Session(nodeHost({ threads: 1 }), {});
  const simulation = await session.simulate(parseCase(transonic), on);
  const { status } = await session.march(simulation);
  const { cl } = simulation.forces();
  await then(simulation, session);
  session.close();
  return { status, cl };
}

it.each([40, 600, 800])(
  'an airfoil converges with %i surface points, with no CFL number given',
  async (surfacePoints) => {
    const { status, forces } = await solve({ ...transonic, generate: { surfacePoints, growth: 1.25 } });
    expect(status).toBe('converged');
    expect(Math.abs(forces.cl - 0.356)).toBeLessThan(0.03);
  },
);

describe('a few bad points', () => {
  it('do not keep a mesh from its answer', async () => {
    const coordinates = mesh.coordinates.slice();
    const spoilt = { ...mesh, coordinates };
    const onBoundary = new Set(mesh.faces.nodes);
    let moved = 0;
    for (let cell = 0; cell < mesh.cells.shapes.length; cell += 97) {
      const [a, b, c] = cornersOf(mesh.cells, cell);
      if (onBoundary.has(a)) continue;
      const kept = [...nodePoint(spoilt, a)];
      // The node goes almost onto the opposite side, which leaves a sliver.
      coordinates.set(
        kept.map((x, d) => 0.001 * x + 0.4995 * (coordinates[2 * b + d] + coordinates[2 * c + d])),
        2 * a,
      );
      if (findMeshProblems(spoilt).length > 0) coordinates.set(kept, 2 * a);
      else moved++;
    }
    expect(moved).toBeGreaterThan(20);
    const [clean, bad] = [await solvedOn(mesh), await solvedOn(spoilt)];
    expect(bad.status).toBe('converged');
    expect(Math.abs(bad.cl - clean.cl)).toBeLessThan(0.01);
  });

  it('that hold the residual are made first order, alone, and their place is reported', () =>
    solvedOn(mesh, async (simulation, session) => {
      const { flow, march } = simulation;
      const before = simulation.forces().cl;
      const row = flow.graph.rowOf[mesh.faces.nodes[40]];
      const trouble = new TroubleSpots(flow);
      flow.residual.values.fill(0).fill(flow.scales.values[4 * row], 4 * row, 4 * row + 1);
      for (let watched = 0; watched < 19; watched++) trouble.watch(1);
      expect(trouble.treat()).toBe(false);
      trouble.watch(1);
      expect(trouble.treat()).toBe(true);

      march.resume();
      expect((await session.march(simulation)).status).toBe('converged');
      const { offsets } = flow.graph.neighbours;
      const { values, width } = flow.setting.gradients;
      const flat = [...Array(flow.graph.count).keys()].filter((k) =>
        values.subarray(k * width, (k + 1) * width).every((g) => g === 0),
      );
      expect(flat).toContain(row);
      expect(flat).toHaveLength(1 + offsets[row + 1] - offsets[row]);
      expect(Math.abs(simulation.forces().cl - before)).toBeLessThan(0.03);
      expect(cautionsOn(simulation, 'converged')).toEqual([
        expect.stringMatching(/volumes, one of them at \(.*first order/),
      ]);
    }));
});

it('a step that is far too long is rolled back and cut, and the run says so', async () => {
  const setup = {
    ...transonic,
    generate: { surfacePoints: 32 },
    solver: { method: 'explicit', cfl: 12, residualDrop: 3 },
  };
  const { status, notices } = await solve(setup);
  expect([status, notices]).toEqual(['converged', [expect.stringContaining('rolled back')]]);
});

it('an adapted wall closes in on the true geometry, and the result says by how much', async () => {
  const { cycles } = await solve({ ...transonic, adapt: { method: 'uniform', maxCycles: 2 } });
  // A chord's distance from a smooth curve falls with the square of its length.
  expect(cycles[0].wallDeviation / cycles[1].wallDeviation).toBeCloseTo(4, 0);
});
