import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { halveVolume } from '../src/adapt/volume/halve.js';
import { readMeshFile, writeMeshFile } from '../src/node/mesh-files.js';
import { scratch } from './process.js';
import { CASES, meshFile, solve } from './solvers.js';
import { printTable } from './table.js';
import { geometricMean, medianInTurn } from './timing.js';

const ignore = () => {};

const iterationsOf = ({ iterations, converged }) => `${iterations}${converged ? '' : ', not converged'}`;

/** Every program on every case. A run that did not converge gives no ratio, and then there is no mean either. */
export function benchRuns({ cases = CASES, programs, threads: threadCounts, repeats, iterations }) {
  for (const threads of threadCounts) {
    const ratio = `speed over ${programs[0]}'s`;
    const rows = cases.flatMap((name) => {
      const contenders = programs.map((program) => () => solve(name, { program, threads, iterations }));
      return medianInTurn(contenders, repeats).map((run, k, [first]) => ({
        case: name,
        program: programs[k],
        seconds: run.seconds,
        [ratio]: run.converged && first.converged ? first.seconds / run.seconds : NaN,
        iterations: iterationsOf(run),
        CL: run.forces.cl?.toFixed(5),
        CD: run.forces.cd?.toFixed(6),
        'peak MiB': run.mebibytes,
        runs: run.turns,
      }));
    });
    const means = programs.slice(1).map((program) => ({
      case: 'geometric mean',
      program,
      [ratio]: geometricMean(rows.filter((row) => row.program === program).map((row) => row[ratio])),
    }));
    printTable(`Whole processes, to 8 orders. Threads: ${threads}`, [...rows, ...means]);
  }
}

/** Does some work while as many other processes as there are cores spin. They also end if this one is killed. */
function whileBusy(work) {
  const spin = `while (process.ppid === ${process.pid});`;
  const spinners = Array.from({ length: availableParallelism() }, () => spawn(process.execPath, ['-e', spin]));
  try {
    return work();
  } finally {
    for (const spinner of spinners) spinner.kill();
  }
}

export function benchThreads({ cases = ['m6-roe'], backends, repeats, iterations }) {
  const cores = availableParallelism();
  const trials = [
    ...[...new Set([1, 2, cores, 4 * cores])].map((threads) => ({ threads, machine: 'quiet' })),
    ...[1, 2].map((threads) => ({ threads, machine: 'busy' })),
  ];
  for (const name of cases) {
    const rows = backends.flatMap((program) => {
      const contenders = trials.map(({ threads, machine }) => {
        const work = () => solve(name, { program, threads, iterations });
        return machine === 'busy' ? () => whileBusy(work) : work;
      });
      return medianInTurn(contenders, repeats).map((run, k, [first]) => ({
        program,
        ...trials[k],
        seconds: run.seconds,
        'speed over one quiet thread': first.seconds / run.seconds,
        'the same, solver alone':
          (first.secondsPerIteration * first.iterations) / (run.secondsPerIteration * run.iterations),
        iterations: iterationsOf(run),
        runs: run.turns,
      }));
    });
    printTable(`${name} as a whole process, on ${cores} cores. A busy machine has a spinning process for each`, rows);
  }
}

/** The M6 mesh against itself with every edge halved, which has eight times the cells. */
export async function benchScale({ backends, threads: [threads], repeats, iterations = 15 }) {
  const { mesh } = await readMeshFile(meshFile('m6-roe'), ignore);
  const [finer] = await writeMeshFile(scratch('finer.su2'), halveVolume(mesh).mesh, [], ignore);
  const costsOf = (run) => ({
    'µs per node and iteration': (1e6 * run.secondsPerIteration) / run.nodes,
    'µs per node and linear iteration':
      (1e6 * run.secondsPerIteration * run.iterations) / run.linearIterations / run.nodes,
    'peak bytes per node': (2 ** 20 * run.mebibytes) / run.nodes,
  });
  const rows = backends.flatMap((program) => {
    const contenders = [undefined, finer].map((mesh) => () => solve('m6-roe', { program, threads, iterations, mesh }));
    const [small, large] = medianInTurn(contenders, repeats).map((run) => ({ nodes: run.nodes, ...costsOf(run) }));
    const growth = Object.fromEntries(Object.keys(small).map((key) => [key, large[key] / small[key]]));
    return Object.entries({ M6: small, halved: large, ratio: growth }).map(([mesh, row]) => ({
      program,
      mesh,
      ...row,
    }));
  });
  printTable(`The first ${iterations} iterations of m6-roe. Threads: ${threads}`, rows);
}
