/** One case on several MPI ranks. */
import { readFileSync } from 'node:fs';
import { prepareCase } from '../src/case/run.js';
import { cutterOf } from '../src/case/sharing.js';
import { caseFromFile, withCase } from '../src/node/commands/case-input.js';
import { nodeHost } from '../src/node/host.js';
import { packagePath } from '../src/node/package-files.js';
import { mpirun, noMpi, SHOCKMESH } from '../test/support/mpi.js';
import { runProcess, scratch } from './process.js';
import { peerFile, solve } from './solvers.js';
import { printTable } from './table.js';
import { medianInTurn } from './timing.js';

/** One rank is a plain process, with no launcher. */
function solveOn(ranks, name, how, nodeFlags = []) {
  if (noMpi) throw new Error(`This benchmark cannot run, as ${noMpi}.`);
  const [node, script] = SHOCKMESH;
  const start = (...args) =>
    runProcess([...(ranks > 1 ? mpirun(ranks) : []), node, ...nodeFlags, script, ...args], [0, 3]);
  return solve(name, { ...how, threads: 1, start });
}

const iterationsOf = ({ iterations, converged }) => `${iterations}${converged ? '' : ', not converged'}`;

export function benchRanks({ cases = ['m6-roe'], ranks: counts = [1, 2], backends, repeats, iterations }) {
  const measured = (name, ranks, program) => {
    const run = solveOn(ranks, name, { program, iterations }, ['--require', packagePath('bench', 'rank-memory.cjs')]);
    const notes = Array.from({ length: ranks }, (_, rank) =>
      JSON.parse(readFileSync(scratch(`memory-${rank}`), 'utf8')),
    );
    return { ...run, all: notes.map(({ all }) => all), own: notes.map(({ own }) => own) };
  };
  for (const name of cases) {
    const rows = backends.flatMap((program) => {
      const contenders = counts.flatMap((ranks) => [
        () => measured(name, ranks, program),
        () => solveOn(ranks, name, { program, iterations: 1 }),
      ]);
      const runs = medianInTurn(contenders, repeats);
      // By the runs' own clocks, since a launcher lingers after a job that did not converge.
      const solving = runs.map((run) => run.secondsPerIteration * run.iterations);
      const iterating = (k) => solving[2 * k] - solving[2 * k + 1];
      return counts.map((_, k) => {
        const [first, run] = [runs[0], runs[2 * k]];
        const shares = (kind) =>
          run[kind].map((own) => `${Math.round(own)} (${Math.round((100 * own) / first[kind][0])}%)`).join(', ');
        return {
          program,
          ranks: counts[k],
          seconds: run.seconds,
          'speed over the first': first.seconds / run.seconds,
          'seconds after the first iteration': iterating(k),
          'their speed': iterating(0) / iterating(k),
          iterations: iterationsOf(run),
          'resident MiB of each rank while solving': shares('all'),
          'without the program code that ranks share': shares('own'),
          runs: run.turns,
        };
      });
    });
    printTable(`${name} as a whole job, on one thread a rank`, rows);
  }
}

function haloSizes(bound, ranks) {
  const cutter = cutterOf(bound, ranks);
  const parts = Array.from({ length: ranks }, (_, rank) => {
    const { owners } = cutter.cut(rank).node;
    const ghosts = owners.filter((owner) => owner !== rank);
    return { own: owners.length - ghosts.length, ghosts: ghosts.length, peers: new Set(ghosts).size };
  });
  const mean = (key) => parts.reduce((sum, part) => sum + part[key], 0) / ranks;
  const most = (key) => Math.max(...parts.map((part) => part[key]));
  return {
    'own nodes': Math.round(mean('own')),
    ghosts: Math.round(mean('ghosts')),
    'most ghosts': most('ghosts'),
    'ghosts over own, %': Math.round((100 * mean('ghosts')) / mean('own')),
    'most neighbours': most('peers'),
  };
}

/** Counts only, so the ranks may outnumber the cores. */
export async function benchPartitions({
  cases = ['m6-roe', 'rae2822-sa'],
  ranks: counts = [1, 2, 4, 16, 64],
  backends: [program],
  iterations,
}) {
  for (const name of cases) {
    const input = caseFromFile(peerFile(name));
    const { bound } = await withCase(input, [], (content) => prepareCase(content, nodeHost(input), () => {}));
    const runs = counts.map((ranks) => solveOn(ranks, name, { program, iterations }));
    const rows = runs.map((run, k) => ({
      ranks: counts[k],
      ...haloSizes(bound, counts[k]),
      'Newton steps': iterationsOf(run),
      'GMRES iterations': run.linearIterations,
      'largest change in a force': Math.max(
        ...Object.entries(run.forces).map(([key, value]) => Math.abs(value - runs[0].forces[key])),
      ).toExponential(0),
    }));
    printTable(`${name} to 8 orders`, rows);
  }
}
