import { expect, it } from 'vitest';
import { menterBlending, menterMixing, menterSource } from '../../src/physics/turbulence/menter.js';
import { spalartAllmarasMixing, spalartAllmarasSource } from '../../src/physics/turbulence/spalart-allmaras.js';
import { viscosityOf } from '../../src/physics/viscous.js';

const KARMAN = 0.41;
const shearOf = (rate) => [
  [0, 0],
  [0, rate],
  [0, 0],
  [0, 0],
];

it("follows the standard atmosphere's viscosity from sea level to 11 km", () => {
  const transport = { viscosity: 1.7894e-5, sutherland: 110.4 / 288.15, varies: 1 };
  const cold = [1, 0, 0, 216.65 / 288.15 / 1.4];
  expect(viscosityOf(cold, { gamma: 1.4 }, transport) / 1.4216e-5).toBeCloseTo(1, 4);
  expect(viscosityOf(cold, { gamma: 1.4 }, { ...transport, varies: 0 })).toBe(1.7894e-5);
});

// In wall units, the model is built so that a working viscosity of kappa y solves it from the wall to the log layer.
it.each([0.5, 3, 12, 40, 1000])('balances Spalart-Allmaras in the law of the wall, at y+ = %d', (distance) => {
  const mixingAt = (y) => spalartAllmarasMixing(KARMAN * y, 1, 1, 1);
  const { eddy, gain } = mixingAt(distance);
  const site = { distance, size: 1, turbulent: 1 };
  const source = spalartAllmarasSource(KARMAN * distance, 1, 1, shearOf(1 / (1 + eddy)), site, 1, 0);
  const spreading = KARMAN * (mixingAt(distance + 1).diffusivity - mixingAt(distance).diffusivity) + gain * KARMAN ** 2;
  expect(source + spreading).toBeCloseTo(0, 10);
});

it('gives a negative working viscosity no eddy viscosity, and drives it back to zero', () => {
  for (const working of [-0.1, -3, -50]) {
    const { eddy, diffusivity } = spalartAllmarasMixing(working, 1, 1, 1);
    expect(Math.abs(eddy)).toBe(0);
    expect(diffusivity).toBeGreaterThan(0);
    const site = { distance: 100, size: 1, turbulent: 1 };
    expect(spalartAllmarasSource(working, 1, 1, shearOf(5), site, 1, 0)).toBeGreaterThan(0);
  }
});

it("balances Menter's model in the log layer", () => {
  const distance = 1e4;
  const shear = shearOf(1 / (KARMAN * distance));
  const state = { k: 1 / 0.3, logOmega: -Math.log(0.3 * KARMAN * distance) };
  const slopes = { k: [0, 0], logOmega: [0, -1 / distance] };
  const blending = menterBlending(state, 1, 0, shear, slopes, distance, 0);
  const mixing = menterMixing(state, 1, 0, blending);
  const site = { distance, size: 1, turbulent: 1 };
  const source = menterSource(state, 1, shear, slopes, blending, site, { k: 0, omega: 0 });
  expect(mixing.eddy / (KARMAN * distance)).toBeCloseTo(1, 3);
  expect(source.k * KARMAN * distance).toBeCloseTo(0, 3);
  // The diffusive flux of log omega is the same at every height, which leaves only the square of its slope.
  expect((source.logOmega * distance ** 2) / mixing.logOmega.gain).toBeCloseTo(-1, 3);
});
