import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readMeshFile } from '../src/node/mesh-files.js';
import { catalogueFaults, dataMeshes } from '../test/formats/catalogue.js';
import {
  contentOf,
  load,
  readDamaged,
  sampleFields,
  save,
  structuredForms,
  surfaceForms,
  unstructuredForms,
} from '../test/formats/forms.js';
import { cgnscheck, countsOf, hasCgnscheck, programs, saveToDisk } from '../test/formats/oracles.js';
import { dataPath } from '../test/support/data.js';
import { boxMesh } from '../test/support/meshes.js';

const GOAL = 'design goal';
const ignore = () => {};

/** Passes if there are no faults, and prints the first few. */
function none(quantity, source, faults) {
  for (const fault of faults.slice(0, 10)) console.error(`${quantity}: ${fault}`);
  return { quantity, source, reference: 0, result: faults.length, low: 0, high: 0 };
}

const atMost = (quantity, source, bound, result) => ({
  quantity,
  source,
  reference: bound,
  result,
  low: 0,
  high: bound,
});

/** Meshes with flat faces, whose volume does not depend on how a program splits them. Together they have every shape. */
const REAL_MESHES = [
  'meshes/rae2822/mesh_RAE2822_turb.su2',
  'formats/gmsh/pyr_tet.msh',
  'formats/gmsh/hybrid_3d_cube.msh',
  'formats/ugrid/box.b8.ugrid',
  'meshes/onera_m6/onera_curvAdapt.meshb',
];

async function readByOthers() {
  const folder = mkdtempSync(join(tmpdir(), 'shockmesh-formats-'));
  try {
    const meshes = await Promise.all(
      REAL_MESHES.map(async (file) => (await readMeshFile(dataPath(file), ignore)).mesh),
    );
    const checks = [
      none(
        'programs that are not installed',
        GOAL,
        [...programs, { program: 'cgnscheck', present: hasCgnscheck }]
          .filter(({ present }) => !present)
          .map(({ program }) => program),
      ),
    ];
    for (const { program, forms, fits = () => true, read } of programs.filter(({ present }) => present)) {
      const jobs = meshes.flatMap((mesh) =>
        forms.filter((form) => fits(form, mesh)).map((form) => ({ mesh, form, own: countsOf(mesh) })),
      );
      const paths = [];
      for (const { mesh, form } of jobs) paths.push(await saveToDisk(folder, mesh, form));
      const results = read(paths).map((found, k) => ({ ...jobs[k], found }));
      const miscounted = results.filter(({ own, found }) => own.nodes !== found.nodes || own.cells !== found.cells);
      const error = Math.max(...results.map(({ own, found }) => Math.abs(found.volume / own.volume - 1)));
      checks.push(
        none(
          `other counts in ${jobs.length} files`,
          program,
          miscounted.map(({ form }) => form.label),
        ),
      );
      // VTK reads Tecplot, and meshio text UGRID, in single precision.
      checks.push(atMost('relative error of the volume', program, program === 'Gmsh' ? 1e-12 : 1e-6, error));
    }
    const errors = [];
    for (const mesh of hasCgnscheck ? meshes : [])
      errors.push(...cgnscheck(await saveToDisk(folder, mesh, { name: 'a.cgns' }, sampleFields(mesh))).errors);
    return [...checks, none('errors', 'cgnscheck', errors)];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Takes each public mesh through the next three forms in turn, and a structured one through PLOT3D too. */
async function roundTrips() {
  const faults = [];
  let trips = 0;
  for (const file of dataMeshes().filter((own) => statSync(dataPath(own)).size < 2e6)) {
    const { mesh } = await readMeshFile(dataPath(file), ignore).catch(() => ({}));
    if (!mesh) continue;
    const boxes = mesh.cells.shapes.length > 0 && mesh.cells.shapes.every((shape) => shape === 9 || shape === 12);
    const forms = [0, 1, 2].map((k) => unstructuredForms[(trips + k) % unstructuredForms.length]);
    const own = JSON.stringify(contentOf({ ...mesh, boundaryNames: mesh.boundaryNames.map((_, b) => `b${b}`) }));
    for (const form of boxes ? [...forms, structuredForms[trips % structuredForms.length]] : forms) {
      const { files } = await save(
        { ...mesh, periodic: undefined, boundaryNames: mesh.boundaryNames.map((_, b) => `b${b}`) },
        form,
      );
      if (JSON.stringify(contentOf((await load(files, { keep3d: true })).mesh)) !== own)
        faults.push(`${file} as ${form.label}`);
      trips++;
    }
  }
  return [none(`changes in ${trips} round trips`, GOAL, faults)];
}

async function damaged(samples, runs) {
  const results = [];
  for (const [seed, files] of samples.entries()) results.push(await readDamaged(files, runs, seed + 100));
  return [
    none(
      `untyped failures in ${runs * samples.length} damaged files`,
      GOAL,
      results.flatMap(({ untyped }) => untyped),
    ),
    atMost('seconds for the slowest', GOAL, 5, Math.max(...results.map(({ seconds }) => seconds))),
  ];
}

async function damageOwnFiles() {
  const samples = [];
  for (const form of [...unstructuredForms, ...structuredForms, ...surfaceForms]) {
    const mesh = boxMesh({
      dimension: 3,
      size: [2, 3, 2],
      shape: structuredForms.includes(form) ? 'box' : 'mixed',
      jitter: 0.1,
    });
    samples.push((await save(mesh, form, sampleFields(mesh))).files);
  }
  return damaged(samples, 1000);
}

function damagePublicFiles() {
  const paths = readdirSync(dataPath('formats'), { recursive: true }).map((file) => dataPath('formats', file));
  const small = paths.filter((path) => /\.(?!cfg|mapbc|sol|q)\w+$/.test(path) && statSync(path).size < 7e4);
  return damaged(
    [...small, dataPath('meshes/wedge/mesh_wedge_inv.cgns')].map((path) => ({ [basename(path)]: readFileSync(path) })),
    200,
  );
}

/** A gigabyte of zeros in a megabyte. */
async function bomb() {
  const member = gzipSync(Buffer.alloc(2 ** 26));
  const message = await load({ 'a.su2.gz': Buffer.concat(Array(16).fill(member)) }).catch((error) => error.message);
  return [none('gzip bombs not refused', GOAL, /unpacks to more than/.test(message) ? [] : [message])];
}

export const formats = [
  {
    name: 'formats-public-files',
    needsData: true,
    run: async () => [
      none(`misread of ${dataMeshes().length} files`, 'their catalogue', await catalogueFaults(dataMeshes())),
    ],
  },
  { name: 'formats-other-programs', needsData: true, run: readByOthers },
  { name: 'formats-round-trips', needsData: true, run: roundTrips },
  { name: 'formats-damage', needsData: false, run: async () => [...(await damageOwnFiles()), ...(await bomb())] },
  { name: 'formats-damage-public', needsData: true, run: damagePublicFiles },
];
