/** The weights of the polyhedral quality score, from what distorting a mesh does to an exact flow. */
import { scorePolyhedra } from '../src/adapt/polyhedral/operations.js';
import { calibrateWeights } from '../src/mesh/polyhedra/calibration.js';
import { openBackend } from '../src/node/backends.js';
import { exactVortex } from '../test/support/exact.js';
import { converge, simulationOn, volumesOf } from '../test/support/flows.js';
import { boxMesh } from '../test/support/meshes.js';

/** The paper's three ways to distort faces: a node's shift along one axis, from its indices along that and the others. */
const PATTERNS = {
  warped: (_, j, k) => (-1) ** (j + k),
  pivoted: (i, j) => (-1) ** (i + j),
  sheared: (_, j) => (-1) ** j,
};

/** Cubes that are distorted along an axis, and cubes that are shaken at random. */
function distortedMeshes(size, axis) {
  const shifted = (pattern, amount) => (point) => {
    const index = [0, 1, 2].map((d) => Math.round(size * point[(axis + d) % 3]));
    return point.with(axis, point[axis] + (index[0] % size === 0 ? 0 : (amount * pattern(...index)) / size));
  };
  return [
    ...Object.values(PATTERNS).flatMap((pattern) =>
      [0.15, 0.3].map((amount) => ({ size, map: shifted(pattern, amount) })),
    ),
    { size, jitter: 0.3, seed: axis + 1 },
  ];
}

/** Each cell's distortions, and the size of its pressure's error in a tilted vortex. */
async function cellsOf(box) {
  const { flow, stateAt } = exactVortex;
  const mesh = boxMesh({ dimension: 3, shape: 'box', ...box });
  const backend = await openBackend('auto', 1);
  const simulation = simulationOn(backend, mesh, { flow, scheme: { volumes: 'cell' } }, (problem) => ({
    ...problem,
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

/** The error of each cell among cubes is that of discretisation, and is taken off (the paper's equation 1). */
export async function calibratedWeights(size) {
  const base = await cellsOf({ size });
  const samples = [];
  for (const box of [0, 1, 2].flatMap((axis) => distortedMeshes(size, axis))) {
    const cells = await cellsOf(box);
    samples.push(...cells.map(({ distortion, error }, k) => ({ distortion, error: error - base[k].error })));
  }
  return calibrateWeights(samples);
}
