import fc from 'fast-check';
import { expect, it } from 'vitest';
import { momentsOf, oscillationOf } from '../../src/post/signal.js';
import { seededRandom } from '../support/meshes.js';

/** Uneven times from 0 to 1. */
const times = Array.from({ length: 2001 }, (_, k) => (k / 2000 + (k / 2000) ** 2) / 2);
const signalOf = (formula) => ({ times, values: times.map((time) => formula(time)) });

it('finds the frequency of a wave with an overtone and a mean', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(5, 40), between(0, 7), (frequency, phase) => {
      const angle = (time) => 2 * Math.PI * frequency * time + phase;
      const found = oscillationOf(
        signalOf((time) => 3 + Math.sin(angle(time)) + 0.3 * Math.sin(3 * angle(time))),
        0.3,
        0,
      );
      expect(Math.abs(found.frequency / frequency - 1)).toBeLessThan(1e-3);
      expect(Math.abs(found.growth - 1)).toBeLessThan(0.03);
    }),
    { seed: 1, numRuns: 15 },
  );
});

it('tells of a wave that grows', () => {
  const { growth } = oscillationOf(
    signalOf((time) => Math.exp(time) * Math.sin(20 * Math.PI * time)),
    0,
    0,
  );
  expect(growth).toBeCloseTo(Math.exp(0.9), 1);
});

it.each([
  ['a constant', () => 2],
  ['a decay', (time) => Math.exp(-5 * time)],
  ['a jump', (time) => Number(time > 0.5)],
  ['a pulse', (time) => Math.exp(-400 * (time - 0.5) ** 2)],
  ['two cycles', (time) => Math.sin(4 * Math.PI * time)],
  ['noise', seededRandom(1)],
])('finds no frequency in %s', (_, formula) => {
  expect(oscillationOf(signalOf(formula), 0, 1e-9)).toBeUndefined();
});

it('takes moments over time, and not over samples', () => {
  const { mean, rms } = momentsOf(
    signalOf((time) => time),
    0.2,
  );
  expect([mean, rms]).toEqual([expect.closeTo(0.6, 12), expect.closeTo(0.8 / Math.sqrt(12), 5)]);
});
