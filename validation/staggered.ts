import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCaseText } from '../src/case/case-text.js';
import { marched } from '../test/support/in-time.js';
import {
  closedBoxDrift,
  doubleRarefaction,
  leastOf,
  machReflection,
  STAGGERED,
  sodErrors,
  vortexError,
} from '../test/support/staggered-flows.js';
import { columnAt, readTable } from '../test/support/tables.js';
import { atLeast, atMost, between, fallsEightOrders, GOAL } from './checks.js';
import { solve } from './solve.js';

const example = (name) => readCaseText(readFileSync(`examples/${name}.yaml`, 'utf8'), `${name}.yaml`).content;

async function shockTube() {
  const content = example('shock-tube-staggered');
  const errors = [];
  for (const cells of [[50, 1, 1], [100, 2, 2], content.geometry.box.cells])
    errors.push({ cells, ...sodErrors((await marched({ ...content, geometry: { box: { cells } } })).after) });
  return [
    atMost('worst error at a node on the plateaus', 'exact solution', 0.03, errors[2].plateaus),
    ...[1, 2].map((k) =>
      atMost(`L1 error of density on ${errors[k].cells.join('x')}`, 'the mesh before', errors[k - 1].l1, errors[k].l1),
    ),
  ];
}

async function vortexOrder() {
  const checks = [];
  for (const [dimension, cells] of [
    [2, 120],
    [3, 48],
  ]) {
    const order = Math.log2((await vortexError(dimension, cells)) / (await vortexError(dimension, 2 * cells)));
    checks.push(atLeast(`order in ${dimension}D, from ${cells} to ${2 * cells} cells a side`, GOAL, 1.85, order));
  }
  return checks;
}

async function bounds() {
  const flows = {
    'double rarefaction': await doubleRarefaction([200, 2, 2], 2),
    'rarefaction to a vacuum': await doubleRarefaction([200, 2, 2], 10),
    'Mach 10 reflection': await machReflection([120, 60]),
  };
  return [
    atMost('change of mass or energy in a closed box', GOAL, 1e-12, (await closedBoxDrift([12, 12, 12])).drift),
    ...Object.entries(flows).flatMap(([flow, { after }]) =>
      ['density', 'pressure'].map((name) => atLeast(`least ${name}, ${flow}`, GOAL, 1e-12, leastOf(after, name))),
    ),
  ];
}

/** The pressure coefficient at which a stream of Mach 0.85 is sonic. */
const SONIC_CP = -0.302;

/** Where a side's flow last turns subsonic, ahead of the trailing edge. */
function shockOn(rows) {
  const side = rows.toSorted((a, b) => a.x - b.x);
  let x = 0.97;
  while (x > 0.05 && columnAt(side, 'cp', x) > SONIC_CP) x -= 0.001;
  return x > 0.05 ? x : NaN;
}

function shocksAgree(label, ours, upwind) {
  const reference = shockOn(upwind);
  return between(
    `x/c of the ${label}`,
    'upwind scheme',
    reference,
    [reference - 0.05, reference + 0.05],
    shockOn(ours),
  );
}

const meshesOf = ({ cycles }) => cycles.map(({ nodes }) => nodes).join(', ');

async function airfoil() {
  const content = { geometry: { airfoil: 'naca0012' }, flow: { mach: 0.85, alpha: 1 } };
  const ours = await solve('staggered-airfoil', {
    ...content,
    generate: { surfacePoints: 64 },
    scheme: STAGGERED,
    adapt: { method: 'staggered' },
  });
  const upwind = await solve('staggered-airfoil-upwind', content);
  return [
    fallsEightOrders(ours, `orders fallen after meshes of ${meshesOf(ours)} nodes`),
    ...Object.entries({ upper: 1, lower: -1 }).map(([side, sign]) =>
      shocksAgree(`${side} shock`, ...[ours, upwind].map(({ surface }) => surface.filter(({ y }) => sign * y > 0))),
    ),
  ];
}

/** The upwind scheme adapts meshes of its own, by another method. */
async function wing() {
  const content = example('wing-staggered');
  const names = ['staggered-wing', 'staggered-wing-upwind'];
  const ours = await solve(names[0], content);
  const upwind = await solve(names[1], { ...content, scheme: {}, adapt: { method: 'hessian', maxCycles: 3 } });
  const sections = names.map((name) => readTable(join('shockmesh-out', 'validation', name, 'sections.csv')));
  const cut = (rows, station, side) => rows.filter((row) => row.station === station && row.side === side);
  return [
    fallsEightOrders(ours, `orders fallen after meshes of ${meshesOf(ours)} nodes`),
    fallsEightOrders(upwind, `the same for the upwind scheme, after ${meshesOf(upwind)}`),
    ...content.output.sections.flatMap((station) =>
      ['upper', 'lower'].map((side) =>
        shocksAgree(`${side} shock at ${station} of the span`, ...sections.map((rows) => cut(rows, station, side))),
      ),
    ),
  ];
}

export const staggered = [
  { name: 'staggered-shock-tube', run: shockTube },
  { name: 'staggered-vortex', run: vortexOrder },
  { name: 'staggered-bounds', run: bounds },
  { name: 'staggered-airfoil', run: airfoil },
  { name: 'staggered-wing', run: wing },
];
