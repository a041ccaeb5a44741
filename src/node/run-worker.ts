/** The thread on which the library's `run` does its work. */
import { parentPort, workerData } from 'node:worker_threads';
import type { PoissonProgress, PoissonResult } from '../case/poisson/result.js';
import type { Progress, Result } from '../case/result.js';
import { type ErrorCode, ShockmeshError } from '../errors.js';
import { runHere } from './host.js';

export type WorkerMessage =
  | { readonly progress: Progress | PoissonProgress }
  | { readonly result: Result | PoissonResult }
  | { readonly failure: { readonly code: ErrorCode; readonly message: string; readonly place?: string } };

const post = (message: WorkerMessage): void => parentPort?.postMessage(message);
const cancellation = new AbortController();
parentPort?.once('message', () => cancellation.abort());

try {
  post({
    result: await runHere(workerData.input, workerData.settings, cancellation.signal, (progress) => post({ progress })),
  });
} catch (error) {
  if (!(error instanceof ShockmeshError)) throw error;
  post({ failure: { code: error.code, message: error.message, place: error.place } });
}
