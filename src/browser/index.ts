/** The public entry `shockmesh`, in a browser. */
import type { Run, RunOptions } from '../case/library/options.js';
import { runInWorker } from './run.js';

export * from '../case/library/exports.js';
export type { RunOptions };

/**
 * Meshes and solves a case in a worker. Bad input rejects with a `ShockmeshError`. A run that does not converge still
 * resolves, so check the result's `status`.
 */
export const run = ((input: unknown, options?: Parameters<typeof runInWorker>[1]) =>
  runInWorker(input, options)) as Run;
