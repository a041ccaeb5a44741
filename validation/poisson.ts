/** The model problems of Brune, Knepley and Scott (2018), section 4, run from mesh files as a user's cases are. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeMesh } from '../src/formats/index.js';
import { cornersOf, nodeCount } from '../src/mesh/mesh.js';
import { runHere } from '../src/node/host.js';
import { readMeshFile } from '../src/node/mesh-files.js';
import { ficheraMesh, pacmanMesh } from '../test/support/graded-meshes.js';
import { l2Error } from '../test/support/l2-error.js';
import { atLeast, between } from './checks.js';

const PAPER = 'Brune et al. 2018, table 3';
/** ILU alone is run up to this many nodes. */
const MOST_FOR_ILU = 60_000;

/** It is not zero on the side at 324°, so it is imposed everywhere. The angle's jump is put in the open mouth. */
const onPacman = {
  type: 'dirichlet',
  value: 'hypot(x, y)^(2/3) * sin(2/3 * (atan2(y, x) + (atan2(y, x) < -0.3) * 2 * pi))',
};
const exactOnPacman = (x, y) => Math.hypot(x, y) ** (2 / 3) * Math.sin((2 / 3) * (Math.PI + Math.atan2(-y, -x)));
/** The paper's third term repeats the second, and is taken to mean the z-x plane. */
const ficheraFlux = ['xy', 'yz', 'zx'].map(([a, b]) => `hypot(${a}, ${b})^(2/3) * cos(atan2(${b}, ${a}))`).join(' + ');

function unknownsOf(mesh, boundaries) {
  const fixed = [...mesh.faceBoundary].flatMap((boundary, face) =>
    boundaries[mesh.boundaryNames[boundary]].type === 'dirichlet' ? [...cornersOf(mesh.faces, face)] : [],
  );
  return nodeCount(mesh) - new Set(fixed).size;
}

/** `sizes` pairs a number of nodes to ask for with the paper's cycles at about that size. */
async function family(name, meshOf, boundaries, sizes, exact) {
  const [checks, errors] = [[], []];
  for (const [nodes, published] of sizes) {
    const out = join('shockmesh-out', 'validation', `${name}-${nodes}`);
    const mesh = meshOf(nodes);
    const unknowns = unknownsOf(mesh, boundaries);
    mkdirSync(out, { recursive: true });
    writeFileSync(join(out, 'mesh.su2'), writeMesh(mesh, 'mesh.su2'));
    const setup = { mesh: join(out, 'mesh.su2'), flow: { model: 'poisson' }, boundaries };
    const solve = (multigrid, settings) =>
      runHere({ ...setup, solver: { multigrid } }, { threads: 1, ...settings }, new AbortController().signal, () => {});
    const { iterations, residualDrop } = await solve('coarsening', { out });
    const control = nodes <= MOST_FOR_ILU ? ` (ILU alone: ${(await solve('none')).iterations})` : '';
    checks.push(
      between(`${unknowns} unknowns: cycles${control}`, PAPER, published, [1, 10], iterations),
      atLeast(`${unknowns} unknowns: orders fallen`, PAPER, 12, residualDrop),
    );
    if (!exact) continue;
    const { fields } = await readMeshFile(join(out, 'solution.vtu'), () => {});
    errors.push({ unknowns, error: l2Error(mesh, fields[0].values, exact) });
  }
  const rates = errors.slice(1).map(({ unknowns, error }, k) => {
    const order = (2 * Math.log(errors[k].error / error)) / Math.log(unknowns / errors[k].unknowns);
    const label = `order of the L2 error, from ${errors[k].error.toExponential(2)} to ${error.toExponential(2)}`;
    return between(label, 'theory', 2, [1.8, 2.2], order);
  });
  return [...checks, ...rates];
}

export const poisson = [
  {
    name: 'poisson-pacman',
    run: () =>
      family(
        'pacman',
        pacmanMesh,
        { arc: onPacman, mouth: onPacman },
        [
          [1000, 6],
          [10_000, 7],
          [50_000, 7],
          [185_000, 9],
        ],
        exactOnPacman,
      ),
  },
  {
    name: 'poisson-fichera',
    run: () =>
      family('fichera', ficheraMesh, { outer: { type: 'neumann', flux: ficheraFlux }, inner: { type: 'dirichlet' } }, [
        [1000, 7],
        [10_000, 8],
        [40_000, 9],
        [190_000, 9],
      ]),
  },
];
