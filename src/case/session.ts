import type { Hierarchy } from '../adapt/subdivide/hierarchy.js';
import { type Notify, ShockmeshError } from '../errors.js';
import type { FileContent } from '../formats/output.js';
import { treeMeshOf } from '../generate/tritree/tree-mesh.js';
import type { Backend } from '../kernels/backend.js';
import { ALONE } from '../linear/ranks.js';
import { type Mesh, nodeCount } from '../mesh/mesh.js';
import type { Frame } from '../post/frame.js';
import { nodeStates } from '../post/states.js';
import type { Outcome } from '../solve/steady.js';
import { type BoundCase, bindCase } from './bind.js';
import { type Course, encodeCheckpoint } from './checkpoint.js';
import { FrameFeed } from './frames.js';
import type { Host } from './host.js';
import type { LiftSearch } from './lift/search.js';
import type { Progress } from './result.js';
import { problemOf } from './scale.js';
import type { FullCase } from './schema.js';
import { shareCase, tidyAfterSharing, volumeCount } from './sharing.js';
import { Simulation } from './simulation.js';
import type { Neighbours } from './sweep/neighbours.js';

/** Where a run's files go. */
export interface Store {
  /** The place of a file, for messages. */
  placeOf(name: string): string;
  /** Gives nothing if the file is not there. */
  read(name: string): Uint8Array | undefined;
  /** Called once, before any long work. Keeps the case, and sets aside the results of a case with another key. */
  open(setup: FullCase, key: string, notify: Notify): void;
  /** Replaces the file whole, or not at all. */
  write(name: string, content: FileContent): void;
}

export interface RunControls {
  readonly onProgress?: (progress: Progress) => void;
  readonly onFrame?: (frame: Frame) => void;
  readonly signal?: AbortSignal;
  readonly store?: Store;
  readonly restart?: boolean;
  /** In a sweep: the flows of earlier points, which this one may start from. */
  readonly neighbours?: Neighbours;
}

export const CHECKPOINT = 'checkpoint.zip';
/** Checkpoints come at least this many milliseconds apart, and take at most a fiftieth of the time. */
const CHECKPOINT_INTERVAL = 1000;
/** Until one has been timed, a checkpoint is taken to need this many milliseconds for each node. */
const CHECKPOINT_COST = 1e-3;
const PAUSE_INTERVAL = 50;

const intervalFor = (cost: number): number => Math.max(CHECKPOINT_INTERVAL, 50 * cost);

/** What lasts through one run: its back ends, clocks, notices and checkpoints. */
export class Session {
  readonly notices: string[] = [];
  readonly milliseconds = { mesh: 0, solve: 0, adapt: 0, remesh: 0 };
  readonly frames: FrameFeed;
  key = '';
  /** The ranks that are at work together. Each has a session, and makes the same calls on it. */
  ranks = ALONE;
  /** May take over a march. */
  delegate?: (
    simulation: Simulation,
    limits: Partial<FullCase['solver']>,
    course?: Course,
  ) => Promise<Outcome> | undefined;
  search?: LiftSearch;
  private readonly started = performance.now();
  private readonly backends = new Set<Backend>();
  private nextCheckpoint?: number;
  private nextPause = 0;

  constructor(
    readonly host: Host,
    readonly controls: RunControls,
  ) {
    this.frames = new FrameFeed(controls.onFrame);
  }

  readonly notify: Notify = (text) => {
    this.notices.push(text);
    this.controls.onProgress?.({ stage: 'notice', text });
  };

  get elapsed(): number {
    return performance.now() - this.started;
  }

  async timed<T>(kind: keyof Session['milliseconds'], work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await work();
    this.milliseconds[kind] += performance.now() - start;
    return result;
  }

  /** Each mesh has a back end of its own, so that its memory goes when it does. */
  async backendFor(bound: BoundCase): Promise<Backend> {
    const backend = await this.host.openBackend(volumeCount(bound));
    this.backends.add(backend);
    return backend;
  }

  simulate(setup: FullCase, mesh: Mesh, hierarchy?: Hierarchy): Promise<Simulation> {
    return this.timed('solve', async () => {
      const { ranks } = this;
      const bind = (): BoundCase => bindCase(setup, mesh, hierarchy);
      const bound = ranks.count > 1 ? shareCase(ranks, bind) : bind();
      const simulation = new Simulation(bound, problemOf(bound), await this.backendFor(bound));
      tidyAfterSharing(bound);
      return simulation;
    });
  }

  release(backend: Backend): void {
    if (this.backends.delete(backend)) backend.close();
  }

  close(): void {
    for (const backend of this.backends) this.release(backend);
  }

  checkpoint(simulation: Simulation, course?: Course): void {
    const start = performance.now();
    const { flow, bound } = simulation;
    const { mesh, hierarchy } = bound;
    const snapshot = simulation.snapshot();
    this.controls.store?.write(
      CHECKPOINT,
      encodeCheckpoint({
        key: this.key,
        mesh,
        nodeStates: flow.graph.location === 'node' ? snapshot.arrays[0] : nodeStates(flow, mesh),
        snapshot,
        course,
        search: this.search && { ...this.search, alpha: bound.setup.flow.alpha },
        hierarchy: bound.setup.adapt?.method === 'tritree' ? treeMeshOf(mesh)?.save() : hierarchy?.save(),
      }),
    );
    const end = performance.now();
    this.nextCheckpoint = end + intervalFor(end - start);
  }

  /** Iterates until there is an outcome, with checkpoints on the way and on a request to cancel. */
  march(simulation: Simulation, limits: Partial<FullCase['solver']> = {}, course?: Course): Promise<Outcome> {
    const delegated = this.delegate?.(simulation, limits, course);
    if (delegated) return delegated;
    const { onProgress, signal } = this.controls;
    const { residualDrop: targetDrop } = { ...simulation.bound.setup.solver, ...limits };
    return this.timed('solve', async () => {
      this.nextCheckpoint ??= performance.now() + intervalFor(CHECKPOINT_COST * nodeCount(simulation.bound.mesh));
      const votes = new Float64Array(2);
      for (;;) {
        if (performance.now() > this.nextPause) {
          await this.host.pause();
          this.nextPause = performance.now() + PAUSE_INTERVAL;
        }
        // Any rank may be asked to stop, and the first one's clock is the one that counts.
        votes[0] = signal?.aborted ? 1 : 0;
        votes[1] = this.ranks.rank === 0 && performance.now() > this.nextCheckpoint ? 1 : 0;
        const [cancelled, due] = this.ranks.max(votes);
        if (cancelled || due) this.checkpoint(simulation, course);
        if (cancelled) throw new ShockmeshError('cancelled', 'The run was cancelled.');
        if (due) tidyAfterSharing(simulation.bound);
        const outcome = simulation.outcome(limits);
        if (outcome) {
          simulation.march.stepper.rest?.();
          return outcome;
        }
        this.frames.offer(simulation);
        const iteration = simulation.advance();
        onProgress?.({ stage: 'solve', targetDrop, ...iteration });
      }
    });
  }
}
