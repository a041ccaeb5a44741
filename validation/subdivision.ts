import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { adaptToEnd } from '../src/case/adaptation/loop.js';
import { readCaseText } from '../src/case/case-text.js';
import { decodeCheckpoint } from '../src/case/checkpoint.js';
import { beginRun } from '../src/case/restart.js';
import { prepareCase } from '../src/case/run.js';
import { CHECKPOINT, Session } from '../src/case/session.js';
import { writeMesh } from '../src/formats/index.js';
import { Shape } from '../src/mesh/shapes.js';
import { nodeHost, runHere } from '../src/node/host.js';
import { packagePath } from '../src/node/package-files.js';
import { hexahedralWing, WING_CASE } from '../test/support/hexahedral-wing.js';
import { diamond, extendedNaca0012, karmanTrefftz } from '../test/support/sections.js';
import { atLeast, atMost, between, fallsEightOrders, GOAL, within } from './checks.js';
import { solve } from './solve.js';

const CONNELL = 'Connell and Holmes 1994';
const FOLDER = join('shockmesh-out', 'validation');
const TWICE = { method: 'subdivide', maxCycles: 3 };

const cascadeCase = () =>
  readCaseText(readFileSync(packagePath('examples', 'cascade.yaml'), 'utf8'), 'cascade').content;

/** The example `cascade` on its last mesh, with its hierarchy. */
export async function finalCascade() {
  const session = new Session(nodeHost({ threads: 1 }), {});
  try {
    const { bound } = await prepareCase(cascadeCase(), session.host, session.notify);
    const first = (await beginRun(session, bound)).simulation;
    const { simulation, outcome } = await adaptToEnd(session, first, bound.setup.adapt);
    if (outcome.status !== 'converged') throw new Error(outcome.message);
    return simulation.bound;
  } finally {
    session.close();
  }
}

const lastMeshOf = (name) => decodeCheckpoint(readFileSync(join(FOLDER, name, CHECKPOINT)), name).mesh;
const countOf = ({ cells }, shape) => cells.shapes.reduce((count, code) => count + Number(code === Shape[shape]), 0);

const adaptedTwice = (result) => [
  between(
    `meshes, of ${result.cycles.map(({ nodes }) => nodes).join(', ')} nodes`,
    GOAL,
    3,
    [3, 3],
    result.cycles.length,
  ),
  fallsEightOrders(result),
];

async function cascade() {
  const setup = cascadeCase();
  const { hubRadius, span } = { hubRadius: 4, span: 1, ...setup.geometry.cascade };
  const probes = [
    [-0.99, hubRadius + span / 2, 0],
    [0.6, hubRadius + span / 2, 0],
  ];
  const result = await solve('subdivide-cascade', { ...setup, output: { probes } });
  const { mesh, cycles, seconds, surface } = result;
  const fastestNear = (radius) =>
    Math.max(...surface.filter(({ y, z }) => Math.abs(Math.hypot(y, z) - radius) < 1e-6).map(({ mach }) => mach));
  return [
    between('converged', GOAL, 1, [1, 1], Number(result.status === 'converged')),
    within('nodes after two uniform levels', CONNELL, 2025, 0, cycles[0].nodes),
    within(`tetrahedra after ${cycles.length - 1} adaptations`, CONNELL, 102526, 0.25, mesh.cells),
    within('inlet Mach number', CONNELL, 0.6, 0.01, result.probes[0].mach),
    atLeast('largest Mach number at the hub', CONNELL, 1.1, fastestNear(hubRadius)),
    atLeast('largest Mach number at the casing', CONNELL, 1.1, fastestNear(hubRadius + span)),
    atMost('Mach number midway between the blades', GOAL, 1, result.probes[1].mach),
    atMost("refinement's share of the time", GOAL, 0.05, seconds.remesh / seconds.total),
  ];
}

async function hexahedra() {
  mkdirSync(FOLDER, { recursive: true });
  const mesh = join(FOLDER, 'hexahedral-wing.su2');
  writeFileSync(mesh, writeMesh(hexahedralWing(), mesh));
  const result = await solve('subdivide-hexahedra', { ...WING_CASE, mesh, adapt: TWICE });
  const last = lastMeshOf('subdivide-hexahedra');
  const drags = result.cycles.map(({ forces }) => forces.cd);
  return [
    ...adaptedTwice(result),
    atLeast('hexahedra, over those of the first mesh', GOAL, 2, countOf(last, 'hexahedron') / 11100),
    atMost('last change in CD, over the one before', GOAL, 1, Math.abs((drags[2] - drags[1]) / (drags[1] - drags[0]))),
  ];
}

async function prisms() {
  const result = await solve('subdivide-prisms', {
    geometry: { bodies: { sphere: { type: 'revolved' } }, symmetry: true },
    flow: { mach: 0.1, reynolds: 100 },
    adapt: TWICE,
  });
  const last = lastMeshOf('subdivide-prisms');
  return [
    ...adaptedTwice(result),
    atLeast(`prisms, beside ${countOf(last, 'tetrahedron')} tetrahedra`, GOAL, 1000, countOf(last, 'prism')),
    within(
      'CD of a sphere at Re 100',
      'Schiller-Naumann formula',
      0.24 * (1 + 0.15 * 100 ** 0.687),
      0.03,
      result.forces.cd,
    ),
  ];
}

/** Every cycle but the first two, which can end no run, is held to a known answer. */
async function errorBars() {
  const [cambered, thin] = [karmanTrefftz([-0.1, 0.08], 12), karmanTrefftz([-0.07, 0], 8)];
  const [wedge, blunt] = [diamond(5), diamond(8)];
  const naca = { airfoil: extendedNaca0012(), farfield: 150 };
  const ratios = [];
  for (const [geometry, flow, output, truth] of [
    [naca, { mach: 0.8, alpha: 0 }, 'cd', 0.0083423],
    [naca, { mach: 0.8, alpha: 1.25 }, 'cd', 0.022685],
    [naca, { mach: 0.8, alpha: 1.25 }, 'cl', 0.35621],
    [{ airfoil: cambered.file }, { mach: 0.02, alpha: 4 }, 'cl', 1.0002 * cambered.lift(4)],
    [{ airfoil: thin.file }, { mach: 0.02, alpha: 6 }, 'cl', 1.0002 * thin.lift(6)],
    [{ airfoil: blunt.file }, { mach: 2.5, alpha: 4 }, 'cl', blunt.forces(2.5, 4).cl],
    [{ airfoil: wedge.file }, { mach: 2 }, 'cd', wedge.forces(2, 0).cd],
  ]) {
    const adapt = { method: 'subdivide', tolerance: { [output]: 1e-9 }, maxCycles: 5 };
    const { cycles } = await runHere({ geometry, flow, adapt }, { threads: 1 }, new AbortController().signal, () => {});
    ratios.push(...cycles.slice(2).map((own) => Math.abs(own.forces[output] - truth) / own.errorEstimate[output]));
  }
  const source = 'exact, and Vassberg and Jameson 2010';
  return [
    atLeast('meshes', GOAL, 21, ratios.length),
    atLeast(
      'share with the error inside the bar',
      source,
      0.9,
      ratios.filter((ratio) => ratio <= 1).length / ratios.length,
    ),
    atMost('largest error over its bar', source, 3, Math.max(...ratios)),
  ];
}

/** Refinement and the solver each run in a process of their own, whose peak resident memory is compared. */
export function subdivisionMemory(nodes = 3e6) {
  const folder = mkdtempSync(join(tmpdir(), 'shockmesh-memory-'));
  const script = packagePath('validation', 'subdivision-memory.ts');
  const child = (job) =>
    JSON.parse(
      execFileSync(process.execPath, ['--import', 'tsx', script, job, join(folder, 'mesh'), `${nodes}`], {
        encoding: 'utf8',
        stdio: ['ignore', 'pipe', 'inherit'],
      }),
    );
  try {
    const [refining, solving] = ['refine', 'solve'].map(child);
    const megabytes = ({ bytes }) => `${Math.round(bytes / 1e6)} MB`;
    const quantity = `peak memory of refining (${megabytes(refining)}) over that of solving (${megabytes(solving)})`;
    return [
      atLeast('nodes', GOAL, nodes, refining.nodes),
      atMost(
        quantity,
        'Mavriplis 2000',
        1,
        Number.isFinite(solving.residualDrop) ? refining.bytes / solving.bytes : Infinity,
      ),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const subdivision = [
  { name: 'subdivide-cascade', needsData: false, run: cascade },
  { name: 'subdivide-hexahedra', needsData: false, run: hexahedra },
  { name: 'subdivide-prisms', needsData: false, run: prisms },
  { name: 'subdivide-error-bars', needsData: false, run: errorBars },
  { name: 'subdivide-memory', needsData: false, run: () => subdivisionMemory() },
];
