import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { valuesOf } from '../src/case/sweep/values.js';
import { runShockmesh, scratch } from './process.js';
import { printTable } from './table.js';
import { medianInTurn } from './timing.js';

/** NACA 0012 on the default meshes. The turbulent one follows the wake, so each of its points has a mesh of its own. */
export const POLARS = {
  subsonic: { flow: { mach: 0.5 }, angles: '-2:0.5:8' },
  transonic: { flow: { mach: 0.75 }, angles: '0:0.2:4' },
  turbulent: { flow: { mach: 0.15, reynolds: 6e6 }, angles: '0:0.5:10' },
};

const total = (items, read) => items.reduce((sum, item) => sum + read(item), 0);

/** Each starts with an empty folder, and writes all of every point's files. */
function solve(...words) {
  rmSync(scratch('polar'), { recursive: true, force: true });
  const { stdout, seconds, cpuSeconds } = runShockmesh(...words, '--out', 'polar', '--json', '--quiet');
  const result = JSON.parse(stdout);
  const runs = result.runs ?? [result];
  const linearIterations = total(runs, ({ folder = '' }) => {
    const rows = readFileSync(scratch('polar', folder, 'history.csv'), 'utf8')
      .trim()
      .split('\n');
    return total(rows.slice(1), (row) => Number(row.split(',').at(-1)));
  });
  return { runs, seconds, cpuSeconds, linearIterations };
}

function oneByOne(angles, common) {
  const parts = valuesOf(angles, fail).map((alpha) =>
    solve('run', ...common, '--set', `flow.alpha=${alpha}`, '--threads', 1),
  );
  const sums = ['seconds', 'cpuSeconds', 'linearIterations'].map((key) => [key, total(parts, (part) => part[key])]);
  return { runs: parts.flatMap(({ runs }) => runs), ...Object.fromEntries(sums) };
}

function fail(cause) {
  throw new Error(cause);
}

const largestChange = (runs, others) =>
  Math.max(
    ...runs.flatMap(({ forces }, k) =>
      ['cl', 'cd', 'cm'].map((name) => Math.abs(forces[name] - others[k].forces[name])),
    ),
  );

/** A 21-point polar against its points run cold, one after another, on one thread each. */
export function benchSweep({ backends, repeats = 3, quick, polars = Object.keys(POLARS) }) {
  const cores = availableParallelism();
  for (const backend of backends) {
    const rows = (quick ? polars.slice(0, 1) : polars).flatMap((name) => {
      const { flow, angles: all } = POLARS[name];
      const angles = quick ? '0:1:2' : all;
      writeFileSync(scratch('polar.json'), JSON.stringify({ geometry: { airfoil: 'naca0012' }, flow }));
      const common = ['polar.json', '--backend', backend];
      const sweep = (...words) => solve('sweep', ...common, '--vary', `flow.alpha=${angles}`, ...words);
      const ways = {
        'a run for each point': () => oneByOne(angles, common),
        'sweep, cold, 1 thread': () => sweep('--cold', '--threads', 1),
        'sweep, 1 thread': () => sweep('--threads', 1),
        [`sweep, all ${cores} cores`]: () => sweep(),
      };
      return medianInTurn(Object.values(ways), repeats).map((way, k, [first]) => ({
        polar: name,
        way: Object.keys(ways)[k],
        seconds: way.seconds,
        'share of the time': way.seconds / first.seconds,
        'share of the CPU time': way.cpuSeconds / first.cpuSeconds,
        iterations: total(way.runs, ({ iterations }) => iterations),
        'linear iterations': way.linearIterations,
        converged: `${way.runs.filter(({ status }) => status === 'converged').length} of ${way.runs.length}`,
        'largest change in a force': largestChange(way.runs, first.runs).toExponential(0),
      }));
    });
    printTable(`Polars as whole processes, on ${backend}. The target is a share of 0.6`, rows);
  }
}
