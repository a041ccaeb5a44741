import { describe, expect, test } from 'vitest';
import { bindCase } from '../../src/case/bind.js';
import { parseCase } from '../../src/case/parse.js';
import { problemOf } from '../../src/case/scale.js';
import { Simulation } from '../../src/case/simulation.js';
import { generateMesh } from '../../src/generate/generate.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { perPolyhedron } from '../../src/mesh/polyhedra/values.js';
import { runHere } from '../../src/node/host.js';
import { meshStates } from '../../src/post/states.js';
import { backendFor, hasAddon } from '../support/backends.js';
import { doubleEllipse, RAMP_PRESSURE, rampWithSpeck, speckOf } from '../support/cut-cases.js';
import { converge, largest } from '../support/flows.js';
import { scratchFolder } from '../support/scratch.js';

const airfoil = (flow, more = {}) => ({
  geometry: { airfoil: 'naca0012', farfield: 20 },
  generate: { method: 'cartesian', surfacePoints: 48 },
  flow,
  ...more,
});
const run = (setup, options = {}) => runHere(setup, { threads: 1, ...options }, new AbortController().signal, () => {});

async function simulationOf(setup, mesh, engine, threads) {
  const bound = bindCase(parseCase(setup), mesh);
  return new Simulation(bound, problemOf(bound), await backendFor(engine, threads));
}

test('path gradients are exact for linear fields, and on whole cells weigh the eight neighbours alike', async () => {
  const mesh = generateMesh(
    { sections: [nacaSection('naca4412')], farfield: 5 },
    { method: 'cartesian', surfacePoints: 48 },
  );
  const { flow } = await simulationOf(airfoil({ mach: 0.5 }), mesh);
  flow.fill(([x, y]) => [1 + 0.01 * x - 0.02 * y, 0.5, 0, 1]);
  flow.evaluate();
  const { gradients, stencil } = flow.setting;
  const errors = flow.graph.sources.map(
    (row) => 1e12 * Math.hypot(gradients.values[8 * row] - 0.01, gradients.values[8 * row + 4] + 0.02),
  );
  expect(largest(errors)).toBeLessThan(100);

  const { sizes } = flow.graph;
  const entries = (row) => [...stencil.neighbours.subarray(stencil.offsets[row], stencil.offsets[row + 1])];
  const row = sizes.findIndex(
    (size, own) => entries(own).length === 8 && entries(own).every((other) => Math.abs(sizes[other] / size - 1) < 1e-9),
  );
  // The trapezoidal rule round a square of side 2h: h / 2 at the corners and h between, over an area of 4h².
  const weights = entries(row).map(
    (_, k) => Math.round(8 * Math.sqrt(sizes[row]) * stencil.weights[2 * (stencil.offsets[row] + k)]) + 0,
  );
  expect(weights.sort((a, b) => a - b)).toEqual([-2, -1, -1, 0, 0, 1, 1, 2]);
});

describe.each(['wasm', ...(hasAddon ? ['auto'] : [])])('on %s', (engine) => {
  test.each([
    [{}, {}],
    [{ limiter: 'de-zeeuw' }, { method: 'explicit', multigrid: 'none' }],
  ])('the ramp has the pressure of theory in a cell a millionth of its neighbour: %j', async (scheme, solver) => {
    const { setup, mesh } = rampWithSpeck(256);
    const { flow } = converge(await simulationOf({ ...setup, scheme, solver }, mesh, engine, 2));
    const states = perPolyhedron(mesh, meshStates(flow), 4);
    const { cells, ratio } = speckOf(mesh);
    expect(ratio).toBeLessThan(1e-6);
    expect(largest(cells.map((cell) => (1.4 * states[4 * cell + 3]) / RAMP_PRESSURE - 1))).toBeLessThan(0.01);
  });
});

test("De Zeeuw and Powell's limiter adds no extremum to a step", async () => {
  const { setup, mesh } = rampWithSpeck(64);
  const { flow } = await simulationOf({ ...setup, scheme: { limiter: 'de-zeeuw' } }, mesh);
  flow.fill(([x, y]) => [x + 0.3 * y < 1.5 ? 1 + 0.1 * x : 3, 2, 0, 1]);
  flow.evaluate();
  const { gradients } = flow.setting;
  const { rowOf, centres } = flow.graph;
  const atCorners = (limited) =>
    [...rowOf].flatMap((row, tile) =>
      [...mesh.cells.nodes.subarray(mesh.cells.offsets[tile], mesh.cells.offsets[tile + 1])].map((node) => {
        const change = [0, 1].reduce(
          (sum, d) => sum + gradients.values[8 * row + 4 * d] * (mesh.coordinates[2 * node + d] - centres[2 * row + d]),
          0,
        );
        return flow.state.values[4 * row] + (limited ? flow.freezable.shares.values[row] : 1) * change;
      }),
    );
  expect(largest(atCorners(false))).toBeGreaterThan(3.2);
  expect(largest(atCorners(true))).toBeLessThan(3.0051);
});

test('a symmetric section has no lift, and its spurious drag falls at second order or better', async () => {
  const { cycles } = await run(airfoil({ mach: 0.5 }, { adapt: { method: 'uniform', maxCycles: 2 } }));
  expect(largest(cycles.map(({ forces }) => forces.cl))).toBeLessThan(1e-6);
  expect(cycles[0].forces.cd / cycles[1].forces.cd).toBeGreaterThan(4);
});

test('the adjoint gives the slope of the lift curve, and an error bar that holds the drag of subcritical flow', async () => {
  const at = (alpha, more) => run(airfoil({ mach: 0.5, alpha }, more));
  const { derivatives } = await at(2, { output: { derivatives: true } });
  expect(derivatives.cl.alpha).toBeCloseTo(((await at(2.01)).forces.cl - (await at(1.99)).forces.cl) / 0.02, 4);
  const { forces, errorEstimate } = await at(2, { adapt: { maxCycles: 1 } });
  expect(errorEstimate.cd / forces.cd).toBeGreaterThan(1);
  expect(errorEstimate.cd / forces.cd).toBeLessThan(2);
});

test('the double ellipse converges at Mach 8.15', async () => {
  const result = await run({ ...doubleEllipse(), generate: { method: 'cartesian', surfacePoints: 64 } });
  expect(result).toMatchObject({ status: 'converged', notices: [] });
});

test('a restart goes on adapting the same tree, with the limiter frozen as it was', async () => {
  const setup = (maxCycles) =>
    airfoil(
      { mach: 0.7, alpha: 1 },
      {
        scheme: { limiter: 'de-zeeuw' },
        solver: { residualDrop: 5 },
        adapt: { method: 'difference', threshold: 0.3, maxCycles },
      },
    );
  const out = scratchFolder();
  await run(setup(2), { out });
  const [resumed, whole] = [await run(setup(3), { out, restart: true }), await run(setup(3))];
  expect(resumed.status).toBe('converged');
  expect(resumed.cycles.map(({ cells }) => cells)).toEqual(whole.cycles.map(({ cells }) => cells));
  expect(resumed.forces.cl).toBeCloseTo(whole.forces.cl, 8);
});

test.each([
  [{ flow: { mach: 0.5, reynolds: 1e3 } }, /generate.method: cut cells have no wall layers/],
  [{ time: { end: 1, method: 'hancock' } }, /time\.method: .*least cut cell/],
  [{ adapt: { method: 'hessian' } }, /hessian does not work on cut cells/],
  [{ adapt: { gradation: 2 } }, /adapt.gradation: it has no effect/],
  [{ output: { sensitivity: true } }, /output.sensitivity/],
  [{ generate: {}, scheme: { limiter: 'de-zeeuw' } }, /scheme.limiter/],
  [{ generate: {}, scheme: { gradients: 'path' } }, /scheme.gradients/],
])('what cut cells cannot do is refused: %j', (more, message) => {
  expect(() => parseCase(airfoil({ mach: 0.5 }, more))).toThrow(message);
});
