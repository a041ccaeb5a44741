import { transferValues } from '../adapt/transfer.js';
import { inputError } from '../errors.js';
import { pickRows } from '../linear/lists.js';
import { type Mesh, nodeCount } from '../mesh/mesh.js';
import { nearestSites } from '../mesh/wall-distance.js';
import type { BoundCase } from './bind.js';
import { type Checkpoint, type Course, decodeCheckpoint } from './checkpoint.js';
import { CHECKPOINT, type Session } from './session.js';
import type { Simulation } from './simulation.js';

/** A checkpoint's states at another mesh's nodes: interpolated in 2D, and from the nearest node in 3D. */
function statesOn(mesh: Mesh, saved: Checkpoint, width: number): Float64Array {
  if (mesh.dimension === 2) return transferValues(saved.mesh, saved.nodeStates, width, mesh);
  return pickRows(saved.nodeStates, width, nearestSites(3, saved.mesh.coordinates, mesh.coordinates));
}

/** A run's first simulation: from the start, from where the same case stopped, or from another case's flow. */
export async function beginRun(
  session: Session,
  { setup, mesh }: BoundCase,
): Promise<{ simulation: Simulation; course?: Course }> {
  const { store, restart } = session.controls;
  const bytes = restart ? store?.read(CHECKPOINT) : undefined;
  if (!store || !bytes) {
    // A run that was killed before its first checkpoint is restarted by the same command as any other.
    if (restart) session.notify(`there is no ${store?.placeOf(CHECKPOINT)}, so the run starts from the beginning`);
    return { simulation: await session.simulate(setup, mesh) };
  }
  const place = store.placeOf(CHECKPOINT);
  const saved = decodeCheckpoint(bytes, place);
  if (saved.key === session.key) {
    const geometry = saved.mesh.geometry && mesh.geometry && { ...saved.mesh.geometry, curves: mesh.geometry.curves };
    const simulation = await session.simulate(setup, setup.adapt ? { ...saved.mesh, geometry } : mesh);
    simulation.restore(saved.snapshot);
    return { simulation, course: saved.course };
  }
  if (saved.mesh.dimension !== mesh.dimension) {
    throw inputError(
      'invalid-file',
      place,
      `the checkpoint is ${saved.mesh.dimension}D, but the case is not`,
      'Run without --restart',
    );
  }
  session.notify('the checkpoint is of another case or mesh, so its flow serves only as a start');
  const simulation = await session.simulate(setup, mesh);
  const width = saved.nodeStates.length / nodeCount(saved.mesh);
  simulation.startFrom(statesOn(mesh, saved, width), width, saved.snapshot.history.at(-1)?.forces.cl ?? 0);
  return { simulation };
}
