/**
 * Venkatakrishnan's (1995) limiter, which scales a volume's whole gradient to respect all its neighbours.
 *
 * The original takes maxima and minima over the neighbours, whose corners stall Newton's method. Here each is the
 * 4-norm of the rises or of the falls, so every face only adds to a sum.
 */
import { dot, scaled } from './algebra.js';
import type { Fixed, State, StateGradient, Vector } from './types.js';

/** Sums of fourth powers, for each variable: of the differences to neighbours, and of the changes to faces. */
export interface Spread {
  readonly rises: State;
  readonly falls: State;
  readonly faceRises: State;
  readonly faceFalls: State;
}

/**
 * One face's terms of a volume's spread. `sign` is -1 where `reach` points from the face to the centre.
 * @kernel
 * @secondOrder
 */
export function spreadTerms(
  own: State,
  other: State,
  gradient: StateGradient,
  reach: Fixed<Vector>,
  sign: Fixed<number>,
): Spread {
  const differences = own.map((q, k) => other[k] - q);
  const changes = gradient.map((g) => sign * dot(g, reach));
  const rise = (x: number): number => Math.max(x, 0) ** 4;
  const fall = (x: number): number => Math.min(x, 0) ** 4;
  return {
    rises: differences.map(rise),
    falls: differences.map(fall),
    faceRises: changes.map(rise),
    faceFalls: changes.map(fall),
  };
}

/** The share of a `change` to keep, where there is so much `room` for it. */
export function venkatakrishnanShare(room: number, change: number, threshold: number): number {
  return (room ** 2 + 2 * room * change + threshold) / (room ** 2 + room * change + 2 * change ** 2 + threshold);
}

/**
 * @kernel
 * @secondOrder
 */
export function venkatakrishnanGradient(
  gradient: StateGradient,
  spread: Spread,
  thresholds: Fixed<State>,
): StateGradient {
  return gradient.map((g, k) => {
    const threshold = thresholds[k];
    // The floors keep the roots differentiable. A room of twice the change gives a share of 1, so they limit nothing.
    const norm = (sum: number, floor: number): number => Math.sqrt(Math.sqrt(sum + floor ** 4 * threshold ** 2));
    const up = venkatakrishnanShare(norm(spread.rises[k], 0.2), norm(spread.faceRises[k], 0.1), threshold);
    const down = venkatakrishnanShare(norm(spread.falls[k], 0.2), norm(spread.faceFalls[k], 0.1), threshold);
    return scaled(up * down, g);
  });
}
