/** The cases of De Zeeuw and Powell (1993), on cut cells. */
import { readFileSync } from 'node:fs';
import { decodeCheckpoint } from '../src/case/checkpoint.js';
import { perPolyhedron } from '../src/mesh/polyhedra/values.js';
import { doubleEllipse, pitotPressure, RAMP_PRESSURE, rampWithSpeck, speckOf } from '../test/support/cut-cases.js';
import { largest } from '../test/support/flows.js';
import { atLeast, atMost, between, fallsEightOrders, GOAL, within } from './checks.js';
import { solve } from './solve.js';
import { ELEMENTS } from './viscous.js';

const PAPER = 'De Zeeuw and Powell (1993)';
const naca = (flow, more = {}) => ({
  geometry: { airfoil: 'naca0012' },
  generate: { method: 'cartesian' },
  flow,
  ...more,
});

async function transonic(name, more) {
  const result = await solve(name, naca({ mach: 0.85, alpha: 1 }, more));
  return [
    fallsEightOrders(result),
    between('CL', PAPER, 0.367, [0.35, 0.395], result.forces.cl),
    between('CD', PAPER, 0.0581, [0.056, 0.06], result.forces.cd),
    between('cells', PAPER, 9609, [0, 30000], result.mesh.cells),
  ];
}

async function order() {
  const { cycles } = await solve(
    'cut-cells-order',
    naca({ mach: 0.5, alpha: 1.25 }, { adapt: { method: 'uniform', maxCycles: 4 } }),
  );
  return [1, 2, 3].map((k) => {
    const [before, { cells, forces }] = [cycles[k - 1].forces.cd, cycles[k]];
    return atLeast(
      `order of CD, to ${forces.cd.toPrecision(3)} on ${cells} cells`,
      GOAL,
      1.9,
      Math.log2(before / forces.cd),
    );
  });
}

async function ramp() {
  const { setup, foot } = rampWithSpeck(512);
  const result = await solve('cut-cells-ramp', setup);
  const { mesh, snapshot } = decodeCheckpoint(
    readFileSync('shockmesh-out/validation/cut-cells-ramp/checkpoint.zip'),
    'ramp',
  );
  const states = perPolyhedron(mesh, snapshot.arrays[0], 4);
  const { cells, ratio } = speckOf(mesh);
  const worst = (ratios) =>
    RAMP_PRESSURE + ratios.map((p) => p - RAMP_PRESSURE).reduce((a, b) => (Math.abs(a) > Math.abs(b) ? a : b));
  const along = result.surface.filter(({ x, y }) => y < 0.5 && x > foot + 0.15 && x < foot + 0.45);
  const theory = (quantity, ratios) => within(quantity, 'oblique shock', RAMP_PRESSURE, 0.01, worst(ratios));
  return [
    fallsEightOrders(result),
    atMost("the least cell's area over its neighbour's", GOAL, 1e-6, ratio),
    theory(
      'pressure ratio in it and its neighbours, the worst',
      cells.map((cell) => 1.4 * states[4 * cell + 3]),
    ),
    theory(
      'pressure ratio from 30% to 90% of the ramp, the worst',
      along.map(({ cp }) => 1 + 2.8 * cp),
    ),
  ];
}

async function hypersonic(name, more) {
  const result = await solve(name, { ...doubleEllipse(), ...more });
  const peak = 1 + 0.7 * 8.15 ** 2 * largest(result.surface.map(({ cp }) => cp));
  return [
    fallsEightOrders(result),
    within(
      `peak pressure ratio, on ${result.mesh.cells} cells`,
      "Rayleigh's pitot formula",
      pitotPressure(8.15),
      0.02,
      peak,
    ),
  ];
}

async function threeElements() {
  const setup = { geometry: { airfoil: ELEMENTS }, flow: { mach: 0.2, alpha: 8 } };
  const result = await solve('cut-cells-30p30n', { ...setup, generate: { method: 'cartesian' } });
  const fitted = await solve('cut-cells-30p30n-fitted', setup);
  return [
    fallsEightOrders(result),
    within(`CL, on ${result.mesh.cells} cells`, 'a body-fitted mesh', fitted.forces.cl, 0.03, result.forces.cl),
  ];
}

const BY_JUMPS = { adapt: { method: 'difference' } };
const named = (name, run, more) => ({ name: `cut-cells-${name}`, run: () => run(`cut-cells-${name}`, more) });

export const cutCells = [
  named('naca-fixed', transonic),
  named('naca-adapted', transonic, BY_JUMPS),
  named('naca-limiter', transonic, { ...BY_JUMPS, scheme: { limiter: 'de-zeeuw' } }),
  { name: 'cut-cells-order', run: order },
  { name: 'cut-cells-ramp', run: ramp },
  named('ellipse-fixed', hypersonic),
  named('ellipse-adapted', hypersonic, BY_JUMPS),
  { name: 'cut-cells-30p30n', needsData: true, run: threeElements },
];
