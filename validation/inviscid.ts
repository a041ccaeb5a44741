import { loadAddon } from '../src/node/backends.js';
import { dataPath } from '../test/support/data.js';
import { largest } from '../test/support/flows.js';
import { atMost, between, fallsEightOrders, GOAL, within } from './checks.js';
import { solve } from './solve.js';

const SU2 = 'SU2 8.1.0';

export const nacaCase = (mach, alpha) => ({
  mesh: dataPath('meshes/naca0012_euler/mesh_NACA0012_inv.su2'),
  flow: { model: 'euler', mach, alpha },
  boundaries: { airfoil: 'wall', farfield: 'farfield' },
});

async function transonic() {
  const hasAddon = typeof loadAddon() !== 'string';
  if (!hasAddon) console.error('naca-transonic: the addon is absent, so only Wasm is run');
  const checks = [];
  const forces = [];
  for (const backend of hasAddon ? ['wasm', 'native'] : ['wasm']) {
    for (const threads of [1, 2]) {
      const result = await solve('naca-transonic', nacaCase(0.8, 1.25), { backend, threads });
      forces.push(result.forces);
      checks.push(fallsEightOrders(result, `orders fallen, ${backend} on ${threads}`));
      if (threads > 1) continue;
      checks.push(
        between(`CL, ${backend}`, `${SU2}, Roe`, 0.335615, [0.325, 0.345], result.forces.cl),
        between(`CD, ${backend}`, `${SU2}, JST`, 0.0214805, [0.021, 0.024], result.forces.cd),
      );
    }
  }
  const differences = forces.flatMap((a) => forces.flatMap((b) => Object.keys(a).map((key) => a[key] - b[key])));
  return [...checks, atMost('largest difference in CL, CD or CM', GOAL, 1e-6, largest(differences))];
}

/** Mach numbers, each with angles at which a real flow would stay attached. */
const ENVELOPE = [
  [0.2, 0, 5, 10],
  [0.3, 2, 8],
  [0.5, 0, 3, 5],
  [0.63, 2],
  [0.7, 0, 3],
  [0.75, 2],
  [0.8, 0, 2.5],
  [0.85, 0, 1],
  [0.9, 1],
  [0.95, 0],
  [1, 1.25],
  [1.1, 2],
  [1.2, 0, 7],
  [1.5, 0, 5],
  [2, 0, 5, 10],
];

async function envelope() {
  const results = [];
  for (const [mach, ...angles] of ENVELOPE) {
    for (const alpha of angles) results.push(await solve(`naca-envelope/${mach}-${alpha}`, nacaCase(mach, alpha)));
  }
  const slowest = results.reduce((a, b) => (a.iterations > b.iterations ? a : b));
  const failed = results.filter(({ status, residualDrop }) => status !== 'converged' || residualDrop < 8);
  return [
    atMost(`of ${results.length} flows, those short of 8 orders`, GOAL, 0, failed.length),
    fallsEightOrders(slowest, 'orders fallen by the slowest'),
  ];
}

async function subsonic() {
  const result = await solve('naca-subsonic', nacaCase(0.5, 1.25));
  return [fallsEightOrders(result), between('spurious CD', "d'Alembert", 0, [-0.0008, 0.0008], result.forces.cd)];
}

async function wedge() {
  const result = await solve('wedge', {
    mesh: dataPath('meshes/wedge/mesh_wedge_inv.su2'),
    flow: { model: 'euler', mach: 2, pressure: 1e5, temperature: 300 },
    boundaries: { inlet: 'supersonic-inflow', outlet: 'supersonic-outflow', lower: 'wall', upper: 'wall' },
    output: { probes: [[1.4, 0.3]] },
  });
  const ramp = result.surface.filter(({ boundary, x }) => boundary === 'lower' && x > 0.8);
  const ratios = ramp.map(({ pressure }) => pressure / 1e5);
  const ratio = (quantity, value) => within(quantity, 'oblique shock', 1.7066, 0.005, value);
  return [
    fallsEightOrders(result),
    ratio('pressure ratio at (1.4, 0.3)', result.probes[0].pressure / 1e5),
    ratio('least on the ramp, x > 0.8', Math.min(...ratios)),
    ratio('most on the ramp, x > 0.8', Math.max(...ratios)),
  ];
}

async function wing() {
  const result = await solve('onera-m6', {
    mesh: dataPath('meshes/onera_m6/m6_gmsh.su2'),
    flow: { model: 'euler', mach: 0.8395, alpha: 3.06 },
    boundaries: { WING: 'wall', FARFIELD: 'farfield', SYMMETRY: 'symmetry' },
    reference: { length: 0.801673, area: 1.153151, momentCenter: [0, 0, 0] },
  });
  return [fallsEightOrders(result), within('CL', `${SU2}, Roe`, 0.271644, 0.04, result.forces.cl)];
}

export const inviscid = [
  { name: 'naca-transonic', needsData: true, run: transonic },
  { name: 'naca-envelope', needsData: true, run: envelope },
  { name: 'naca-subsonic', needsData: true, run: subsonic },
  { name: 'wedge', needsData: true, run: wedge },
  { name: 'onera-m6', needsData: true, run: wing },
];
