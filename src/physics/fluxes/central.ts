/**
 * The central flux with blended second and fourth differences: Jameson and Baker (1987), section 3.
 *
 * The paper takes its higher difference from undivided Laplacians, which do not vanish for a linear field on an
 * irregular mesh. Here it is the jump between the two sides' linear reconstructions. That is the same on a uniform line
 * (minus a quarter of the third difference), and keeps second order on any mesh. The pressure sensor likewise
 * measures the departure from a linear field.
 */
import { dot, mean, minus, scaled } from '../algebra.js';
import { eulerFlux, pressureOf, soundSpeedOf, totalEnthalpyOf, velocityOf } from '../gas.js';
import type { Reach } from '../reconstruction.js';
import type { Conserved, Face, Fixed, Gas, State, Vector } from '../types.js';

/**
 * Density, momentum, total enthalpy per volume, and pressure. Differences of enthalpy in place of energy let a flow
 * of uniform total enthalpy solve the discrete equations, which enthalpy damping relies on.
 * @length dimension + 3
 */
export type CentralVariables = readonly number[];

/** @length dimension + 3 */
export type CentralGradient = readonly Vector[];

const SECOND_DIFFERENCE = 1;
const FOURTH_DIFFERENCE = 1 / 32;
/** Below this, the sensor is quadratic, so that it is differentiable where the pressure is linear. */
const SENSOR_ROUNDING = 0.01;

/** @kernel */
export function centralVariablesOf(state: State, gas: Fixed<Gas>): CentralVariables {
  return [...scaled(state[0], [1, ...velocityOf(state), totalEnthalpyOf(state, gas)]), pressureOf(state)];
}

/** @kernel */
export function stateOfCentral(variables: Conserved, { gamma }: Fixed<Gas>): State {
  const momentum = variables.slice(1, -1);
  const velocity = scaled(1 / variables[0], momentum);
  const staticEnthalpy = variables[variables.length - 1] - 0.5 * dot(momentum, velocity);
  return [variables[0], ...velocity, (staticEnthalpy * (gamma - 1)) / gamma];
}

function dampedFlux(middle: Conserved, difference: Conserved, { normal, area }: Face, gas: Gas): Conserved {
  const state = stateOfCentral(middle, gas);
  const sound = soundSpeedOf(state, gas);
  const radius = Math.sqrt(dot(velocityOf(state), normal) ** 2 + (0.05 * sound) ** 2) + sound;
  return eulerFlux(state, normal, gas).map((flux, k) => area * (flux - radius * difference[k]));
}

/**
 * @kernel
 * @secondOrder
 */
export function centralFlux(
  left: CentralVariables,
  right: CentralVariables,
  leftGradient: CentralGradient,
  rightGradient: CentralGradient,
  reach: Fixed<Reach>,
  span: Fixed<Reach>,
  face: Fixed<Face>,
  gas: Fixed<Gas>,
): Conserved {
  const jump = minus(right, left);
  const bend = (gradient: CentralGradient, across: Vector): number =>
    pressureOf(jump) - dot(gradient[gradient.length - 1], across);
  const sensor =
    (bend(leftGradient, span.left) ** 2 + bend(rightGradient, span.right) ** 2) /
    (pressureOf(left) + pressureOf(right)) ** 2;
  const strength = (SECOND_DIFFERENCE * sensor) / Math.sqrt(sensor + SENSOR_ROUNDING ** 2);
  // At a shock the second difference grows to that of a first-order scheme, and the fourth switches off.
  const second = strength / (1 + 2 * strength);
  const smoothness = FOURTH_DIFFERENCE ** 2 / (FOURTH_DIFFERENCE ** 2 + second ** 2);

  const fromLeft = left.slice(0, -1).map((w, k) => w + smoothness * dot(leftGradient[k], reach.left));
  const fromRight = right.slice(0, -1).map((w, k) => w - smoothness * dot(rightGradient[k], reach.right));
  const difference = fromLeft.map((w, k) => second * jump[k] + 4 * FOURTH_DIFFERENCE * smoothness * (fromRight[k] - w));
  return dampedFlux(mean(fromLeft, fromRight), difference, face, gas);
}

/**
 * First differences alone (Eq. 5), which at a `damping` of 1/2 make the first-order scheme.
 * @kernel
 */
export function firstOrderCentralFlux(
  left: State,
  right: State,
  face: Fixed<Face>,
  gas: Fixed<Gas>,
  damping: Fixed<number>,
): Conserved {
  const from = centralVariablesOf(left, gas).slice(0, -1);
  const to = centralVariablesOf(right, gas).slice(0, -1);
  return dampedFlux(mean(from, to), scaled(damping, minus(to, from)), face, gas);
}
