/** The staggered scheme's unsteady cases, which the tests run on small meshes and the validation on larger ones. */
import { sod, UNIT_GAS, vortex } from './exact-flows.js';
import { largest } from './flows.js';
import { integralOf, marched } from './in-time.js';
import { boxMesh } from './meshes.js';

export const STAGGERED = { volumes: 'staggered' };

export const allOfType = (mesh, type) => Object.fromEntries(mesh.boundaryNames.map((name) => [name, type]));

export const sodCase = (keys = {}) => ({
  flow: UNIT_GAS,
  initial: [{ where: 'x > 0.5', density: 0.125, pressure: 0.1 }],
  scheme: STAGGERED,
  time: { end: 0.16 },
  ...keys,
});

/** The exact plateaus run from 0.489 to 0.648, and from there to 0.780. */
const PLATEAUS = [
  [0.51, 0.625],
  [0.67, 0.76],
];

/** The density's L1 error, and the worst relative error of density, velocity or pressure at any node on a plateau. */
export function sodErrors(volumes) {
  const exact = ({ at }) => sod((at[0] - 0.5) / 0.16);
  const level = volumes.filter(({ at }) => PLATEAUS.some(([from, to]) => at[0] >= from && at[0] <= to));
  return {
    l1: integralOf(volumes, (own) => Math.abs(own.density - exact(own)[0])),
    plateaus: largest(
      level.flatMap((own) => [own.density, own.velocity[0], own.pressure].map((q, k) => q / exact(own)[k] - 1)),
    ),
  };
}

/** The density's L1 error once the vortex has moved by its radius, on irregular triangles or a slab of tetrahedra. */
export async function vortexError(dimension, cells) {
  const thickness = 24 / cells;
  const mesh = boxMesh({
    dimension,
    size: [cells, cells, 2].slice(0, dimension),
    jitter: 0.2,
    map: ([x, y, ...z]) => [12 * x - 6, 12 * y - 6, ...z.map((w) => thickness * w)],
  });
  const boundaries = { ...allOfType(mesh, 'farfield'), ...(dimension === 3 && { zmin: 'symmetry', zmax: 'symmetry' }) };
  const { flow, initial, density } = vortex;
  const content = { boundaries, flow, initial: initial(dimension), scheme: STAGGERED, time: { end: 1 } };
  const { after } = await marched(content, { mesh });
  return integralOf(after, (own) => Math.abs(own.density - density(own.at, 1))) / (dimension === 3 ? thickness : 1);
}

/** Two streams that part at this speed each. From 3.75 they leave a vacuum. */
export function doubleRarefaction(cells, speed) {
  const velocity = (u) => [u, 0, 0];
  return marched({
    geometry: { box: { cells } },
    boundaries: { xmin: 'supersonic-outflow', xmax: 'supersonic-outflow' },
    flow: UNIT_GAS,
    initial: [
      { density: 1, pressure: 0.4, velocity: velocity(-speed) },
      { where: 'x > 0.5', velocity: velocity(speed) },
    ],
    scheme: STAGGERED,
    time: { end: 0.3 / speed },
  });
}

/** A Mach 10 shock that runs up a ramp of 30°. */
export function machReflection(size) {
  const floor = (x) => Math.max(0, x - 0.25) * Math.tan(Math.PI / 6);
  const mesh = boxMesh({ size, map: ([x, y]) => [2.5 * x, floor(2.5 * x) * (1 - y) + 1.8 * y] });
  const behind = { pressure: 116.5, velocity: [8.25, 0] };
  const content = {
    boundaries: { ...allOfType(mesh, 'wall'), xmin: { type: 'supersonic-inflow', ...behind, temperature: 116.5 / 8 } },
    flow: UNIT_GAS,
    initial: [
      { density: 1.4, pressure: 1 },
      { where: 'x < 0.1', density: 8, ...behind },
    ],
    scheme: STAGGERED,
    time: { end: 0.2 },
  };
  return marched(content, { mesh });
}

export const leastOf = (volumes, name) => volumes.reduce((least, own) => Math.min(least, own[name]), Infinity);

/** The largest relative change of mass or energy as a blast echoes in a closed box of irregular cells. */
export async function closedBoxDrift(size, options = {}) {
  const mesh = boxMesh({ dimension: size.length, size, jitter: 0.2 });
  const initial = [{ where: '(x - 0.3)^2 + (y - 0.4)^2 < 0.05', density: 3, pressure: 20 }];
  const content = sodCase({ boundaries: allOfType(mesh, 'wall'), initial, time: { end: 0.6 } });
  const { before, after } = await marched(content, { mesh, ...options });
  const change = (name) => integralOf(after, (own) => own[name]) / integralOf(before, (own) => own[name]) - 1;
  return { drift: largest(['density', 'energy'].map(change)), after };
}
