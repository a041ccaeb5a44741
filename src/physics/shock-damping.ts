import { dot, mean, minus, shifted } from './algebra.js';
import { conservedOf, pressureOf, soundSpeedOf } from './gas.js';
import type { FaceStates } from './reconstruction.js';
import type { Conserved, Face, Fixed, Gas, Vector } from './types.js';

/** The change in pressure along a face, over the pressure, at which the damping is half on. */
const STRONG = 0.5;

/**
 * Damping through faces that a strong shock runs across. Fluxes that resolve shear waves leave neighbouring slices of
 * such a shock uncoupled, and it then wrinkles and never settles (Quirk, 1994). The sensor is the change in pressure
 * from one end of the face to the other, which is small in smooth flow and on faces that lie along the shock.
 * @kernel
 */
export function withShockDamping(
  flux: Conserved,
  { left, right }: FaceStates,
  leftSlope: Vector,
  rightSlope: Vector,
  { normal, area }: Fixed<Face>,
  gas: Fixed<Gas>,
): Conserved {
  const state = mean(left, right);
  const slope = mean(leftSlope, rightSlope);
  const widthSquared = normal.length === 2 ? area * area : area;
  const change = (dot(slope, slope) - dot(slope, normal) ** 2) * widthSquared;
  const sensor = change / (change + (STRONG * pressureOf(state)) ** 2);
  return shifted(
    flux,
    -area * sensor * soundSpeedOf(state, gas),
    minus(conservedOf(right, gas), conservedOf(left, gas)),
  );
}
