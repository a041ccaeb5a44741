import { type Notify, ShockmeshError } from '../errors.js';
import { nodeCount } from '../mesh/mesh.js';
import { probeAt } from '../post/probes.js';
import { nodeStates } from '../post/states.js';
import type { Outcome } from '../solve/steady.js';
import type { FlowProblem } from '../volumes/problem.js';
import { type BoundCase, bindCase } from './bind.js';
import { boundaryCautions } from './cautions.js';
import { decodeCheckpoint, encodeCheckpoint } from './checkpoint.js';
import type { Host } from './host.js';
import { loadMesh } from './load-mesh.js';
import { outputFiles } from './outputs.js';
import { parseCase } from './parse.js';
import { type Progress, RESULT_VERSION, type Result } from './result.js';
import { problemOf, unitsOf } from './scale.js';
import type { FullCase } from './schema.js';
import { Simulation } from './simulation.js';

/** Where a run's files go. */
export interface Store {
  /** The place of a file, for messages. */
  placeOf(name: string): string;
  read(name: string): Uint8Array;
  /** Called once, when the case is known to be sound and before any long work. */
  open(): void;
  /** Replaces the file whole, or not at all. */
  write(name: string, content: Uint8Array | string): void;
  /** The case with its paths made to hold from the store. */
  relocate(setup: FullCase): FullCase;
}

export interface RunControls {
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
  readonly store?: Store;
  readonly restart?: boolean;
}

const CHECKPOINT = 'checkpoint.zip';
const CHECKPOINT_INTERVAL = 60_000;
const PAUSE_INTERVAL = 50;

/** Everything that can be checked before solving: the case, its mesh, and the two together. */
export async function prepareCase(
  input: unknown,
  host: Host,
  notify: Notify,
): Promise<{ bound: BoundCase; problem: FlowProblem }> {
  const setup = parseCase(input);
  const bound = bindCase(setup, await loadMesh(setup, host, notify));
  return { bound, problem: problemOf(bound) };
}

async function marchToEnd(
  simulation: Simulation,
  host: Host,
  { onProgress, signal, store }: RunControls,
): Promise<Outcome> {
  const targetDrop = simulation.bound.setup.solver.residualDrop;
  let paused = Number.NEGATIVE_INFINITY;
  let saved = performance.now();
  for (;;) {
    if (performance.now() - paused > PAUSE_INTERVAL) {
      await host.pause();
      paused = performance.now();
    }
    const outcome = simulation.outcome();
    if (outcome || signal?.aborted || performance.now() - saved > CHECKPOINT_INTERVAL) {
      store?.write(CHECKPOINT, encodeCheckpoint(simulation.checkpoint()));
      saved = performance.now();
    }
    if (outcome) return outcome;
    if (signal?.aborted) throw new ShockmeshError('cancelled', 'The run was cancelled.');
    const iteration = simulation.advance();
    onProgress?.({ stage: 'solve', targetDrop, ...iteration });
  }
}

/** Meshes and solves a case on the calling thread. */
export async function runCase(input: unknown, host: Host, controls: RunControls): Promise<Result> {
  const { onProgress, store, restart } = controls;
  const started = performance.now();
  const notices: string[] = [];
  const notify: Notify = (text) => {
    notices.push(text);
    onProgress?.({ stage: 'notice', text });
  };
  const { bound, problem } = await prepareCase(input, host, notify);
  const { mesh, setup } = bound;
  const saved = restart && store && decodeCheckpoint(store.read(CHECKPOINT), store.placeOf(CHECKPOINT));
  const counts = { nodes: nodeCount(mesh), cells: mesh.cells.shapes.length };
  const meshed = performance.now();

  const backend = await host.openBackend(setup.scheme.volumes === 'vertex' ? counts.nodes : counts.cells);
  try {
    const simulation = new Simulation(bound, problem, backend);
    if (saved) simulation.restore(saved, store.placeOf(CHECKPOINT));
    store?.open();
    onProgress?.({ stage: 'mesh', ...counts });
    const outcome = await marchToEnd(simulation, host, controls);
    const solved = performance.now();

    const { flow, march } = simulation;
    if (outcome.status === 'converged') boundaryCautions(simulation).forEach(notify);
    if (march.rollbacks > 0 && outcome.status !== 'diverged') {
      notify(
        `the solution blew up and was rolled back, and the CFL number was cut to ${march.stepper.ceiling.toPrecision(2)}`,
      );
    }
    const states = store || bound.probes.length > 0 ? nodeStates(flow, mesh) : new Float64Array();
    const seconds = (from: number, to: number): number => Math.round(to - from) / 1000;
    const result: Result = {
      formatVersion: RESULT_VERSION,
      ...outcome,
      backend: backend.name,
      threads: backend.threads,
      mesh: { dimension: mesh.dimension, ...counts },
      iterations: march.iterations,
      residualDrop: march.drop,
      forces: simulation.forces(),
      probes: setup.output.probes.map((at, k) =>
        probeAt(at, bound.probes[k], states, flow.state.width, unitsOf(setup)),
      ),
      notices,
      seconds: {
        total: seconds(started, performance.now()),
        mesh: seconds(started, meshed),
        solve: seconds(meshed, solved),
        adapt: 0,
      },
    };
    if (store) {
      for (const [name, content] of Object.entries(outputFiles(simulation, states, result, store.relocate(setup))))
        store.write(name, content);
    }
    return result;
  } finally {
    backend.close();
  }
}
