import type { Status } from '../../solve/steady.js';
import type { Cycle, Iteration } from '../result.js';

export interface Line {
  readonly label: string;
  readonly value: string;
}

/** What `shockmesh view` says of a folder, beside the picture. All its strings are plain text. */
export interface Summary {
  readonly title: string;
  /** A run without a result is taken to be running while its files are fresh, and is unfinished after that. */
  readonly standing: Status | 'running' | 'unfinished';
  /** Why the numbers are no answer. */
  readonly message?: string;
  readonly headline: { readonly title: string; readonly lines: readonly Line[] };
  readonly facts: readonly Line[];
  readonly notices: readonly string[];
  /** On the last mesh. JSON turns numbers that are not finite into null. */
  readonly history: readonly (Pick<Iteration, 'iteration' | 'residualDrop'> & {
    time?: number;
    cl?: number;
    cd?: number;
  })[];
  /** Of a run in time: the seconds at which it has written snapshots. */
  readonly snapshots: readonly number[];
  readonly cycles: readonly Pick<Cycle, 'nodes' | 'forces' | 'errorEstimate'>[];
}

/** What the server says of a sweep's folder. */
export interface SweepState {
  /** Those that have begun. Each path is relative, and ends in a slash. */
  readonly points: readonly { readonly label: string; readonly path: string }[];
  readonly files: readonly string[];
}

/** What it says of a run's. */
export interface ViewState extends Summary {
  /** Changes whenever the files do. */
  readonly stamp: string;
  /** The files that can be downloaded. */
  readonly files: readonly string[];
}
