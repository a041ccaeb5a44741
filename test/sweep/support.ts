import { spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { packagePath } from '../../src/node/package-files.js';
import { scratchFolder } from '../support/scratch.js';

export const SMALL = { geometry: { airfoil: 'naca0012' }, generate: { surfacePoints: 32 }, flow: { mach: 0.5 } };

/** With the example mesh `channel.su2`. */
export const CHANNEL = {
  mesh: 'channel.su2',
  flow: { mach: 0.5 },
  boundaries: { floor: 'wall', roof: 'slip', inlet: 'inflow', outlet: 'outflow' },
};

export const until = (condition) => vi.waitUntil(condition, { timeout: 90_000, interval: 20 });

/** Only Linux lists a process's children. */
export const seesChildren = existsSync(`/proc/${process.pid}/task/${process.pid}/children`);

export const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);

export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A process that lasts at most until the test ends. */
export function startProcess(command, words, options) {
  const child = spawn(command, words, options);
  const own = { pid: child.pid, stdout: '', stderr: '', kill: (signal) => child.kill(signal), ended: undefined };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (own[name] += text));
  own.ended = new Promise((resolve) => child.on('close', (status) => resolve({ ...own, status })));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await own.ended;
  });
  return own;
}

/** A scratch folder with a `case.json`, and the command line run in it. */
export function workplace(content = SMALL) {
  const folder = scratchFolder();
  const path = (...names) => join(folder, ...names);
  const write = (name, text) => writeFileSync(path(name), text);
  write('case.json', JSON.stringify(content));
  if (content.mesh) write(content.mesh, readFileSync(packagePath('examples', content.mesh)));
  const start = (line, env = {}) =>
    startProcess(process.execPath, [packagePath('bin', 'shockmesh.js'), ...line.split(' ')], {
      cwd: folder,
      env: { ...process.env, ...env },
    });
  const sweep = async (line, status = 0) => {
    const ended = await start(`sweep case.json --json --out out ${line}`).ended;
    expect(ended.status, ended.stderr).toBe(status);
    return { ...JSON.parse(ended.stdout), solved: solvedIn(ended.stderr), stderr: ended.stderr };
  };
  return { folder, path, write, start, sweep, read: (...names) => readFileSync(path(...names), 'utf8') };
}

/** The points that a sweep's progress says it has finished. */
export const solvedIn = (stderr) => [...stderr.matchAll(/^\[\d+\/\d+] (.*?): /gm)].map(([, point]) => point);

export function expectSameForces(run, other, within = 1e-7) {
  expect([run.status, other.status]).toEqual(['converged', 'converged']);
  for (const name of ['cl', 'cd', 'cm']) expect(Math.abs(run.forces[name] - other.forces[name])).toBeLessThan(within);
}
