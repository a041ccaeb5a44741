import { availableParallelism, totalmem } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Host } from '../case/host.js';
import { isPoissonCase } from '../case/parse.js';
import type { PoissonProgress, PoissonResult } from '../case/poisson/result.js';
import type { FullPoissonCase } from '../case/poisson/schema.js';
import type { Progress, Result } from '../case/result.js';
import { prepareCase, runCase } from '../case/run.js';
import type { FullCase } from '../case/schema.js';
import { inputError, type Notify } from '../errors.js';
import { MAX_PARTS } from '../kernels/codes.js';
import { type BackendChoice, openBackend } from './backends.js';
import { readBytes } from './files.js';
import { diskReader } from './mesh-files.js';
import { folderStore } from './store.js';

/** The options of a run that can be sent to a worker. */
export interface RunSettings {
  /** `auto` takes the native back end where it is present, and Wasm otherwise. */
  readonly backend?: BackendChoice;
  /** By default, as many as the machine has and the mesh can use. */
  readonly threads?: number;
  /** The folder for the result files. Without it, nothing is written. */
  readonly out?: string;
  /** Go on from the checkpoint in `out`. */
  readonly restart?: boolean;
  /** The folder that the case's paths start from. By default, the working folder. */
  readonly directory?: string;
}

/** A thread with fewer volumes than this spends more time meeting the others than it saves. */
const VOLUMES_PER_THREAD = 2000;

function checkSettings({ backend = 'auto', threads = 1, out, restart }: RunSettings): void {
  const refuse = (option: string, cause: string, remedy: string): never => {
    throw inputError('invalid-option', option, cause, remedy);
  };
  if (!['auto', 'native', 'wasm'].includes(backend))
    refuse('backend', `"${backend}" is unknown`, 'Give auto, native or wasm');
  if (!Number.isInteger(threads) || threads < 1 || threads > MAX_PARTS) {
    refuse('threads', `${threads} will not do`, `Give a whole number from 1 to ${MAX_PARTS}`);
  }
  if (restart && out === undefined) refuse('restart', 'there is no folder to restart from', 'Give "out" too');
}

export function nodeHost(settings: RunSettings): Host {
  checkSettings(settings);
  const { backend = 'auto', threads, directory = '.' } = settings;
  const located = (path: string): string => (isAbsolute(path) ? path : join(directory, path));
  const remedyFor = (key: string): string =>
    key.endsWith('.airfoil')
      ? 'Give a coordinate file, or a name such as naca2412 or naca23012'
      : `Check the path in "${key}"`;
  const readCompanion = (path: string): Uint8Array | undefined => diskReader()(located(path));
  return {
    readFile: (path, key) => readCompanion(path) ?? readBytes(located(path), remedyFor(key)),
    readCompanion,
    openBackend: (volumes) => {
      const worthwhile = Math.min(availableParallelism(), MAX_PARTS, Math.floor(volumes / VOLUMES_PER_THREAD));
      return openBackend(backend, threads ?? Math.max(1, worthwhile));
    },
    pause: () => setImmediate(),
    memory: Math.min(totalmem(), process.constrainedMemory() || Infinity),
  };
}

/** Loaded on demand, so that it does not slow the start of a flow. */
const poisson = () => import('../case/poisson/run.js');

/** Checks a case of any kind as far as can be done without solving it, and gives it with its defaults. */
export async function checkHere(
  input: unknown,
  settings: RunSettings,
  notify: Notify,
): Promise<FullCase | FullPoissonCase> {
  const host = nodeHost(settings);
  if (isPoissonCase(input)) return (await poisson()).checkPoisson(input, host, notify);
  return (await prepareCase(input, host, notify)).bound.setup;
}

/** Runs a case of any kind on the calling thread, with files on disk. */
export async function runHere(
  input: unknown,
  settings: RunSettings,
  signal: AbortSignal,
  onProgress: (progress: Progress | PoissonProgress) => void,
): Promise<Result | PoissonResult> {
  const { out, restart, directory = '.' } = settings;
  const store = out === undefined ? undefined : folderStore(out, directory);
  const run = isPoissonCase(input) ? (await poisson()).runPoisson : runCase;
  return run(input, nodeHost(settings), { onProgress, signal, restart, store });
}
