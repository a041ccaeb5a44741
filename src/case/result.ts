import type { Forces } from '../post/forces.js';
import type { Probe } from '../post/probes.js';
import type { Status } from '../solve/steady.js';

export const RESULT_VERSION = 1;

/** The content of `result.json`. Unless the status is `converged`, the numbers are no answer. */
export interface Result {
  readonly formatVersion: number;
  readonly status: Status;
  /** Why the run did not converge, and what to try. */
  readonly message?: string;
  readonly backend: 'native' | 'wasm';
  readonly threads: number;
  readonly mesh: { readonly dimension: number; readonly nodes: number; readonly cells: number };
  readonly iterations: number;
  /** Orders of magnitude by which the density residual fell from the free-stream start. */
  readonly residualDrop: number;
  readonly forces: Forces;
  readonly probes: readonly Probe[];
  /** Remarks on the input and on the run. */
  readonly notices: readonly string[];
  readonly seconds: { readonly total: number; readonly mesh: number; readonly solve: number; readonly adapt: number };
}

/** One row of `history.csv`. */
export interface Iteration {
  readonly iteration: number;
  readonly residualDrop: number;
  readonly forces: Forces;
  readonly cfl: number;
  readonly linearIterations: number;
}

export type Progress =
  | { readonly stage: 'notice'; readonly text: string }
  | { readonly stage: 'mesh'; readonly nodes: number; readonly cells: number }
  | ({ readonly stage: 'solve'; readonly targetDrop: number } & Iteration);
