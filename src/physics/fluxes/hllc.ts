import { dot, scaled } from '../algebra.js';
import { conservedOf, eulerFlux, pressureOf, soundSpeedOf, velocityOf } from '../gas.js';
import type { Conserved, Face, Fixed, Gas, State, WaveFloors } from '../types.js';
import { roeAverage } from './roe.js';

/**
 * Toro, Spruce and Speares (1994): two acoustic waves and a contact. The outer speeds are Einfeldt's, which keep
 * density and pressure positive without an entropy fix.
 * @kernel flux hllc
 */
export function hllcFlux(
  left: State,
  right: State,
  { normal, area }: Fixed<Face>,
  gas: Fixed<Gas>,
  _floors: Fixed<WaveFloors>,
): Conserved {
  const average = roeAverage(left, right, gas);
  const averageSpeed = dot(average.velocity, normal);
  const leftSpeed = dot(velocityOf(left), normal);
  const rightSpeed = dot(velocityOf(right), normal);
  const slowest = Math.min(leftSpeed - soundSpeedOf(left, gas), averageSpeed - average.sound);
  const fastest = Math.max(rightSpeed + soundSpeedOf(right, gas), averageSpeed + average.sound);

  // The mass that each outer wave sweeps up fixes the speed and pressure of the contact.
  const leftSwept = left[0] * (slowest - leftSpeed);
  const rightSwept = right[0] * (fastest - rightSpeed);
  const contact =
    (pressureOf(right) - pressureOf(left) + leftSwept * leftSpeed - rightSwept * rightSpeed) / (leftSwept - rightSwept);
  const pressure = pressureOf(left) + leftSwept * (contact - leftSpeed);

  const upwind = contact > 0 ? left : right;
  const wave = contact > 0 ? slowest : fastest;
  const flux = eulerFlux(upwind, normal, gas);
  const conserved = conservedOf(upwind, gas);
  const direction = [0, ...normal, contact];
  const star = flux.map(
    (f, k) => (contact * (wave * conserved[k] - f) + wave * pressure * direction[k]) / (wave - contact),
  );
  return scaled(area, slowest > 0 || fastest < 0 ? flux : star);
}
