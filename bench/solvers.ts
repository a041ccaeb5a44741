/** The flow solvers, each as a whole process on one of SU2's case files. */
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { dataPath } from '../test/support/data.js';
import { readTable } from '../test/support/tables.js';
import { runProcess, runShockmesh, scratch } from './process.js';

export const CASES = ['naca0012-roe', 'm6-roe', 'cylinder', 'plate-sa', 'rae2822-sa'];

export const peerFile = (name) => dataPath('..', 'peers', `${name}.cfg`);

const settingLine = (key) => new RegExp(`^${key}=(.*)`, 'm');
const settingOf = (name, key) =>
  settingLine(key)
    .exec(readFileSync(peerFile(name), 'utf8'))[1]
    .trim();

export const meshFile = (name) => resolve(peerFile(name), '..', settingOf(name, 'MESH_FILENAME'));

function runSu2(name, { threads, iterations = settingOf(name, 'ITER') }) {
  const settings = readFileSync(peerFile(name), 'utf8')
    .replace(settingLine('MESH_FILENAME'), () => `MESH_FILENAME= ${meshFile(name)}`)
    .replace(settingLine('ITER'), `ITER= ${iterations}`);
  writeFileSync(scratch('su2.cfg'), settings);
  const { SU2_CFD } = process.env;
  const run = runProcess([/[\\/]/.test(SU2_CFD) ? resolve(SU2_CFD) : SU2_CFD, '-t', threads, 'su2.cfg']);
  const [names, ...rows] = readFileSync(scratch('history.csv'), 'utf8').trim().split('\n');
  const last = (key) => Number(rows.at(-1).split(',')[names.split(',').findIndex((own) => own.includes(`"${key}"`))]);
  return {
    ...run,
    converged: run.stdout.includes('All convergence criteria satisfied'),
    iterations: last('Inner_Iter') + 1,
    forces: { cl: last('CL'), cd: last('CD') },
    secondsPerIteration: last('Time(sec)'),
  };
}

/** shockmesh takes the mesh and the flow from SU2's file. The flux is set to match; all else is its default. */
function runOurs(name, { program, threads, iterations, mesh, start = runShockmesh }) {
  const settings = [
    `scheme.flux=${settingOf(name, 'CONV_NUM_METHOD_FLOW').toLowerCase()}`,
    ...(iterations === undefined ? [] : [`solver.maxIterations=${iterations}`]),
    ...(mesh ? [`mesh=${JSON.stringify(mesh)}`] : []),
  ].flatMap((setting) => ['--set', setting]);
  const flags = ['--json', '--quiet', '--backend', program, '--threads', threads, '--out', 'out'];
  const run = start('run', peerFile(name), ...flags, ...settings);
  const result = JSON.parse(run.stdout);
  return {
    ...run,
    converged: result.status === 'converged',
    iterations: result.iterations,
    forces: result.forces,
    secondsPerIteration: result.seconds.solve / result.iterations,
    linearIterations: readTable(scratch('out', 'history.csv')).reduce((sum, row) => sum + row.linearIterations, 0),
    nodes: result.mesh.nodes,
  };
}

/** Runs `su2`, `native` or `wasm` on a case: to 8 orders, or for at most so many `iterations`. */
export function solve(name, how) {
  const run = (how.program === 'su2' ? runSu2 : runOurs)(name, how);
  // A full benchmark takes long, so each run is shown as it ends, apart from the tables.
  console.error(`${name}, ${how.program} on ${how.threads}: ${run.seconds.toFixed(2)} s`);
  return run;
}
