/** The weights of the polyhedral quality score, from what distorting a mesh does to exact flows. */
import { scorePolyhedra } from '../src/adapt/polyhedral/operations.js';
import { calibrateWeights } from '../src/mesh/polyhedra/calibration.js';
import { openBackend } from '../src/node/backends.js';
import { exactVortex, manufactured } from '../test/support/exact.js';
import { converge, simulationOn, volumesOf } from '../test/support/flows.js';
import { boxMesh } from '../test/support/meshes.js';

/** The paper's three ways to distort faces: a node's shift along one axis, from its indices along that and the others. */
const PATTERNS = {
  warped: (_, j, k) => (-1) ** (j + k),
  pivoted: (i, j) => (-1) ** (i + j),
  sheared: (_, j) => (-1) ** j,
};

/** Cubes that are distorted along an axis, and as many boxes that are four times as long as they are thin. */
function distortedMeshes(size, axis) {
  const shifted = (pattern, amount) => (point) => {
    const index = [0, 1, 2].map((d) => Math.round(size * point[(axis + d) % 3]));
    return point.with(axis, point[axis] + (index[0] % size === 0 ? 0 : (amount * pattern(...index)) / size));
  };
  return [
    ...Object.values(PATTERNS).flatMap((pattern) =>
      [0.15, 0.3].map((amount) => ({ size, map: shifted(pattern, amount) })),
    ),
    { size: [0, 1, 2].map((d) => size * [2, 1, 0.5][(axis + d) % 3]) },
  ];
}

/** Each cell's distortions, and the size of its pressure's error. */
async function cellsOf({ flow, stateAt, source }, box) {
  const mesh = boxMesh({ dimension: 3, shape: 'box', ...box });
  const backend = await openBackend('auto', 1);
  const simulation = simulationOn(backend, mesh, { flow, scheme: { volumes: 'cell' } }, (problem) => ({
    ...problem,
    source,
    conditions: problem.conditions.map(() => ({ type: 'given', stateAt })),
  }));
  simulation.flow.fill(stateAt);
  simulation.march.resume();
  const volumes = volumesOf(converge(simulation));
  backend.close();
  return scorePolyhedra(mesh).map((distortion, cell) => {
    const { centre, state } = volumes[simulation.flow.graph.rowOf[cell]];
    return { distortion, error: Math.abs(state[4] - stateAt(centre)[4]) };
  });
}

/** From an inviscid vortex and a viscous manufactured flow. Errors count in units of the mean on cubes, less that mean. */
export async function calibratedWeights(size, flows = [exactVortex, manufactured(3, false, 20)]) {
  const samples = [];
  for (const flow of flows) {
    const base = (await cellsOf(flow, { size })).reduce((sum, { error }) => sum + error, 0) / size ** 3;
    for (const box of [0, 1, 2].flatMap((axis) => distortedMeshes(size, axis)))
      for (const { distortion, error } of await cellsOf(flow, box))
        samples.push({ distortion, error: error / base - 1 });
  }
  return calibrateWeights(samples);
}
