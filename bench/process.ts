import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../src/node/package-files.js';
import { timed } from './timing.js';

/** The working folder of every process. It goes when the benchmarks end. */
const folder = mkdtempSync(join(tmpdir(), 'shockmesh-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

export const scratch = (...parts) => join(folder, ...parts);

export const isInstalled = (command, flag = '--version') => !spawnSync(command, [flag]).error;

/** Node cannot ask for a child's peak memory, so GNU time does. */
const gauge =
  spawnSync('time', ['-f', '%M', 'true']).status === 0 ? ['time', '-f', '%M %U %S', '-o', scratch('peak')] : [];

/** Runs a process to its end, and gives its output, its wall and CPU times and its peak memory. */
export function runProcess(words, goodStatuses = [0]) {
  const [command, ...args] = [...gauge, ...words.map(String)];
  const { result, seconds } = timed(() =>
    spawnSync(command, args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 }),
  );
  const { status, stdout, stderr, error } = result;
  if (!goodStatuses.includes(status))
    throw new Error(`${words.join(' ')} failed:\n${error ?? (stdout + stderr).slice(-2000)}`);
  const gauged = gauge.length > 0 ? readFileSync(scratch('peak'), 'utf8').trim().split('\n').at(-1) : 'NaN';
  const [kibibytes, user, system] = gauged.split(' ').map(Number);
  return { stdout, seconds, cpuSeconds: user + system, mebibytes: kibibytes / 1024 };
}

/** The built command line. A run that stops short of convergence is no failure here. */
export const runShockmesh = (...args) =>
  runProcess([process.execPath, packagePath('bin', 'shockmesh.js'), ...args], [0, 3]);
