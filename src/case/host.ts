import type { Notify } from '../errors.js';
import type { Backend } from '../kernels/backend.js';
import type { Ranks } from '../linear/ranks.js';
import type { Mesh } from '../mesh/mesh.js';

/** What a run needs from the place it runs in. */
export interface Host {
  /** Reads a file that the case names. `key` is where it names it. */
  readFile(path: string, key: string): Uint8Array;
  /** Reads a file that may go with one that the case names, if it is there. */
  readCompanion(path: string): Uint8Array | undefined;
  /** Gives an earlier run's mesh, and its notices again, if its `recipe` was the same. Otherwise it calls `make`. */
  reuseMesh?(recipe: string, make: (notify: Notify) => Promise<Mesh>, notify: Notify): Promise<Mesh>;
  /** Opens a back end with threads to suit this many volumes. */
  openBackend(volumes: number): Promise<Backend>;
  /** Lets the host's other work run, such as a request to cancel. */
  pause(): Promise<void>;
  /** The bytes of memory that the process may use, where that is known. */
  readonly memory?: number;
  /** Under MPI, the processes that can share the run. */
  readonly ranks?: Ranks;
}
