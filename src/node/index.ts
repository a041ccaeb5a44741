/** The public entry `shockmesh`. */
import { Worker } from 'node:worker_threads';
import type { PoissonProgress, PoissonResult } from '../case/poisson/result.js';
import type { PoissonCase } from '../case/poisson/schema.js';
import type { Progress, Result } from '../case/result.js';
import type { Case } from '../case/schema.js';
import { inputError, ShockmeshError } from '../errors.js';
import type { RunSettings } from './host.js';
import { packagePath } from './package-files.js';
import type { WorkerMessage } from './run-worker.js';

export { type GridConvergence, type GridValue, gridConvergence } from '../adapt/grid-convergence.js';
export { type ErrorCode, ShockmeshError } from '../errors.js';
export type { Case, PoissonCase, PoissonResult, Progress, Result };

export interface RunOptions<Report = Progress> extends RunSettings {
  readonly onProgress?: (progress: Report) => void;
  /** Aborting it rejects the run with the code `cancelled`. */
  readonly signal?: AbortSignal;
}

/** How long a cancelled run that keeps files may take to write its checkpoint. */
const GRACE = 10_000;

function startWorker(input: Case | PoissonCase, { backend, threads, out, restart, directory }: RunSettings): Worker {
  try {
    const workerData = { input, settings: { backend, threads, out, restart, directory } };
    return new Worker(packagePath('dist', 'run-worker.js'), { workerData, execArgv: [] });
  } catch (error) {
    if ((error as Error).name !== 'DataCloneError') throw error;
    throw inputError(
      'invalid-case',
      'case',
      'it holds something that is not plain data',
      'Give only what a case file could hold',
    );
  }
}

/**
 * Meshes and solves a case on a thread of its own. Bad input rejects with a `ShockmeshError`. A run that does not
 * converge still resolves, so check the result's `status`.
 */
export function run(input: Case, options?: RunOptions): Promise<Result>;
export function run(input: PoissonCase, options?: RunOptions<PoissonProgress>): Promise<PoissonResult>;
export async function run(input: Case | PoissonCase, options: RunOptions<never> = {}): Promise<Result | PoissonResult> {
  const { onProgress, signal, out } = options as RunOptions<Progress | PoissonProgress>;
  const cancelled = new ShockmeshError('cancelled', 'The run was cancelled.');
  if (signal?.aborted) throw cancelled;
  const worker = startWorker(input, options);
  let deadline: NodeJS.Timeout | undefined;
  let cancel = (): void => {};
  try {
    return await new Promise<Result | PoissonResult>((resolve, reject) => {
      cancel = () => {
        worker.postMessage('cancel');
        deadline = setTimeout(() => reject(cancelled), out === undefined ? 0 : GRACE);
      };
      signal?.addEventListener('abort', cancel, { once: true });
      worker.on('error', reject);
      worker.on('exit', (code) => reject(new Error(`the run's thread ended early, with code ${code}`)));
      worker.on('message', (message: WorkerMessage) => {
        try {
          if ('failure' in message)
            throw new ShockmeshError(message.failure.code, message.failure.message, message.failure.place);
          if ('result' in message) signal?.aborted ? reject(cancelled) : resolve(message.result);
          else if (!signal?.aborted) onProgress?.(message.progress);
        } catch (error) {
          reject(error);
        }
      });
    });
  } finally {
    clearTimeout(deadline);
    signal?.removeEventListener('abort', cancel);
    await worker.terminate();
  }
}
