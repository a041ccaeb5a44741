/** Measurements of the time-accurate solver, which the tests take coarsely and the validation finely. */
import { riemann, sod, UNIT_GAS, vortex } from './exact-flows.js';
import { integralOf, marched } from './in-time.js';
import { boxMesh } from './meshes.js';

export const SOD = { flow: UNIT_GAS, initial: { where: 'x > 0.5', density: 0.125, pressure: 0.1 } };

/** The L1 error of density at t = 0.16, and the largest error of any variable in the middles of the two plateaus. */
export async function sodErrors(box, scheme, method) {
  const { after } = await marched({ ...SOD, geometry: { box }, scheme, time: { end: 0.16, method } });
  const exact = ({ at }) => sod((at[0] - 0.5) / 0.16);
  const plateaus = after.filter(({ at: [x] }) => (x > 0.52 && x < 0.6) || (x > 0.69 && x < 0.75));
  const misses = plateaus.flatMap((own) =>
    [own.density, own.velocity[0], own.pressure].map((q, k) => Math.abs(q / exact(own)[k] - 1)),
  );
  return { l1: integralOf(after, (own) => Math.abs(own.density - exact(own)[0])), plateau: Math.max(...misses) };
}

const PERIODIC = { xmin: 'periodic', xmax: 'periodic', ymin: 'periodic', ymax: 'periodic' };

function convected(cells, scheme, time, solver) {
  const box = { min: [-6, -6], max: [6, 6], cells: [cells, cells] };
  return marched({
    geometry: { box },
    flow: vortex.flow,
    initial: vortex.initial(),
    boundaries: PERIODIC,
    scheme,
    solver,
    time,
  });
}

/** The L1 error of density after the vortex has gone one radius. */
export async function vortexError(cells, scheme, method) {
  const { after } = await convected(cells, scheme, { end: 1, method });
  return integralOf(after, ({ at, density }) => Math.abs(density - vortex.density(at, 1)));
}

const SMOOTH = { limiter: 'none', flux: 'roe' };
let reference;

/** The order that two step lengths show on one mesh, against explicit steps so short that only the mesh's error is left. */
export async function orderInTime(time, steps) {
  const cells = 12;
  const end = 0.8;
  reference ??= convected(cells, SMOOTH, { end, step: end / 1600, method: 'runge-kutta' });
  const exact = (await reference).after;
  const errors = [];
  for (const count of [steps, 2 * steps]) {
    const solver = /^(bdf|crank)/.test(time.method) ? { residualDrop: 11 } : undefined;
    const { after } = await convected(cells, SMOOTH, { end, step: end / count, ...time }, solver);
    errors.push(Math.hypot(...after.map(({ density }, k) => density - exact[k].density)));
  }
  return Math.log2(errors[0] / errors[1]);
}

export const leastOf = (volumes) =>
  volumes.reduce((least, { density, pressure }) => Math.min(least, density, pressure), Infinity);

/** Einfeldt's two streams that part and leave nearly a vacuum. */
export async function doubleRarefaction(cells, scheme, method, speed = 2) {
  const initial = { density: 1, pressure: 0.4, velocity: [`x < 0.5 ? ${-speed} : x > 0.5 ? ${speed} : 0`, 0] };
  const boundaries = { xmin: 'supersonic-outflow', xmax: 'supersonic-outflow' };
  const { after } = await marched({
    geometry: { box: { cells } },
    flow: UNIT_GAS,
    initial,
    boundaries,
    scheme,
    time: { end: 0.3 / speed, method },
  });
  const exact = riemann([1, -speed, 0.4], [1, speed, 0.4]);
  return {
    least: leastOf(after),
    l1: integralOf(after, ({ at, density }) => Math.abs(density - exact(((at[0] - 0.5) * speed) / 0.3)[0])),
  };
}

/** Woodward and Colella's (1984) Mach 10 shock on a 30 degree ramp, at t = 0.2. The gas ahead has density 1.4 and pressure 1. */
export function machTenCase(size) {
  const map = ([s, t]) => {
    const x = 3.2 * s - 0.4;
    return [x, (1 - t) * Math.max(0, x) * Math.tan(Math.PI / 6) + 2.2 * t];
  };
  const setup = {
    flow: { pressure: 1, temperature: 1 / 1.4, gasConstant: 1 },
    initial: { where: 'x < 0', density: 8, pressure: 116.5, velocity: [8.25, 0] },
    boundaries: {
      xmin: { type: 'supersonic-inflow', pressure: 116.5, temperature: 116.5 / 8, velocity: [8.25, 0] },
      ...{ xmax: 'supersonic-outflow', ymin: 'wall', ymax: 'slip' },
    },
  };
  return { setup, mesh: boxMesh({ size, map }) };
}

export async function machTenReflection(size, scheme, method) {
  const { setup, mesh } = machTenCase(size);
  const { after } = await marched({ ...setup, scheme, time: { end: 0.2, method } }, { mesh });
  const shocked = after.filter(({ at, pressure }) => pressure > 58 && at[1] > 2);
  return { least: leastOf(after), incident: Math.max(...shocked.map(({ at }) => at[0])) };
}
