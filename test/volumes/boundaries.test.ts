import { describe, expect, it } from 'vitest';
import { unitsOf } from '../../src/case/scale.js';
import { wallLoads } from '../../src/post/wall-loads.js';
import { backendFor } from '../support/backends.js';
import { converge, largest, simulationOn, volumesOf } from '../support/flows.js';
import { boxMesh } from '../support/meshes.js';

const SOUND = Math.sqrt(1.4 * 287.058 * 288.15);
const DENSITY = 101325 / (287.058 * 288.15);

/** From the solver's scaling, for the default free stream. */
function inSiUnits([density, ...rest]) {
  const temperature = (1.4 * rest.at(-1)) / density;
  const velocity = rest.slice(0, -1);
  const mach = Math.hypot(...velocity) / Math.sqrt(temperature);
  return { pressure: 1.4 * 101325 * rest.at(-1), temperature: 288.15 * temperature, mach, velocity };
}

const machAt = (pressureRatio) => Math.sqrt(5 * (pressureRatio ** (-2 / 7) - 1));
const areaOverThroat = (mach) => ((1 + 0.2 * mach ** 2) / 1.2) ** 3 / mach;

describe.each(['vertex', 'cell'])('on %s volumes', (volumes) => {
  const scheme = { volumes };
  const reservoir = { type: 'inflow', totalPressure: 130000, totalTemperature: 350 };

  it.each([2, 3])('a reservoir and a back pressure give the isentropic stream, in %iD', async (dimension) => {
    const boundaries = {
      xmin: { ...reservoir, direction: [4, 1, 0] },
      xmax: { type: 'outflow', pressure: 105000 },
      ymin: 'periodic',
      ymax: 'periodic',
      ...(dimension === 3 && { zmin: 'symmetry', zmax: 'slip' }),
    };
    const mesh = boxMesh({ dimension, size: 4, shape: 'mixed', jitter: 0.15 });
    const simulation = simulationOn(await backendFor(), mesh, { flow: { mach: 0.3 }, scheme, boundaries });
    for (const { state } of volumesOf(converge(simulation))) {
      const { pressure, temperature, mach, velocity } = inSiUnits(state);
      expect(pressure).toBeCloseTo(105000, 1);
      expect(mach).toBeCloseTo(machAt(105 / 130), 6);
      expect(temperature).toBeCloseTo(350 * (105 / 130) ** (2 / 7), 4);
      expect(velocity[1] / velocity[0]).toBeCloseTo(0.25, 6);
    }
  });

  it.each([false, true])('a nozzle chokes at the isentropic mass flow (axisymmetric: %s)', async (axisymmetric) => {
    const height = (x) => 0.05 * (1 + 0.3 * Math.cos(Math.PI * x) ** 2);
    const mesh = boxMesh({ size: [60, 4], shape: 'box', map: ([x, y]) => [x, y * height(x)] });
    const boundaries = { xmin: reservoir, xmax: { type: 'outflow', pressure: 15000 }, ymin: 'symmetry', ymax: 'wall' };
    const setup = { flow: { mach: 0.5, axisymmetric }, scheme, boundaries };
    const simulation = converge(simulationOn(await backendFor(), mesh, setup));
    const { graph, boundaryFlux } = simulation.flow;
    const outflow = graph.boundaryFaces.boundary.reduce(
      (sum, b, face) => sum + (b === 1 ? boundaryFlux.values[4 * face] : 0),
      0,
    );
    const choked = 130000 * Math.sqrt(1.4 / (287.058 * 350)) * 1.2 ** -3 * (axisymmetric ? 0.05 ** 2 / 2 : 0.05);
    expect(Math.abs((outflow * DENSITY * SOUND) / choked - 1)).toBeLessThan(0.003);
    for (const { centre, state } of volumesOf(simulation).filter(({ centre: [x] }) => x > 0.7)) {
      const { mach } = inSiUnits(state);
      expect(mach).toBeGreaterThan(1);
      expect(Math.abs(areaOverThroat(mach) / (height(centre[0]) / 0.05) ** (axisymmetric ? 2 : 1) - 1)).toBeLessThan(
        0.025,
      );
    }
  });

  it.each([5000, 25000])('a supersonic stream does not feel a back pressure of %i Pa', async (pressure) => {
    const mesh = boxMesh({ size: 6, jitter: 0.2 });
    const boundaries = { xmax: { type: 'outflow', pressure } };
    const simulation = converge(simulationOn(await backendFor(), mesh, { flow: { mach: 1.3 }, scheme, boundaries }));
    expect(largest(volumesOf(simulation).map(({ state }) => inSiUnits(state).mach - 1.3))).toBeLessThan(1e-9);
  });

  // Poiseuille flow under a body force, between walls at 300 K and 310 K, or in a pipe at 310 K. With constant
  // viscosity its velocity is a parabola, and its temperature a quartic.
  it.each([
    ['2D', 2, false],
    ['3D', 3, false],
    ['a pipe', 2, true],
  ])('isothermal walls take the exact friction and heat, in %s', async (_, dimension, axisymmetric) => {
    const [mach, reynolds, force] = [0.3, 30, 0.03];
    const viscosity = mach / reynolds;
    const conductivity = viscosity / 0.72 / 0.4;
    const [cold, hot] = [300 / 288.15, 310 / 288.15];
    const speedAt = (y) => (force / viscosity) * (axisymmetric ? (1 - y * y) / 4 : (y * (1 - y)) / 2);
    const heating = force ** 2 / viscosity / conductivity;
    const temperatureAt = (y) =>
      axisymmetric
        ? hot + (heating * (1 - y ** 4)) / 64
        : cold + (hot - cold) * y + (heating * (1 / 16 - (y - 0.5) ** 4)) / 12;
    const loadsAt = (y) =>
      axisymmetric
        ? [force / 2, (conductivity * heating) / 16]
        : [force / 2, conductivity * (heating / 24 + (1 - 2 * y) * (hot - cold))];

    const mesh = boxMesh({ dimension, size: [3, 32, 2].slice(0, dimension), shape: 'box' });
    const boundaries = {
      ...Object.fromEntries(mesh.boundaryNames.map((name) => [name, 'periodic'])),
      ymin: axisymmetric ? 'symmetry' : { type: 'wall', temperature: 300 },
      ymax: { type: 'wall', temperature: 310 },
    };
    const flow = { mach, reynolds, axisymmetric, viscosity: 'constant' };
    const source = ([, y]) => [0, force, ...Array(dimension - 1).fill(0), force * speedAt(y)];
    const simulation = converge(
      simulationOn(await backendFor(), mesh, { flow, scheme, boundaries }, (problem) => ({ ...problem, source })),
    );
    const found = volumesOf(simulation);
    expect(largest(found.map(({ centre, state }) => state[1] - speedAt(centre[1])))).toBeLessThan(0.003 * speedAt(0.5));
    expect(
      largest(found.map(({ centre, state }) => inSiUnits(state).temperature - 288.15 * temperatureAt(centre[1]))),
    ).toBeLessThan(0.1);

    const { cf, heatFlux, yPlus } = wallLoads(simulation.flow, mesh, unitsOf(simulation.bound.setup));
    for (const wall of axisymmetric ? [1] : [0, 1]) {
      const [stress, heat] = loadsAt(wall);
      const { state } = found.reduce((a, b) => (Math.abs(a.centre[1] - wall) < Math.abs(b.centre[1] - wall) ? a : b));
      const height = volumes === 'vertex' ? 1 / 32 : 1 / 64;
      for (const node of [...yPlus.values.keys()].filter((k) => mesh.coordinates[k * dimension + 1] === wall)) {
        expect(cf.values[node * dimension] / (stress / (0.5 * mach ** 2))).toBeCloseTo(1, 2);
        expect(heatFlux.values[node] / (heat * DENSITY * SOUND ** 3)).toBeCloseTo(1, 2);
        expect(yPlus.values[node] / ((height * Math.sqrt(state[0] * stress)) / viscosity)).toBeCloseTo(1, 2);
      }
    }
  });
});
