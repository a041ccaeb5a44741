/** What the steady solvers do at each face and volume as they march in pseudo-time. */
import { dot, mean, minus, scaled, shifted } from './algebra.js';
import { conservedOf, pressureOf, soundSpeedOf, stateOf, temperatureOf, totalEnthalpyOf, velocityOf } from './gas.js';
import type { Conserved, Face, Fixed, Gas, State } from './types.js';

/**
 * The fastest wave's speed times the face's area. Summed over a volume's faces, it is volume / time step at CFL 1.
 * @kernel
 */
export function waveRate(left: Fixed<State>, right: Fixed<State>, face: Fixed<Face>, gas: Fixed<Gas>): number {
  const state = mean(left, right);
  return 0.5 * face.area * (Math.abs(dot(velocityOf(state), face.normal)) + soundSpeedOf(state, gas));
}

/**
 * One equation's backward-Euler residual, over its scale. `inertia` is volume / time step.
 * @kernel
 */
export function unsteadyResidual(
  residual: number,
  now: number,
  before: Fixed<number>,
  inertia: Fixed<number>,
  scale: Fixed<number>,
): number {
  return (residual + inertia * (now - before)) / scale;
}

/**
 * A volume's share of its correction, marked down if one of its equations is left with more than `limit`.
 * @kernel
 */
export function markedShare(share: Fixed<number>, remainder: Fixed<number>, limit: Fixed<number>): number {
  return Math.min(share, limit / Math.max(limit, Math.abs(remainder)));
}

export interface Update {
  readonly state: State;
  /** The share of the asked-for change that was made. */
  readonly share: number;
}

/** The largest change in one step: of density or pressure over itself, or of velocity over the fastest wave's speed. */
const LARGEST_CHANGE = 0.3;

/**
 * The state less `step` times the correction. Where that is too large a change, this volume alone takes a shorter step.
 * @kernel
 */
export function corrected(state: Fixed<State>, correction: Fixed<State>, step: Fixed<number>, gas: Fixed<Gas>): Update {
  const velocity = velocityOf(state);
  const push = velocityOf(correction);
  const size = Math.max(
    Math.abs(correction[0] / state[0]),
    Math.abs(pressureOf(correction) / pressureOf(state)),
    Math.sqrt(dot(push, push) / (temperatureOf(state, gas) + dot(velocity, velocity))),
  );
  const share = LARGEST_CHANGE / Math.max(LARGEST_CHANGE, step * size);
  return { state: shifted(state, -step * share, correction), share };
}

/**
 * A volume's own CFL number. Where the last change had to be cut, as at a moving shock, the volume marches nearly in
 * true time until it settles, while the rest of the mesh keeps its long steps.
 * @kernel
 */
export function localCfl(previous: Fixed<number>, share: Fixed<number>, global: Fixed<number>): number {
  const braked = Math.max(0.5, Math.min(50, previous * Math.max(0.1, share)));
  return Math.min(global, share < 0.99 ? braked : 3 * previous);
}

/**
 * One stage of an explicit step from `start`, as a correction to subtract: Jameson and Baker (1987), section 4.
 * @kernel
 */
export function stageCorrection(
  start: Fixed<State>,
  change: Fixed<Conserved>,
  share: Fixed<number>,
  gas: Fixed<Gas>,
): State {
  return minus(start, stateOf(shifted(conservedOf(start, gas), -share, change), gas));
}

/**
 * One Jacobi sweep of implicit residual averaging: Jameson and Baker (1987), Eq. 10.
 * @kernel
 */
export function averagedResidual(
  own: Fixed<number>,
  neighbourSum: Fixed<number>,
  neighbours: Fixed<number>,
  smoothing: Fixed<number>,
): number {
  return (own + smoothing * neighbourSum) / (1 + smoothing * neighbours);
}

/**
 * Enthalpy damping (after Jameson, Schmidt and Turkel, 1981): a volume sheds mass in proportion to its excess over the
 * steady flow's total enthalpy, and that excess decays. Both are taken implicitly.
 * @kernel
 */
export function enthalpyDamped(
  state: Fixed<State>,
  enthalpy: Fixed<number>,
  damping: Fixed<number>,
  gas: Fixed<Gas>,
): State {
  const conserved = conservedOf(state, gas);
  const excess = totalEnthalpyOf(state, gas) - enthalpy;
  const massAndMomentum = scaled(1 / (1 + (damping * excess) / enthalpy), conserved.slice(0, -1));
  const lost = (state[0] - massAndMomentum[0]) * enthalpy + (damping * state[0] * excess) / (1 + damping);
  return stateOf([...massAndMomentum, conserved[conserved.length - 1] - lost], gas);
}
