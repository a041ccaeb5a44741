/** What the time-accurate schemes do at each face and volume. */
import { dot, mean, minus, scaled, shifted } from './algebra.js';
import { conservedOf, eulerFlux, pressureOf, soundSpeedOf, stateOf, velocityOf } from './gas.js';
import type { Conserved, Face, Fixed, Gas, State } from './types.js';

/** In one stage, density and pressure may not fall below this share of what they were. */
const LEAST_SHARE = 0.1;

/** False too if `next` is not a number. */
function isSound(next: State, before: State): boolean {
  return next[0] > LEAST_SHARE * before[0] && pressureOf(next) > LEAST_SHARE * pressureOf(before);
}

export interface Advanced {
  readonly state: State;
  /** 1 if the step would have emptied the volume, which then keeps its state; otherwise 0. */
  readonly failed: number;
}

/**
 * A stage in Shu and Osher's (1988) form: a forward-Euler step from `state`, averaged with the share `kept` of the
 * step's start. `pace` is time step / volume.
 * @kernel
 */
export function advanced(
  start: Fixed<State>,
  state: Fixed<State>,
  residual: Fixed<Conserved>,
  pace: Fixed<number>,
  kept: Fixed<number>,
  gas: Fixed<Gas>,
): Advanced {
  const moved = shifted(conservedOf(state, gas), -pace, residual);
  const next = stateOf(shifted(moved, kept, minus(conservedOf(start, gas), moved)), gas);
  const sound = isSound(next, state);
  return { state: sound ? next : state, failed: sound ? 0 : 1 };
}

/**
 * The state that has these conserved values, or `fallback` if that would be nearly empty beside it.
 * @kernel
 */
export function soundStateOf(conserved: Fixed<Conserved>, fallback: Fixed<State>, gas: Fixed<Gas>): State {
  const next = stateOf(conserved, gas);
  return isSound(next, fallback) ? next : fallback;
}

/**
 * A residual with the stiff hold of a viscous wall taken implicitly. Where the wall holds the temperature, energy
 * follows the mass.
 * @kernel
 */
export function heldResidual(
  residual: Fixed<Conserved>,
  state: Fixed<State>,
  holds: Fixed<Conserved>,
  pace: Fixed<number>,
  gas: Fixed<Gas>,
): Conserved {
  const last = residual.length - 1;
  const following = (residual[0] * conservedOf(state, gas)[last]) / state[0];
  return residual.map((loss, k) => (loss + (k === last ? pace * holds[k] * following : 0)) / (1 + pace * holds[k]));
}

/**
 * `flux`, or where `trouble` is positive, Rusanov's flux of the two volumes' own states. A volume that has that on all
 * its faces stays positive up to a CFL number of 1 (Perthame and Shu, 1996).
 * @kernel
 */
export function guardedFlux(
  flux: Fixed<Conserved>,
  left: Fixed<State>,
  right: Fixed<State>,
  trouble: Fixed<number>,
  { normal, area }: Fixed<Face>,
  gas: Fixed<Gas>,
): Conserved {
  const fastest = (state: State): number => Math.abs(dot(velocityOf(state), normal)) + soundSpeedOf(state, gas);
  const central = mean(eulerFlux(left, normal, gas), eulerFlux(right, normal, gas));
  const jump = minus(conservedOf(right, gas), conservedOf(left, gas));
  return trouble > 0 ? scaled(area, shifted(central, -0.5 * Math.max(fastest(left), fastest(right)), jump)) : flux;
}

/** @kernel */
export function guardedState(state: Fixed<State>, own: Fixed<State>, trouble: Fixed<number>): State {
  return trouble > 0 ? own : state;
}

/**
 * The Euler flux of one side's own state, from which Hancock's half step is made: Speares and Berzins (1997), Eq. 15.
 * @kernel
 */
export function ownFlux(state: Fixed<State>, { normal, area }: Fixed<Face>, gas: Fixed<Gas>): Conserved {
  return scaled(area, eulerFlux(state, normal, gas));
}

/**
 * A face's state, changed as its volume's changes over the half step: Speares and Berzins (1997), Eq. 16.
 * @kernel
 */
export function halfStepped(face: Fixed<State>, start: Fixed<State>, half: Fixed<State>): State {
  const next = shifted(face, 1, minus(half, start));
  return isSound(next, face) ? next : face;
}

/**
 * The time derivative in one equation of an implicit step. `inertia` is volume / time.
 * @kernel
 */
export function timeDerivative(now: number, base: Fixed<number>, inertia: number): number {
  return inertia * (now - base);
}
