import { allocateDoubles } from '../src/kernels/backend.js';
import { normOf } from '../src/kernels/vectors.js';
import { openBackend } from '../src/node/backends.js';
import { readMeshFile } from '../src/node/mesh-files.js';
import { packagePath } from '../src/node/package-files.js';
import { meter } from './cost.js';
import { flowAfterSteps, kernelsOf } from './kernels.js';
import { runProcess, scratch } from './process.js';
import { meshFile, solve } from './solvers.js';
import { printTable } from './table.js';
import { medianInTurn, timed } from './timing.js';

/** Many times the last-level cache that a few cores can reach. */
const BEYOND_CACHE = 2 ** 30;

const M6 = { flow: { mach: 0.8395, alpha: 3.06 }, boundaries: { WING: 'wall', SYMMETRY: 'symmetry' } };
const readM6 = async () => (await readMeshFile(meshFile('m6-roe'), () => {})).mesh;

function measureMachine(threads) {
  const flags = ['-std=c++17', '-O3', '-march=native', '-ffp-contract=fast', '-pthread'];
  runProcess([process.env.CXX ?? 'c++', ...flags, packagePath('bench', 'machine.cpp'), '-o', 'machine']);
  const [bandwidth, peak] = runProcess([scratch('machine'), threads, BEYOND_CACHE])
    .stdout.split(' ')
    .map(Number);
  return { bandwidth, peak };
}

/** Each kernel on the M6 mesh against the time that its bytes, or its operations, would take alone. */
export async function benchLimits({ backends, threads: threadCounts, repeats = 9 }) {
  const mesh = await readM6();
  for (const threads of threadCounts) {
    const { bandwidth, peak } = measureMachine(threads);
    const rows = [];
    for (const program of backends) {
      const backend = await openBackend(program, threads);
      const costOf = meter(backend);
      const flow = flowAfterSteps(backend, mesh, M6);
      const kernels = Object.entries(kernelsOf(flow));
      // Reading this empties the caches, so that every byte counted comes from memory. It also wakes the threads.
      const flush = normOf(backend, allocateDoubles(backend, BEYOND_CACHE / 8).fill(1));
      const contenders = kernels.map(([, { prepare, run }]) => () => {
        prepare?.();
        flush();
        return timed(run);
      });
      medianInTurn(contenders, repeats).forEach(({ seconds }, k) => {
        const [kernel, { prepare, run }] = kernels[k];
        prepare?.();
        const { bytes, operations } = costOf(run);
        const edges = flow.graph.faces.left.length;
        const [ofBandwidth, ofPeak] = [bytes / bandwidth, operations / peak].map((least) => (100 * least) / seconds);
        rows.push({
          kernel,
          program,
          'ns per edge': (1e9 * seconds) / edges,
          'bytes per edge': bytes / edges,
          'operations per edge': operations / edges,
          '% of bandwidth': ofBandwidth,
          '% of peak': ofPeak,
          limit: ofBandwidth > ofPeak ? 'memory' : 'arithmetic',
        });
      });
      backend.close();
    }
    const limits = `${(bandwidth / 1e9).toFixed(1)} GB/s and ${(peak / 1e9).toFixed(0)} Gflop/s`;
    printTable(`Kernels on the M6 mesh, from cold caches. Threads: ${threads}, which reach ${limits}`, rows);
  }
}

/** One second-order residual on one thread. SU2's is an explicit iteration, so it includes the time step and update. */
export async function benchResidual({ programs, backends, repeats, iterations = 50 }) {
  const mesh = await readM6();
  const opened = await Promise.all(backends.map((program) => openBackend(program, 1)));
  const ours = opened.flatMap((backend) =>
    ['van-albada', 'venkatakrishnan'].map((limiter) => {
      const flow = flowAfterSteps(backend, mesh, { ...M6, scheme: { limiter } });
      const evaluations = () => {
        for (let k = 0; k < iterations; k++) flow.evaluate();
      };
      return {
        program: backend.name,
        limiter,
        flow,
        work: () => ({ seconds: timed(evaluations).seconds / iterations }),
      };
    }),
  );
  const su2 = {
    program: 'su2',
    limiter: 'venkatakrishnan',
    work: () => ({ seconds: solve('m6-explicit', { program: 'su2', threads: 1, iterations }).secondsPerIteration }),
  };
  const contenders = [...(programs.includes('su2') ? [su2] : []), ...ours];
  const edges = ours[0].flow.graph.faces.left.length;
  const rows = medianInTurn(
    contenders.map(({ work }) => work),
    repeats,
  ).map(({ seconds }, k, [first]) => ({
    program: contenders[k].program,
    limiter: contenders[k].limiter,
    'ns per edge': (1e9 * seconds) / edges,
    'speed over the first': first.seconds / seconds,
  }));
  printTable(`Gradients, limiter and Roe's flux on the M6 mesh's ${edges} edges, on one thread`, rows);
  for (const backend of opened) backend.close();
}
