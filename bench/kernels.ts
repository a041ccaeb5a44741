import { allocateDoubles } from '../src/kernels/backend.js';
import { NativeBackend } from '../src/kernels/native.js';
import { Shadows } from '../src/kernels/shadows.js';
import { tangentKernel, valueKernel } from '../src/kernels/stages.js';
import { seamSchedule } from '../src/linear/schedule.js';
import { openBackend } from '../src/node/backends.js';
import { fillFor } from '../src/solve/preconditioner.js';
import { gradientStages } from '../src/volumes/setting.js';
import { overBump, simulationOn } from '../test/support/flows.js';
import { boxMesh } from '../test/support/meshes.js';
import { randomDirection } from '../test/support/residuals.js';
import { printTable } from './table.js';
import { addon, hasAddon, medianInTurn, timed } from './timing.js';

async function openBackends(threadCounts) {
  const backends = {};
  for (const threads of threadCounts) {
    backends[`wasm, ${threads}`] = await openBackend('wasm', threads);
    for (const set of hasAddon ? addon.instructionSets.slice(0, threads === 1 ? undefined : 1) : [])
      backends[`${set}, ${threads}`] = new NativeBackend(threads, addon, set);
  }
  return backends;
}

/** A flow a few steps from its start, so that no kernel works on a uniform state. */
export function flowAfterSteps(backend, mesh, setup) {
  const simulation = simulationOn(backend, mesh, { ...setup, solver: { method: 'explicit', multigrid: 'none' } });
  for (let step = 0; step < 3; step++) simulation.advance();
  return simulation.flow;
}

/** The kernels of a Newton step. Each may have something to `prepare` before every `run`, which is not to be timed. */
export function kernelsOf(flow) {
  const { backend, graph, setting, state, scales, residual } = flow;
  const shadows = new Shadows(backend);
  shadows.of(state).values.set(randomDirection(flow));
  const schedule = seamSchedule(graph.neighbours, graph.partOf, graph.ranges.length, graph.band);
  const vectors = [shadows.of(state).values, scales.values, allocateDoubles(backend, residual.values.length)];

  const factored = (fill, choose) => {
    const { matrix, assemble } = flow.linearise(schedule, fill, []);
    const refill = () => {
      assemble();
      // The time step's share of the diagonal, without which the factors could overflow.
      for (let row = 0; row < graph.count; row++) {
        const block = matrix.locate(row, row);
        for (let k = 0; k < state.width; k++)
          matrix.blocks[(block * state.width + k) * state.width + k] += flow.rates.values[row];
      }
    };
    const { factor, solver } = choose(matrix);
    refill();
    factor();
    return { assemble, refill, factor, sweep: solver(...vectors) };
  };
  const ilu = factored(fillFor(graph.dimension), (matrix) => matrix.incompleteLu());
  const sgs = factored(0, (matrix) => matrix.gaussSeidel(1, true));
  // In this order, the sweeps find the factors that the kernel before them left.
  return {
    residual: { run: flow.evaluate },
    'Jacobian product': { run: tangentKernel(flow.stages, shadows) },
    gradient: { run: valueKernel(gradientStages(setting, state, setting.gradients)) },
    assembly: { run: ilu.assemble },
    'ILU factor': { prepare: ilu.refill, run: ilu.factor },
    'ILU sweeps': { run: ilu.sweep },
    'SGS sweeps': { run: sgs.sweep },
  };
}

/** The kernels of the default Euler scheme on each instruction set. They need no data. */
export async function benchKernels({ quick, threads, repeats = 7 }) {
  for (const [dimension, size] of [
    [2, quick ? 20 : 160],
    [3, quick ? 6 : 26],
  ]) {
    const mesh = boxMesh({ dimension, size, jitter: 0.15, map: overBump });
    const backends = await openBackends(threads);
    const setup = { flow: { mach: 0.8 }, boundaries: { ymin: 'wall' } };
    const flows = Object.values(backends).map((backend) => flowAfterSteps(backend, mesh, setup));
    const prepared = flows.map(kernelsOf);
    const edges = flows[0].graph.faces.left.length;
    const rows = Object.keys(prepared[0]).map((kernel) => {
      const contenders = prepared.map(({ [kernel]: { prepare, run } }, k) => () => {
        prepare?.();
        // Helper threads fall asleep between turns, and any kernel wakes them.
        (prepare ? flows[k].evaluate : run)();
        return timed(run);
      });
      const times = medianInTurn(contenders, repeats).map(({ seconds }) => (1e9 * seconds) / edges);
      return { kernel, ...Object.fromEntries(Object.keys(backends).map((name, k) => [name, times[k]])) };
    });
    printTable(`${dimension}D, ${edges} edges: ns per edge, by engine and threads`, rows);
    for (const backend of Object.values(backends)) backend.close();
  }
}
