/** The quad-dominant mesher's bounds, and flow on its meshes. */
import { readdirSync, readFileSync } from 'node:fs';
import { readAirfoil } from '../src/formats/airfoil.js';
import { planMesh } from '../src/generate/plan.js';
import { assemble } from '../src/generate/quad/assemble.js';
import { baseTree, fitTree } from '../src/generate/quad/mesh-quads.js';
import { sectionFromPoints } from '../src/geometry/section.js';
import { findMeshProblems } from '../src/mesh/validate.js';
import { turbulent } from '../test/generate/measures.js';
import { quadMeasures } from '../test/generate/quad-measures.js';
import { lake, threeElements } from '../test/support/coasts.js';
import { dataPath } from '../test/support/data.js';
import { atLeast, atMost, between, fallsEightOrders, GOAL, within } from './checks.js';
import { solve } from './solve.js';

const PAPER = 'Ebeida, Davis and Freund';
const TMR = 'NASA Turbulence Modeling Resource';
const ROUNDING = 1e-9;
const seeds = (count) => Array.from({ length: count }, (_, k) => k + 1);
const filesOf = (folder) =>
  readdirSync(dataPath('airfoils/multi', folder)).map((file) => dataPath('airfoils/multi', folder, file));

/** The bounds before wall splitting, and validity after it. */
function bounds(domains, flows) {
  const all = domains.flatMap((domain) =>
    flows.map((flow) => {
      const plan = planMesh(domain, { method: 'quad' }, flow);
      const fit = fitTree(baseTree(plan), plan);
      const meshWith = (layering) => assemble(plan.region.borders, fit, layering).toMesh();
      const measures = quadMeasures(meshWith(undefined));
      return {
        ...measures,
        invalid: measures.problems.length + (plan.layering ? findMeshProblems(meshWith(plan.layering)).length : 0),
      };
    }),
  );
  const [least, most] = [Math.min, Math.max].map((pick) => (key) => pick(...all.map((own) => own[key])));
  return [
    between(`smallest angle in ${all.length} meshes`, PAPER, 45, [45 - ROUNDING, 90], least('minAngle')),
    between('largest angle', PAPER, 135, [90, 135 + ROUNDING], most('maxAngle')),
    atMost('sides at hanging nodes', PAPER, 0, most('openSides')),
    atLeast('cells across the narrowest gap', PAPER, 3, least('cellsAcross')),
    atLeast('share of quadrilaterals', GOAL, 0.85, least('quadShare')),
    atMost('faults of validity, with layers too', GOAL, 0, most('invalid')),
  ];
}

const BOTH = [{ alpha: 0 }, turbulent(8, 5e6)];
const onLevels = (name, setup, solver = {}) =>
  solve(`quad-${name}`, {
    geometry: { airfoil: 'naca0012' },
    generate: { method: 'quad' },
    ...setup,
    solver: { multigrid: 'quadtree', ...solver },
  });

async function multigrid() {
  const setup = {
    generate: { method: 'quad', surfacePoints: 128 },
    flow: { mach: 0.8, alpha: 1.25 },
    scheme: { flux: 'jst' },
  };
  const solver = { method: 'explicit', residualDrop: 6 };
  const levels = await onLevels('levels', setup, solver);
  const single = await onLevels('one-grid', setup, { ...solver, multigrid: 'none' });
  return [
    atLeast(`orders fallen, in ${levels.iterations} cycles`, GOAL, 6, levels.residualDrop),
    atMost('levels dropped, or other notices', GOAL, 0, levels.notices.length),
    atLeast(`one grid's ${single.iterations} steps over the cycles`, GOAL, 8, single.iterations / levels.iterations),
    within('CL', 'one grid', single.forces.cl, 1e-3, levels.forces.cl),
    within('CD', 'Vassberg and Jameson 2010', 0.0226, 0.07, levels.forces.cd),
  ];
}

async function viscous() {
  const checks = [];
  const slow = { model: 'laminar', mach: 0.5, reynolds: 5000 };
  const frontal = await solve('quad-frontal', { geometry: { airfoil: 'naca0012' }, flow: slow });
  for (const volumes of ['vertex', 'cell']) {
    const scheme = { volumes };
    const laminar = await onLevels(`laminar-${volumes}`, { scheme, flow: slow });
    const flow = { model: 'rans', mach: 0.15, alpha: 10, reynolds: 6e6 };
    const rans = await onLevels(`rans-${volumes}`, { scheme, flow });
    checks.push(
      fallsEightOrders(laminar, `laminar, ${volumes}: orders fallen`),
      within(`laminar, ${volumes}: CD`, 'the frontal mesh', frontal.forces.cd, 0.02, laminar.forces.cd),
      fallsEightOrders(rans, `turbulent, ${volumes}: orders fallen`),
      within(`turbulent, ${volumes}: CL`, TMR, 1.091, 0.02, rans.forces.cl),
      within(`turbulent, ${volumes}: CD`, TMR, 0.01222, 0.06, rans.forces.cd),
    );
  }
  return checks;
}

async function slotted() {
  const generate = { method: 'quad', surfacePoints: 128 };
  const flow = { model: 'rans', mach: 0.2, alpha: 8, reynolds: 9e6 };
  const three = await onLevels('30p30n', { geometry: { airfoil: filesOf('30p30n') }, generate, flow });
  const two = await onLevels(
    'williams',
    { geometry: { airfoil: filesOf('williams') }, generate, flow: { mach: 0.15 } },
    { method: 'implicit' },
  );
  return [
    fallsEightOrders(three, '30P30N, turbulent: orders fallen'),
    fallsEightOrders(two, 'Williams, implicit: orders fallen'),
  ];
}

const publicSections = () =>
  ['30p30n', 'williams'].map((folder) => ({
    sections: filesOf(folder).map((file) =>
      sectionFromPoints(readAirfoil(readFileSync(file), file), file, file, () => {}),
    ),
    farfield: 100,
  }));

export const quad = [
  { name: 'quad-three-elements', needsData: false, run: async () => bounds(seeds(8).map(threeElements), BOTH) },
  {
    name: 'quad-coasts',
    needsData: false,
    run: async () =>
      bounds(
        seeds(8).map((seed) => lake(seed)),
        [{ alpha: 0 }],
      ),
  },
  { name: 'quad-public-sections', needsData: true, run: async () => bounds(publicSections(), BOTH) },
  { name: 'quad-multigrid', needsData: false, run: multigrid },
  { name: 'quad-viscous', needsData: false, run: viscous },
  { name: 'quad-slotted', needsData: true, run: slotted },
];
