import { readFileSync } from 'node:fs';
import { readCaseText } from '../src/case/case-text.js';
import { packagePath } from '../src/node/package-files.js';
import {
  doubleRarefaction,
  machTenReflection,
  orderInTime,
  sodErrors,
  vortexError,
} from '../test/support/time-studies.js';
import { atLeast, atMost, between, GOAL, within } from './checks.js';
import { solve } from './solve.js';

const EXACT = 'exact solution';
const example = (name) => readCaseText(readFileSync(packagePath('examples', `${name}.yaml`), 'utf8'), name).content;

async function shockTube() {
  const { geometry, scheme, time } = example('shock-tube');
  const errors = [];
  for (const factor of [0.5, 1, 2])
    errors.push(await sodErrors({ cells: geometry.box.cells.map((count) => factor * count) }, scheme, time.method));
  return [
    atMost('largest error on the plateaus', EXACT, 0.03, errors[1].plateau),
    atMost('L1 error of density', 'on half the cells each way', errors[0].l1, errors[1].l1),
    atMost('the same on twice the cells', 'on the example', errors[1].l1, errors[2].l1),
  ];
}

const SCHEMES = ['vertex', 'cell'].flatMap((volumes) => ['runge-kutta', 'hancock'].map((method) => [volumes, method]));

async function orders() {
  const checks = [];
  for (const [volumes, method] of SCHEMES) {
    const [coarse, fine] = [await vortexError(96, { volumes }, method), await vortexError(192, { volumes }, method)];
    checks.push(between(`order of ${method} by ${volumes}`, EXACT, 2, [1.8, Infinity], Math.log2(coarse / fine)));
  }
  const designs = [
    ...[2, 3].map((stages) => [{ method: 'runge-kutta', stages }, stages]),
    ...[1, 2, 3, 4].map((order) => [{ method: `bdf${order}` }, order]),
    [{ method: 'crank-nicolson' }, 2],
  ];
  for (const [time, order] of designs)
    checks.push(
      within(`order in time of ${Object.values(time).join(' ')}`, GOAL, order, 0.05, await orderInTime(time, 40)),
    );
  return checks;
}

async function positivity() {
  const checks = [];
  for (const [volumes, method] of SCHEMES) {
    const name = `${method} by ${volumes}`;
    const parting = await doubleRarefaction([400, 2], { volumes }, method);
    const { least, incident } = await machTenReflection([160, 80], { volumes }, method);
    checks.push(
      atLeast(`double rarefaction, ${name}: least density or pressure`, GOAL, 1e-12, parting.least),
      atLeast(`Mach 10, ${name}: least density or pressure`, GOAL, 1e-12, least),
      within(`Mach 10, ${name}: x of the incident shock`, EXACT, 2, 0.01, incident),
    );
  }
  return checks;
}

async function shedding() {
  const content = example('vortex-shedding');
  const checks = [];
  for (const [name, change] of Object.entries({
    example: {},
    'half-step': { time: { ...content.time, step: content.time.step / 2 } },
  })) {
    const { measures } = await solve(
      `shedding-${name}`,
      { ...content, ...change },
      { directory: packagePath('examples') },
    );
    checks.push(within(`Strouhal number, ${name}`, 'Williamson (1996)', 0.164, 0.03, measures?.strouhal));
  }
  return checks;
}

export const unsteady = Object.entries({ 'shock-tube': shockTube, orders, positivity, shedding }).map(
  ([name, run]) => ({ name: `unsteady-${name}`, run }),
);
