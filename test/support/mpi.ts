import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { mpiAddonPath } from '../../src/node/mpi/addon.js';
import { packagePath } from '../../src/node/package-files.js';

const isOpenMpi = /Open MPI/.test(spawnSync('mpirun', ['--version'], { encoding: 'utf8' }).stdout ?? '');

/** Why MPI cannot be tried here, if it cannot. */
export const noMpi = !isOpenMpi
  ? "Open MPI's mpirun is not installed"
  : !existsSync(mpiAddonPath()) && 'the MPI addon is not built; run "node bin/shockmesh.js build-mpi"';

export const SHOCKMESH = [process.execPath, packagePath('bin', 'shockmesh.js')];

/** Starts ranks on this machine alone, which talk through shared memory. With `crowded`, they give way when idle. */
export const mpirun = (ranks, crowded = ranks > availableParallelism()) => [
  ...['mpirun', '-n', String(ranks), '--allow-run-as-root', '--oversubscribe', '--bind-to', 'none'],
  ...Object.entries({
    pml: 'ob1',
    btl: 'self,vader',
    // Containers forbid one process to read another's memory.
    btl_vader_single_copy_mechanism: 'none',
    oob_tcp_if_include: 'lo',
    mpi_yield_when_idle: crowded ? '1' : '0',
  }).flatMap((setting) => ['--mca', ...setting]),
];

/** Starts a command. `ended` gives its status and output. A job that hangs is stopped, and its status is then `hung`. */
export function startJob([command, ...args], { seconds = 100, ...options } = {}) {
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const printed = { stdout: '', stderr: '' };
  let hung = false;
  const timer = setTimeout(() => {
    hung = true;
    child.kill();
  }, 1000 * seconds);
  for (const name of Object.keys(printed)) {
    child[name].setEncoding('utf8').on('data', (text) => {
      printed[name] += text;
    });
  }
  const ended = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status) => {
      clearTimeout(timer);
      resolve({ status: hung ? 'hung' : status, ...printed });
    });
  });
  return { child, ended };
}
