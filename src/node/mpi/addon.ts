/** Builds and loads the addon of native/mpi, which is linked to the user's own MPI library. */
import { spawnSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { inputError } from '../../errors.js';
import { faultOfLibrary } from '../binaries.js';
import { makeFolder } from '../files.js';
import { packagePath } from '../package-files.js';

/** The exports of native/mpi/addon.cpp. All work in place. */
export interface MpiAddon {
  readonly version: number;
  /** Writes this process's rank and the number of ranks. */
  start(place: Int32Array): void;
  stop(): void;
  abort(status: number): void;
  sum(values: Float64Array | Float32Array): void;
  max(values: Float64Array): void;
  exchange(
    peers: Int32Array,
    outOffsets: Int32Array,
    out: Float64Array,
    inOffsets: Int32Array,
    into: Float64Array,
  ): void;
  send(rank: number, bytes: Uint8Array): void;
  receive(rank: number, bytes: Uint8Array): void;
  broadcast(bytes: Uint8Array): void;
  trim(): void;
}

/** It goes up with each change to the exports, since an addon outside the package outlives an upgrade. */
const VERSION = 1;

/** It is not in `dist`, since no other machine's MPI library is likely to fit it. */
export const mpiAddonPath = (): string => resolve(process.env.SHOCKMESH_MPI_ADDON || packagePath('build', 'mpi.node'));

/** The addon, or the reason why there is none. */
export function loadMpiAddon(): MpiAddon | string {
  const path = mpiAddonPath();
  if (!existsSync(path)) return `there is no ${path}`;
  const module = { exports: {} as MpiAddon };
  try {
    const fault = faultOfLibrary(path);
    if (fault) return `${path} ${fault}`;
    // Open MPI's plugins look for its symbols among the global ones.
    process.dlopen(module, path, constants.dlopen.RTLD_LAZY | constants.dlopen.RTLD_GLOBAL);
  } catch (error) {
    return `${path} does not load (${(error as Error).message.replace(/\s+/g, ' ').trim()})`;
  }
  return module.exports.version === VERSION ? module.exports : `${path} is of another version of shockmesh`;
}

function nodeHeaders(): string {
  const own = join(dirname(process.execPath), '..', 'include', 'node');
  if (existsSync(join(own, 'node_api.h'))) return own;
  try {
    return createRequire(packagePath('package.json'))('node-api-headers').include_dir;
  } catch {
    throw inputError('mpi', own, "Node's headers are not there", 'Run "npm install node-api-headers" beside shockmesh');
  }
}

/** Gives the addon's path. The compiler's own messages go to standard error. */
export function buildMpiAddon(compiler = process.env.MPICXX || 'mpicxx'): string {
  const path = mpiAddonPath();
  makeFolder(dirname(path));
  // A job that is running keeps the file that it loaded.
  const draft = `${path}.${process.pid}.part`;
  const flags = ['-std=c++17', '-O2', '-Wall', '-Wextra', '-shared', '-fPIC', `-I${nodeHeaders()}`];
  if (process.platform === 'darwin') flags.push('-undefined', 'dynamic_lookup');
  const source = packagePath('native', 'mpi', 'addon.cpp');
  const { error, status } = spawnSync(compiler, [...flags, source, '-o', draft], { stdio: ['ignore', 2, 2] });
  if (error) {
    const remedy =
      "Install MPI (on Debian, libopenmpi-dev) or load its module, or name MPI's C++ compiler with --compiler";
    throw inputError('mpi', compiler, 'there is no such program', remedy);
  }
  if (status !== 0 || !existsSync(draft)) {
    const remedy =
      'It must be the C++17 compiler of an MPI library. To build in another place, set SHOCKMESH_MPI_ADDON';
    throw inputError('mpi', compiler, `it could not make ${path}`, remedy);
  }
  renameSync(draft, path);
  return path;
}
