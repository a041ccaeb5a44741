import { dot, minus, scaled } from '../algebra.js';
import { eulerFlux, pressureOf, totalEnthalpyOf, velocityOf } from '../gas.js';
import type { Conserved, Face, Fixed, Gas, State, Vector, WaveFloors } from '../types.js';

export interface RoeAverage {
  readonly density: number;
  readonly velocity: Vector;
  readonly enthalpy: number;
  readonly sound: number;
}

/** The state at which the Euler flux's Jacobian gives the jump in flux exactly: a mean weighted by root density. */
export function roeAverage(left: State, right: State, gas: Gas): RoeAverage {
  const ratio = Math.sqrt(right[0] / left[0]);
  const average = (a: number, b: number): number => (a + ratio * b) / (1 + ratio);
  const velocity = velocityOf(left).map((u, d) => average(u, right[1 + d]));
  const enthalpy = average(totalEnthalpyOf(left, gas), totalEnthalpyOf(right, gas));
  const sound = Math.sqrt((gas.gamma - 1) * (enthalpy - 0.5 * dot(velocity, velocity)));
  return { density: ratio * left[0], velocity, enthalpy, sound };
}

/** Harten's entropy fix: |speed|, with a parabola below `floor`. It is differentiable, and never zero. */
function waveSpeed(speed: number, floor: number, sound: number): number {
  const width = floor * sound;
  return Math.abs(speed) < width ? 0.5 * (width + (speed * speed) / sound / floor) : Math.abs(speed);
}

/**
 * Roe (1981): the mean of the two fluxes, less half of each wave's speed times its strength times its eigenvector.
 * The shear waves are written with the tangential jump in velocity, which needs no tangent vectors.
 * @kernel flux roe
 */
export function roeFlux(
  left: State,
  right: State,
  face: Fixed<Face>,
  gas: Fixed<Gas>,
  floors: Fixed<WaveFloors>,
): Conserved {
  const { normal } = face;
  const { density, velocity, enthalpy, sound } = roeAverage(left, right, gas);
  const speed = dot(velocity, normal);
  const jump = minus(right, left);
  const normalJump = dot(velocityOf(jump), normal);
  const acoustic = pressureOf(jump) / sound / sound;
  const compression = (density * normalJump) / sound;

  const slow = waveSpeed(speed - sound, floors.acoustic, sound) * 0.5 * (acoustic - compression);
  const fast = waveSpeed(speed + sound, floors.acoustic, sound) * 0.5 * (acoustic + compression);
  const convection = waveSpeed(speed, floors.convective, sound);
  const entropy = convection * (jump[0] - acoustic);
  const shear = scaled(
    convection * density,
    normal.map((n, d) => jump[1 + d] - normalJump * n),
  );

  const mass = slow + entropy + fast;
  const push = (fast - slow) * sound;
  const dissipation = [
    mass,
    ...velocity.map((u, d) => mass * u + push * normal[d] + shear[d]),
    (slow + fast) * enthalpy + push * speed + entropy * 0.5 * dot(velocity, velocity) + dot(velocity, shear),
  ];
  const leftFlux = eulerFlux(left, normal, gas);
  const rightFlux = eulerFlux(right, normal, gas);
  return dissipation.map((d, k) => 0.5 * face.area * (leftFlux[k] + rightFlux[k] - d));
}
