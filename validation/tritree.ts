import { generateMesh } from '../src/generate/generate.js';
import { meshQuality } from '../src/mesh/quality.js';
import { findMeshProblems } from '../src/mesh/validate.js';
import { sectionFile } from '../test/support/sections.js';
import { innerAngles } from '../test/support/tritree.js';
import { atLeast, atMost, between, fallsEightOrders, GOAL, within } from './checks.js';
import { readDomains } from './meshers.js';
import { solve } from './solve.js';

const DEFAULT = 'the default mesher';

function airfoils() {
  const meshes = readDomains().map((domain) => generateMesh(domain, { method: 'tritree' }));
  const sum = (count) => meshes.reduce((total, mesh) => total + count(mesh), 0);
  const qualities = meshes.map(meshQuality);
  return [
    atLeast('meshes', 'the airfoil files', 26, meshes.length),
    atMost(
      'faults',
      GOAL,
      0,
      sum((mesh) => findMeshProblems(mesh).length),
    ),
    atMost(
      `of ${sum((mesh) => innerAngles(mesh).cells)} inner cells, those with other angles than 30, 60 and 90`,
      'Wille 1992',
      0,
      sum((mesh) => innerAngles(mesh).odd),
    ),
    atLeast('smallest angle at a wall', GOAL, 15, Math.min(...qualities.map(({ minAngle }) => minAngle))),
    atMost('largest angle at a wall', GOAL, 130, Math.max(...qualities.map(({ maxAngle }) => maxAngle))),
  ];
}

/** The same case on the default mesher's mesh and on the tree's. `shares` are the differences allowed in CL and CD. */
const compared = (name, setup, shares) => ({
  name: `tritree-${name}`,
  needsData: false,
  async run() {
    const usual = await solve(`tritree-${name}-default`, setup);
    const tree = await solve(`tritree-${name}`, { ...setup, generate: { ...setup.generate, method: 'tritree' } });
    const source = `${DEFAULT}, ${usual.mesh.nodes} nodes`;
    const label = (output) => `${output.toUpperCase()} on ${tree.mesh.nodes} nodes`;
    return [
      fallsEightOrders(tree),
      ...['cl', 'cd'].map((output, k) =>
        within(label(output), source, usual.forces[output], shares[k], tree.forces[output]),
      ),
    ];
  },
});

const naca0012 = { airfoil: 'naca0012' };
const stations = [
  { leadingEdge: [0, 0, 0], chord: 1 },
  { leadingEdge: [0.87, 1.5, 0], chord: 0.55 },
];

async function cylinder() {
  const points = Array.from({ length: 64 }, (_, k) => [Math.cos, Math.sin].map((part) => part((k * Math.PI) / 32) / 2));
  const setup = {
    geometry: { airfoil: sectionFile('cylinder', points), farfield: 50 },
    flow: { mach: 0.1, reynolds: 40 },
  };
  const usual = await solve('tritree-cylinder-default', setup);
  const tree = await solve('tritree-cylinder', { ...setup, generate: { method: 'tritree' } }, { backend: 'wasm' });
  return [
    fallsEightOrders(tree),
    within(
      `CD on ${tree.mesh.nodes} nodes`,
      `${DEFAULT}, ${usual.mesh.nodes} nodes`,
      usual.forces.cd,
      0.01,
      tree.forces.cd,
    ),
    atMost(
      `size of CL (${usual.forces.cl.toFixed(4)} on the default mesh)`,
      'symmetry',
      1e-4,
      Math.abs(tree.forces.cl),
    ),
  ];
}

async function adapted() {
  const result = await solve('tritree-adapted', {
    geometry: naca0012,
    flow: { mach: 0.5, alpha: 2 },
    adapt: { method: 'tritree', tolerance: { cd: 1e-4 } },
  });
  const bar = result.errorEstimate.cd;
  return [
    fallsEightOrders(result),
    atMost(`error bar of CD on ${result.mesh.nodes} nodes`, 'the tolerance', 1e-4, bar),
    between('CD', "d'Alembert, within the error bar", 0, [-bar, bar], result.forces.cd),
  ];
}

export const triTree = [
  { name: 'tritree-airfoils', needsData: true, run: airfoils },
  compared('transonic', { geometry: naca0012, flow: { mach: 0.8, alpha: 1.25 } }, [0.02, 0.02]),
  compared(
    'turbulent',
    { geometry: naca0012, generate: { surfacePoints: 128 }, flow: { mach: 0.3, alpha: 4, reynolds: 3e6 } },
    [0.02, 0.03],
  ),
  compared(
    'wing',
    {
      geometry: { symmetry: true, bodies: { wing: { type: 'wing', airfoil: 'naca0010', stations } } },
      generate: { resolution: 0.6 },
      flow: { mach: 0.84, alpha: 3 },
    },
    [0.02, 0.05],
  ),
  { name: 'tritree-cylinder', needsData: false, run: cylinder },
  { name: 'tritree-adapted', needsData: false, run: adapted },
];
