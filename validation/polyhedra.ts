/** Polyhedral meshes, after Wright and Turnock (1999). */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { withShape } from '../src/adapt/remesh.js';
import { checkMesh, dualMesh, improvePolyhedra, mergePolyhedra, scorePolyhedra } from '../src/case/mesh-entry.js';
import { writeMesh } from '../src/formats/index.js';
import { KINDS, USUAL_WEIGHTS } from '../src/mesh/polyhedra/quality.js';
import { overBump } from '../test/support/flows.js';
import { boxMesh } from '../test/support/meshes.js';
import {
  bent,
  deepestLevel,
  entropyError,
  measureByFaces,
  solutionIn,
  splitDeeply,
  wigleyMesh,
} from '../test/support/polyhedra.js';
import { atLeast, atMost, between, GOAL } from './checks.js';
import { calibratedWeights } from './polyhedra-calibration.js';
import { solve } from './solve.js';

const FOLDER = join('shockmesh-out', 'validation');
/** The share of the paper's hull mesh that was bad: 368 cells of 11,448. The worst so many count as bad here. */
const BAD_SHARE = 368 / 11448;

function twelveLevels(label, first, breadth) {
  const meshes = splitDeeply(first, [0, 5, 11], 12, breadth);
  const measures = meshes.map(measureByFaces);
  const { total } = measureByFaces(first);
  let mesh = meshes.at(-1);
  const checks = [
    atLeast(
      `${label}: levels, of ${mesh.polyhedra.count} valid cells`,
      GOAL,
      12,
      checkMesh(mesh).valid ? deepestLevel(mesh) : 0,
    ),
    atMost(`${label}: largest gap in a cell`, 'exact: 0', 1e-12, Math.max(...measures.map(({ gap }) => gap))),
    atMost(
      `${label}: change of volume`,
      'exact: 0',
      1e-12,
      Math.max(...measures.map((own) => Math.abs(own.total / total - 1))),
    ),
  ];
  for (let level = 0; level < 12; level++) mesh = mergePolyhedra(mesh);
  return [...checks, atLeast(`${label}: merged back, bit for bit`, GOAL, 1, Number(isDeepStrictEqual(mesh, first)))];
}

function onePass(label, mesh) {
  const scoresOf = (own) =>
    Float64Array.from(scorePolyhedra(own), ({ score }) => score)
      .sort()
      .reverse();
  const before = scoresOf(mesh);
  const bad = Math.round(BAD_SHARE * before.length);
  const limit = before[bad];
  const after = scoresOf(improvePolyhedra(mesh, { limit }));
  const left = after.filter((score) => score > limit).length;
  const worst = `worst ${before[0].toFixed(2)} to ${after[0].toFixed(2)}`;
  return atLeast(
    `${label}: share mended, ${bad} to ${left} above ${limit.toFixed(2)}, ${worst}`,
    GOAL,
    2 / 3,
    1 - left / bad,
  );
}

async function bumpChecks(label, box, polyhedra, maxCycles) {
  const mesh = join(FOLDER, 'polyhedra-bump.su2');
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(mesh, writeMesh(boxMesh({ ...box, map: overBump }), mesh));
  const sides = box.dimension === 3 ? { zmin: 'symmetry', zmax: 'symmetry' } : {};
  const boundaries = { xmin: 'inflow', xmax: 'outflow', ymin: 'wall', ymax: 'slip', ...sides };
  const runs = [];
  for (const adapt of [undefined, { method: 'polyhedral', maxCycles }]) {
    const name = `polyhedra-bump-${label.replace(/\W+/g, '-')}${adapt ? '' : '-first'}`;
    const { status, mesh: size } = await solve(name, { mesh, flow: { mach: 0.5 }, boundaries, polyhedra, adapt });
    const error = entropyError(await solutionIn(join(FOLDER, name)));
    runs.push({ cells: size.cells, error: status === 'converged' ? error : Number.NaN });
  }
  const [first, last] = runs;
  const course = runs.map(({ cells, error }) => `${error.toExponential(2)} on ${cells}`).join(' to ');
  const uniform = (last.cells / first.cells) ** (2 / (box.dimension ?? 2));
  return atLeast(
    `${label}: fall in entropy error, ${course}`,
    'uniform refinement at second order',
    uniform,
    first.error / last.error,
  );
}

export const polyhedra = [
  {
    name: 'polyhedra-levels',
    run: () => [
      ...twelveLevels('dual of triangles', dualMesh(boxMesh({ size: 4, jitter: 0.2, map: bent })), 256),
      ...twelveLevels(
        'dual of mixed solids',
        dualMesh(boxMesh({ dimension: 3, size: 3, shape: 'mixed', jitter: 0.2, map: bent })),
        64,
      ),
      ...twelveLevels('dual of a hull', dualMesh(wigleyMesh('noise', [10, 3, 3])), 64),
    ],
  },
  {
    name: 'polyhedra-hull',
    run: () =>
      ['noise', 'kinks', 'swirl'].flatMap((distortion) => {
        const mesh = withShape(wigleyMesh(distortion));
        return [onePass(`${distortion}, cells`, mesh), onePass(`${distortion}, dual`, dualMesh(mesh))];
      }),
  },
  {
    name: 'polyhedra-bump',
    run: async () => [
      await bumpChecks('dual of triangles', { size: [36, 12], jitter: 0.1 }, { from: 'dual' }, 4),
      await bumpChecks('quadrilaterals', { size: [36, 12], shape: 'box' }, { from: 'cells' }, 4),
      await bumpChecks('dual of tetrahedra', { dimension: 3, size: [18, 6, 4] }, { from: 'dual' }, 3),
    ],
  },
  {
    name: 'polyhedra-weights',
    run: async () => {
      const fits = [await calibratedWeights(8), await calibratedWeights(12)];
      return KINDS.map((kind) => {
        const usual = USUAL_WEIGHTS[kind];
        return between(
          `weight of ${kind}`,
          'the default',
          usual,
          [usual - 0.06, usual + 0.06],
          (fits[0][kind] + fits[1][kind]) / 2,
        );
      });
    },
  },
];
