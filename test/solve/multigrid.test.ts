import { describe, expect, it } from 'vitest';
import { parseCase } from '../../src/case/parse.js';
import { runHere } from '../../src/node/host.js';
import { agglomerate } from '../../src/volumes/agglomerate.js';
import { arrange } from '../../src/volumes/arrange.js';
import { medianDual } from '../../src/volumes/median-dual.js';
import { primalCells } from '../../src/volumes/primal-cells.js';
import { backendFor, engines } from '../support/backends.js';
import { converge, largest, largestDifference, overBump, simulationOn } from '../support/flows.js';
import { boxMesh } from '../support/meshes.js';

const total = (values) => values.reduce((sum, x) => sum + x, 0);
const statesOf = (simulation) => simulation.snapshot().arrays[0];

describe.each([2, 3])('agglomerates in %iD', (dimension) => {
  it.each([medianDual, primalCells])('are closed, fill the domain, and halve each direction', (volumesOf) => {
    const fine = arrange(
      volumesOf(boxMesh({ dimension, size: dimension === 2 ? 24 : 9, shape: 'mixed', jitter: 0.2 }), []),
      1,
    );
    const { sizes, faces, boundaryFaces } = agglomerate(fine);
    const sums = new Float64Array(sizes.length * dimension);
    const add = (rows, areas, sign) => {
      for (let k = 0; k < areas.length; k++)
        sums[rows[Math.floor(k / dimension)] * dimension + (k % dimension)] += sign * areas[k];
    };
    add(faces.left, faces.areas, 1);
    add(faces.right, faces.areas, -1);
    add(boundaryFaces.volume, boundaryFaces.areas, 1);
    expect(largest(sums)).toBeLessThan(1e-14);
    expect(total(sizes)).toBeCloseTo(total(fine.sizes), 12);
    expect(fine.count / sizes.length / 2 ** dimension).toBeGreaterThan(0.95);
    expect(fine.count / sizes.length / 2 ** dimension).toBeLessThan(1.6);
  });
});

const channel = boxMesh({ size: [48, 16], jitter: 0.15, map: overBump });
const bump = { flow: { mach: 0.5 }, scheme: { flux: 'jst' }, boundaries: { ymin: 'wall', ymax: 'slip' } };
const solved = async (mesh, setup, solver, engine, threads) =>
  converge(simulationOn(await backendFor(engine, threads), mesh, { ...setup, solver: { residualDrop: 9, ...solver } }));

/** Multigrid must end where Newton's method on one grid does. Gives its iterations. */
async function cyclesToNewtons(mesh, setup, solver, engine, threads) {
  const simulation = await solved(mesh, setup, solver, engine, threads);
  const reference = await solved(mesh, setup, { multigrid: 'none' });
  expect(largestDifference(statesOf(simulation), statesOf(reference))).toBeLessThan(1e-6);
  expect(simulation.march.droppedLevels).toBe(0);
  return simulation.march.iterations;
}

describe('nonlinear multigrid', () => {
  it.each(['agglomeration', 'coarsening'])('by %s needs a quarter of the steps, in any cycle', async (multigrid) => {
    const single = await cyclesToNewtons(channel, bump, { method: 'explicit', multigrid: 'none' });
    for (const cycle of ['v', 'w', 'full'])
      expect(await cyclesToNewtons(channel, bump, { method: 'explicit', multigrid, cycle })).toBeLessThan(single / 4);
  });

  it('starts nearer the answer when it is full', async () => {
    const answer = statesOf(await solved(channel, bump, {}));
    const errors = [];
    for (const cycle of ['w', 'full']) {
      const simulation = simulationOn(await backendFor(), channel, { ...bump, solver: { method: 'explicit', cycle } });
      simulation.advance();
      errors.push(total(statesOf(simulation).map((x, k) => (x - answer[k]) ** 2)));
    }
    expect(errors[1]).toBeLessThan(errors[0] / 2);
  });

  it.each(engines)('runs on %s with two threads', async (engine) => {
    expect(await cyclesToNewtons(channel, bump, { method: 'explicit' }, engine, 2)).toBeLessThan(500);
  });

  const layer = boxMesh({
    size: [24, 20],
    shape: 'box',
    map: ([x, y]) => [x, (0.5 * Math.expm1(3 * y)) / Math.expm1(3)],
  });
  const sector = boxMesh({
    dimension: 3,
    size: [12, 6, 6],
    periodic: true,
    map: (point) => {
      const [x, y, z] = overBump(point);
      return [x, (2 + y) * Math.cos(0.4 * z), (2 + y) * Math.sin(0.4 * z)];
    },
  });
  const turning = { type: 'periodic', partner: 'zmax', rotation: { angle: (0.4 * 180) / Math.PI } };
  const cooled = { flow: { mach: 0.4, reynolds: 200 }, boundaries: { ymin: { type: 'wall', temperature: 250 } } };
  describe.each([
    ['a cooled viscous wall', layer, cooled],
    ['cell volumes', channel, { ...bump, scheme: { flux: 'jst', volumes: 'cell' } }],
    ['axisymmetric flow', channel, { ...bump, flow: { mach: 0.5, axisymmetric: true } }],
    ['a periodic sector', sector, { ...bump, boundaries: { ...bump.boundaries, zmin: turning, zmax: 'periodic' } }],
  ])('with %s', (_, mesh, setup) => {
    it.each([
      ['explicit', 'agglomeration'],
      ['explicit', 'coarsening'],
      ['implicit', 'agglomeration'],
      ['newton', 'agglomeration'],
      ['newton', 'coarsening'],
    ])('%s on levels by %s ends where one grid does', async (method, multigrid) => {
      await cyclesToNewtons(mesh, setup, { method, multigrid });
    });
  });

  it.each(['explicit', 'implicit'])('goes on exactly from a snapshot, if %s', async (method) => {
    const backend = await backendFor();
    const [first, second] = [0, 1].map(() => simulationOn(backend, channel, { ...bump, solver: { method } }));
    for (let k = 0; k < 5; k++) first.advance();
    second.restore(first.snapshot());
    for (let k = 0; k < 5; k++) for (const simulation of [first, second]) simulation.advance();
    expect(statesOf(second)).toEqual(statesOf(first));
  });

  it('gives up coarse levels that do harm, and still converges', async () => {
    const simulation = simulationOn(await backendFor(), channel, {
      ...bump,
      solver: { method: 'explicit', cycle: 'w' },
    });
    const { stepper } = simulation.march;
    const { depth } = stepper;
    stepper.smoothers.at(-1).step = () => stepper.levels.at(-1).flow.state.values.fill(NaN).length;
    expect(converge(simulation).march.stepper.depth).toBe(depth - 1);
  });

  it.each(['push-down', 'clipping'])('by %s solves a subdivided cascade as one grid does', async (multigrid) => {
    const setup = {
      geometry: { cascade: { cells: 2 } },
      flow: { mach: 0.5 },
      scheme: { flux: 'jst' },
      adapt: { method: 'subdivide', uniformLevels: 1, maxCycles: 1 },
    };
    const run = (solver) => runHere({ ...setup, solver }, { threads: 1 }, new AbortController().signal, () => {});
    const [single, explicit, newton] = [
      await run({}),
      await run({ method: 'explicit', multigrid }),
      await run({ multigrid }),
    ];
    for (const { status, forces } of [explicit, newton]) {
      expect(status).toBe('converged');
      expect(forces.cd).toBeCloseTo(single.forces.cd, 6);
    }
  });
});

it.each(engines)(
  "multigrid on %s saves Newton's method a third of its linear iterations in slow viscous flow",
  async (engine) => {
    const mesh = boxMesh({ size: [96, 64], map: overBump });
    const setup = { flow: { mach: 0.1, reynolds: 20 }, boundaries: { ymin: 'wall' } };
    const [plain, nested] = [
      await solved(mesh, setup, { multigrid: 'none' }),
      await solved(mesh, setup, { multigrid: 'agglomeration' }, engine, 2),
    ];
    const work = ({ history }) => total(history.map((row) => row.linearIterations));
    expect(work(nested)).toBeLessThan((2 / 3) * work(plain));
    expect(largestDifference(statesOf(nested), statesOf(plain))).toBeLessThan(1e-7);
  },
);

it.each([
  [{ method: 'explicit', multigrid: 'push-down' }, /solver\.multigrid.*subdivide/],
  [{ cycle: 'w' }, /solver\.cycle/],
  [{ method: 'explicit', multigrid: 'none', cycle: 'v' }, /solver\.cycle/],
  [{ preconditioner: 'sgs', multigrid: 'agglomeration' }, /solver\.multigrid.*ilu/],
])('the solver %j is refused', (solver, message) => {
  expect(() => parseCase({ mesh: 'any.su2', flow: { mach: 0.5 }, solver })).toThrow(message);
});
