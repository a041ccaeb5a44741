import { describe, expect, it } from 'vitest';
import { backwardDifference } from '../../src/solve/time/dual-time.js';
import { riemann, sod, UNIT_GAS } from '../support/exact-flows.js';
import { integralOf, marched } from '../support/in-time.js';
import { boxMesh } from '../support/meshes.js';
import { doubleRarefaction, machTenReflection, orderInTime, sodErrors, vortexError } from '../support/time-studies.js';

it("the exact solutions have the values of Toro's (2009) table 4.3", () => {
  expect([...sod(0.5), sod(1.2)[0]]).toEqual([0.42632, 0.92745, 0.30313, 0.26557].map((x) => expect.closeTo(x, 4)));
  expect(riemann([1, -2, 0.4], [1, 2, 0.4])(0.01)).toEqual([0.02185, 0, 0.00189].map((x) => expect.closeTo(x, 4)));
});

it('backward differences over even steps are those of the textbooks', () => {
  const { span, weights } = backwardDifference([1, 2, 3, 4]);
  expect([span, ...weights].map((x) => 25 * x)).toEqual([12, 48, -36, 16, -3].map((x) => expect.closeTo(x, 12)));
});

it.each([
  [{ method: 'runge-kutta', stages: 2 }, 2],
  [{ method: 'runge-kutta', stages: 3 }, 3],
  [{ method: 'bdf1' }, 1],
  [{ method: 'bdf2' }, 2],
  [{ method: 'bdf3' }, 3],
  [{ method: 'bdf4' }, 4],
  [{ method: 'crank-nicolson' }, 2],
])('%j is of order %i in time', async (time, order) => {
  expect(Math.abs((await orderInTime(time, 30)) - order)).toBeLessThan(0.2);
});

describe.each(['vertex', 'cell'])('by %s', (volumes) => {
  it.each(['runge-kutta', 'hancock', 'bdf2'])(
    "%s has Sod's plateaus, and less error on a finer mesh",
    async (method) => {
      const [coarse, fine] = [
        await sodErrors({ cells: [50, 3] }, { volumes }, method),
        await sodErrors({ cells: [100, 3] }, { volumes }, method),
      ];
      expect(fine.plateau).toBeLessThan(0.03);
      expect(fine.l1).toBeLessThan(0.7 * coarse.l1);
    },
  );

  // Its step shrinks with the mesh, so an error of first order in time would show.
  it.each(['runge-kutta', 'hancock'])('%s convects a vortex with second order', async (method) => {
    expect(
      Math.log2((await vortexError(32, { volumes }, method)) / (await vortexError(64, { volumes }, method))),
    ).toBeGreaterThan(1.8);
  });

  it.each([
    ['runge-kutta', 'roe', 2],
    ['hancock', 'hllc', 2],
    ['hancock', 'roe', 3.7],
    ['runge-kutta', 'jst', 2],
    ['bdf2', 'hllc', 2],
  ])('%s with %s stays positive between streams that part at %d', async (method, flux, speed) => {
    const { least, l1 } = await doubleRarefaction([100, 2], { volumes, flux }, method, speed);
    expect(least).toBeGreaterThan(0);
    expect(l1).toBeLessThan(0.025);
  });

  it.each(['runge-kutta', 'hancock'])('%s reflects a Mach 10 shock, and stays positive', async (method) => {
    const { least, incident } = await machTenReflection([48, 24], { volumes }, method);
    expect(least).toBeGreaterThan(0.9);
    expect(Math.abs(incident - 2)).toBeLessThan(0.07);
  });

  it.each([
    ['2D', { size: 10, shape: 'mixed', jitter: 0.2 }, {}],
    ['3D', { dimension: 3, size: 4, shape: 'mixed', jitter: 0.1 }, {}],
    ['axisymmetric', { size: 10, jitter: 0.2 }, { axisymmetric: true }],
  ])('a blast in a closed %s box keeps its mass and energy', async (_, box, flow) => {
    const mesh = boxMesh(box);
    const boundaries = Object.fromEntries(mesh.boundaryNames.map((name) => [name, 'wall']));
    const initial = { where: 'x^2 + y^2 + z^2 < 0.3', pressure: 1e4, density: 1 };
    for (const method of ['runge-kutta', 'hancock']) {
      const setup = {
        flow: { ...UNIT_GAS, ...flow },
        initial,
        boundaries,
        scheme: { volumes },
        time: { end: 0.04, method },
      };
      const { before, after, clock } = await marched(setup, { mesh });
      expect(clock.steps).toBeGreaterThan(30);
      for (const name of ['density', 'energy'])
        expect(
          Math.abs(integralOf(after, (own) => own[name]) / integralOf(before, (own) => own[name]) - 1),
        ).toBeLessThan(1e-13);
    }
  });

  it.each([
    ['runge-kutta', {}],
    ['runge-kutta', { temperature: 1 }],
    ['bdf2', {}],
    ['crank-nicolson', { temperature: 1 }],
  ])('%s lets a shear between walls %j decay as theory says', async (method, wall) => {
    const [mach, reynolds, end] = [0.05, 2, 3];
    const speed = mach * Math.sqrt(1.4);
    const { after } = await marched({
      geometry: { box: { cells: [3, 20], shape: 'brick' } },
      flow: { ...UNIT_GAS, mach, reynolds, viscosity: 'constant' },
      initial: { velocity: [`${speed} * sin(pi * y)`, 0] },
      boundaries: {
        xmin: 'periodic',
        xmax: 'periodic',
        ymin: { type: 'wall', ...wall },
        ymax: { type: 'wall', ...wall },
      },
      scheme: { volumes },
      time: { end, method },
    });
    const decay = Math.exp((-(Math.PI ** 2) * end * speed) / reynolds);
    for (const { at, velocity } of after)
      expect(Math.abs(velocity[0] / speed - decay * Math.sin(Math.PI * at[1]))).toBeLessThan(0.004);
  });
});

it.each(['implicit', 'explicit'])("iterations of the %s solver find the steps that Newton's do", async (method) => {
  const run = (solver) =>
    marched({
      geometry: { box: { cells: [12, 3] } },
      flow: UNIT_GAS,
      initial: { pressure: '1 + 0.2 * x' },
      solver,
      time: { end: 0.3, step: 0.05, method: 'bdf2' },
    });
  const [own, newton] = [await run({ method, residualDrop: 7 }), await run({ residualDrop: 9 })];
  expect(own.clock.steps).toBe(6);
  for (const [k, { pressure }] of own.after.entries()) expect(pressure).toBeCloseTo(newton.after[k].pressure, 6);
});

it.each(['runge-kutta', 'hancock', 'bdf3'])(
  '%s gives the same on both back ends, and on two threads',
  async (method) => {
    const setup = {
      geometry: { box: { cells: [12, 8] } },
      flow: UNIT_GAS,
      initial: { where: 'x + y < 0.7', pressure: 50 },
      solver: method === 'bdf3' ? { residualDrop: 9 } : undefined,
      time: { end: 0.05, method },
    };
    const sorted = async (settings) =>
      (await marched(setup, settings)).after.sort((a, b) => a.at[0] - b.at[0] || a.at[1] - b.at[1]);
    const [usual, other] = [await sorted(), await sorted({ backend: 'wasm', threads: 2 })];
    for (const [k, { density }] of usual.entries()) expect(other[k].density / density).toBeCloseTo(1, 7);
  },
);
