import { describe, expect, it } from 'vitest';
import { meshStates } from '../../src/post/states.js';
import { backendFor, engines } from '../support/backends.js';
import { converge, largestDifference, overBump, simulationOn } from '../support/flows.js';
import { boxMesh } from '../support/meshes.js';

const channel = boxMesh({ size: [24, 8], shape: 'mixed', jitter: 0.2, map: overBump });
const layered = boxMesh({
  size: [20, 20],
  shape: 'box',
  map([x, y]) {
    const height = Math.expm1(7 * y) / Math.expm1(7);
    return [3 * x, height + 0.02 * (1 - height) * Math.exp(-6 * (3 * x - 1.5) ** 2)];
  },
});
const euler = { flow: { mach: 0.7 }, boundaries: { ymin: 'wall' } };
const turbulent = (turbulence) => ({ flow: { mach: 0.3, reynolds: 1e5, turbulence }, boundaries: { ymin: 'wall' } });

const [SGS, IMPLICIT, EXPLICIT] = [{ preconditioner: 'sgs' }, { method: 'implicit' }, { method: 'explicit' }];

const solved = (backend, mesh, setup) => meshStates(converge(simulationOn(backend, mesh, setup)).flow);

function advanced(simulation, steps) {
  for (let step = 0; step < steps; step++) simulation.advance();
  return simulation;
}

describe.each(['vertex', 'cell'])('on %s volumes', (volumes) => {
  it.each(['roe', 'hllc', 'van-leer', 'jst'])('all solvers reach one solution with %s', async (flux) => {
    const backend = await backendFor();
    const [newton, ...others] = [{}, SGS, IMPLICIT, EXPLICIT].map((solver) =>
      solved(backend, channel, { ...euler, scheme: { volumes, flux }, solver }),
    );
    for (const other of others) expect(largestDifference(other, newton)).toBeLessThan(1e-6);
  });

  it.each([
    ['slow', { flow: { mach: 0.1 } }, channel, [SGS, IMPLICIT]],
    ['laminar', { flow: { mach: 0.3, reynolds: 200 } }, channel, [IMPLICIT, EXPLICIT]],
    ['SA', turbulent('sa'), layered, [SGS, IMPLICIT]],
    ['SST', turbulent('sst'), layered, [SGS, IMPLICIT]],
  ])('the solvers reach one drag in %s flow', async (_, flow, mesh, solvers) => {
    const backend = await backendFor();
    const [newton, ...others] = [{}, ...solvers].map(
      (solver) => converge(simulationOn(backend, mesh, { ...euler, ...flow, scheme: { volumes }, solver })).forces().cd,
    );
    for (const other of others) expect(other / newton).toBeCloseTo(1, 4);
  });

  it.each([
    ['Euler flow', channel, euler],
    ['SA flow', layered, turbulent('sa')],
    ['3D flow', boxMesh({ dimension: 3, size: [9, 3, 3], shape: 'mixed', jitter: 0.15, map: overBump }), euler],
  ])('every engine and number of threads gives one %s', async (_, mesh, setup) => {
    const forces = [];
    for (const engine of engines) {
      for (const threads of [1, 2]) {
        const simulation = simulationOn(await backendFor(engine, threads), mesh, { ...setup, scheme: { volumes } });
        forces.push(Object.values(converge(simulation).forces()));
      }
    }
    for (const other of forces) expect(largestDifference(other, forces[0])).toBeLessThan(1e-6);
  });

  it('keeps its accuracy as the Mach number falls to 0.05', async () => {
    const backend = await backendFor();
    const [slow, slower] = [0.15, 0.05].map((mach) =>
      converge(simulationOn(backend, channel, { ...euler, flow: { mach }, scheme: { volumes } })).forces(),
    );
    expect(Math.abs(slower.cl / slow.cl - 1)).toBeLessThan(0.05);
    // Without a low-speed correction, the spurious drag would grow as one over the Mach number.
    expect(Math.abs(slower.cd)).toBeLessThan(1.2 * Math.abs(slow.cd));
  });
});

it.each(engines)('%s gives the same bits on every run with three threads', async (engine) => {
  const states = [];
  for (let run = 0; run < 3; run++)
    states.push(meshStates(advanced(simulationOn(await backendFor(engine, 3), layered, turbulent('sst')), 8).flow));
  expect(states[1]).toEqual(states[0]);
  expect(states[2]).toEqual(states[0]);
});

it('runs with more threads than volumes', async () => {
  const mesh = boxMesh({ size: [2, 1], shape: 'box', map: ([x, y]) => [x, y + 0.1 * x] });
  const setup = { ...euler, scheme: { volumes: 'cell' } };
  const alone = solved(await backendFor(), mesh, setup);
  expect(largestDifference(solved(await backendFor('auto', 4), mesh, setup), alone)).toBeLessThan(1e-6);
});

describe('a restart', () => {
  const vortex = { flow: { mach: 0.5 }, boundaries: { ymin: 'wall', ymax: { type: 'farfield', pointVortex: true } } };

  it.each([
    ['Newton', channel, euler],
    ['Gauss-Seidel', channel, { ...euler, solver: { method: 'implicit' } }],
    ['explicit', channel, { ...euler, scheme: { flux: 'jst' }, solver: { method: 'explicit' } }],
    ['point vortex', channel, vortex],
    ['periodic', channel, { ...euler, boundaries: { ymin: 'wall', xmin: 'periodic', xmax: 'periodic' } }],
    ['SST', layered, { ...turbulent('sst'), scheme: { volumes: 'cell' } }],
  ])('after 4 %s steps, with 3 more, gives the bits of 7', async (_, mesh, setup) => {
    const backend = await backendFor('auto', 2);
    const [whole, first, second] = [0, 1, 2].map(() => simulationOn(backend, mesh, setup));
    second.restore(advanced(first, 4).snapshot());
    expect(advanced(second, 3).history).toEqual(advanced(whole, 7).history);
    expect(meshStates(second.flow)).toEqual(meshStates(whole.flow));
  });

  it('goes on with another back end and other threads', async () => {
    const first = converge(simulationOn(await backendFor('wasm'), channel, euler));
    const second = simulationOn(await backendFor('auto', 2), channel, euler);
    second.restore(first.snapshot());
    expect(second.outcome()).toEqual({ status: 'converged' });
    expect(second.forces().cl).toBeCloseTo(first.forces().cl, 12);
  });
});
