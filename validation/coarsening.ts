/** The checks that Brune, Knepley and Scott make of a hierarchy (their equations 1 to 5), and Guillard's node ratios. */
import { coarsenedLevels } from '../src/adapt/coarsen/levels.js';
import { nodeCount } from '../src/mesh/mesh.js';
import { findMeshProblems } from '../src/mesh/validate.js';
import { readMeshFile } from '../src/node/mesh-files.js';
import { comparability, worstAspectRatio } from '../test/adapt/coarsen-measures.js';
import { dataPath } from '../test/support/data.js';
import { ficheraMesh, pacmanMesh } from '../test/support/graded-meshes.js';
import { atLeast, atMost, between, GOAL } from './checks.js';

const GUILLARD = 'Guillard 1993, tables I to III';
/** The worst of each measure over the levels. The coarsest has about `leastNodes`. */
const PACMAN = { source: 'Brune et al., table 1', leastNodes: 50, aspectRatio: 7.76, overlap: 15, lengthRatio: 9.48 };
const FICHERA = { source: 'Brune et al., table 2', leastNodes: 50, aspectRatio: 59.3, overlap: 197, lengthRatio: 6.87 };
/** The paper's meshes cannot be had, and the worst cell of a level is a matter of chance, so a measure may be twice theirs. */
const LEEWAY = 2;

/** No paper gives a length ratio for a wing. Small cells outlast the others at its edges, so Fichera's does not hold. */
const WING_LENGTH_RATIO = 60;

function hierarchyChecks(mesh, method, paper, lengthBound) {
  const levels = coarsenedLevels(mesh, { method, leastNodes: paper.leastNodes });
  const meshes = [mesh, ...levels.map((level) => level.mesh)];
  const ratios = (count) => levels.map((level, k) => count(meshes[k]) / count(level.mesh));
  const pairs = levels.map((level, k) => comparability(meshes[k], level));
  const near = (quantity, reference, results) =>
    between(`${method}: ${quantity}`, paper.source, reference, [0, LEEWAY * reference], Math.max(...results));
  const worst = (key) => pairs.map((pair) => pair[key]);
  const checks = [
    atLeast(`${method}: levels of ${meshes.map(nodeCount).join(', ')} nodes`, GOAL, 3, levels.length),
    atMost(`${method}: faults in the meshes`, GOAL, 0, meshes.flatMap(findMeshProblems).length),
    atLeast(`${method}: least cell ratio`, 'Brune et al., eq. 5', 2, Math.min(...ratios((m) => m.cells.shapes.length))),
    near('aspect ratio', paper.aspectRatio, meshes.slice(1).map(worstAspectRatio)),
    near('overlap', paper.overlap, worst('overlap')),
    lengthBound
      ? atMost(
          `${method}: length ratio`,
          'no reference; guards against change',
          lengthBound,
          Math.max(...worst('lengthRatio')),
        )
      : near('length ratio', paper.lengthRatio, worst('lengthRatio')),
  ];
  if (method === 'spacing') return checks;
  return [
    ...checks,
    between(`${method}: least node ratio`, GUILLARD, 3.17, [3, 5], Math.min(...ratios(nodeCount))),
    between(`${method}: largest node ratio`, GUILLARD, 5.1, [3, 5], Math.max(...ratios(nodeCount))),
  ];
}

const planarChecks = (mesh) =>
  ['independent-set', 'spacing'].flatMap((method) => hierarchyChecks(mesh, method, PACMAN));
const volumeChecks = (mesh, lengthBound) => hierarchyChecks(mesh, 'spacing', FICHERA, lengthBound);
const shared = async (...path) => (await readMeshFile(dataPath('meshes', ...path), () => {})).mesh;

export const coarsening = [
  { name: 'coarsening-pacman', run: () => planarChecks(pacmanMesh(33000)) },
  { name: 'coarsening-fichera', run: () => volumeChecks(ficheraMesh(63000)) },
  {
    name: 'coarsening-naca',
    needsData: true,
    run: async () => planarChecks(await shared('naca0012_euler', 'mesh_NACA0012_inv.su2')),
  },
  {
    name: 'coarsening-onera',
    needsData: true,
    run: async () => volumeChecks(await shared('onera_m6', 'm6_gmsh.su2'), WING_LENGTH_RATIO),
  },
];
