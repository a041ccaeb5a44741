import { allocateDoubles, inSequence } from '../src/kernels/backend.js';
import { NativeBackend } from '../src/kernels/native.js';
import { Shadows } from '../src/kernels/shadows.js';
import { tangentKernel, valueKernel } from '../src/kernels/stages.js';
import { copying } from '../src/kernels/vectors.js';
import { seamSchedule } from '../src/linear/schedule.js';
import { openBackend } from '../src/node/backends.js';
import { gradientStages } from '../src/volumes/setting.js';
import { overBump, simulationOn } from '../test/support/flows.js';
import { boxMesh } from '../test/support/meshes.js';
import { randomDirection } from '../test/support/residuals.js';
import { addon, bestInTurn, hasAddon, rounded, threadCounts } from './timing.js';

/** Wasm on one thread comes first, since the others are compared with it. */
async function openBackends() {
  const backends = {};
  for (const threads of threadCounts) {
    backends[`wasm, ${threads}`] = await openBackend('wasm', threads);
    for (const set of hasAddon ? addon.instructionSets.slice(0, threads === 1 ? undefined : 1) : [])
      backends[`${set}, ${threads}`] = new NativeBackend(threads, addon, set);
  }
  return backends;
}

/** The kernels of the default Euler scheme, a few steps into a transonic flow. */
function kernelsOn(backend, mesh) {
  const setup = { flow: { mach: 0.8 }, boundaries: { ymin: 'wall' }, solver: { method: 'explicit' } };
  const simulation = simulationOn(backend, mesh, setup);
  for (let step = 0; step < 3; step++) simulation.advance();
  const { flow } = simulation;
  const { graph, setting, state, scales, residual } = flow;
  const shadows = new Shadows(backend);
  shadows.of(state).values.set(randomDirection(flow));
  const schedule = seamSchedule(graph.neighbours, graph.partOf, graph.ranges.length, graph.band);
  const vectors = [shadows.of(state).values, scales.values, allocateDoubles(backend, residual.values.length)];

  const factored = (fill, choose) => {
    const { matrix, assemble } = flow.linearise(schedule, fill, []);
    assemble();
    // The time step's share of the diagonal, without which the factors could overflow.
    for (let row = 0; row < graph.count; row++) {
      for (let k = 0; k < state.width; k++)
        matrix.blocks[(matrix.locate(row, row) * state.width + k) * state.width + k] += flow.rates.values[row];
    }
    // Factoring works in place, so each run starts from a copy of the matrix.
    const blocks = new Float64Array(matrix.blocks.buffer, matrix.blocks.byteOffset, matrix.blocks.length / 2);
    const kept = allocateDoubles(backend, blocks.length);
    kept.set(blocks);
    const { factor, solver } = choose(matrix);
    factor();
    return { assemble, factor: inSequence([copying(backend, blocks, kept), factor]), sweep: solver(...vectors) };
  };
  const ilu = factored(mesh.dimension === 2 ? 2 : 0, (matrix) => matrix.incompleteLu());
  const sgs = factored(0, (matrix) => matrix.gaussSeidel(1, true));
  return {
    edges: graph.faces.left.length,
    kernels: {
      residual: flow.evaluate,
      'Jacobian product': tangentKernel(flow.stages, shadows),
      gradient: valueKernel(gradientStages(setting, state, setting.gradients)),
      assembly: ilu.assemble,
      'ILU factor, with a copy': ilu.factor,
      'ILU sweeps': ilu.sweep,
      'SGS sweeps': sgs.sweep,
    },
  };
}

export async function benchKernels(quick) {
  for (const [dimension, size] of [
    [2, quick ? 20 : 160],
    [3, quick ? 6 : 26],
  ]) {
    const mesh = boxMesh({ dimension, size, jitter: 0.15, map: overBump });
    const backends = await openBackends();
    const prepared = Object.values(backends).map((backend) => kernelsOn(backend, mesh));
    const [{ edges, kernels }] = prepared;
    const table = {};
    for (const kernel of Object.keys(kernels)) {
      // Each turn is a burst, since helper threads fall asleep between turns.
      const burst = 5;
      const turns = prepared.map((own) => inSequence(Array(burst).fill(own.kernels[kernel])));
      const seconds = bestInTurn(turns, quick ? 1 : 6);
      table[kernel] = Object.fromEntries(
        Object.keys(backends).map((name, k) => [
          name,
          `${rounded((1e9 * seconds[k]) / burst / edges)} (${(seconds[0] / seconds[k]).toFixed(1)}x)`,
        ]),
      );
    }
    console.log(`${dimension}D, ${edges} edges: ns per edge (speed over Wasm on one thread), by engine and threads`);
    console.table(table);
    for (const backend of Object.values(backends)) backend.close();
  }
}
