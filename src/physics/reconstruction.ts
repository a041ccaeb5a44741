/** The states on the two sides of a face, from the values and gradients at the centres of its two volumes. */
import { dot, mean, minus, shifted } from './algebra.js';
import { pressureOf, velocityOf } from './gas.js';
import type { Fixed, State, StateGradient, Vector } from './types.js';

/** The way from the left centre to the face, and on from the face to the right centre. */
export interface Reach {
  readonly left: Vector;
  readonly right: Vector;
}

export interface FaceStates {
  readonly left: State;
  readonly right: State;
}

export interface Limiting {
  /** For each variable, the square of a difference that is too small to limit. */
  readonly thresholds: State;
  /** Van Leer's kappa: 0 is Fromm's scheme, and 1 is central. */
  readonly kappa: number;
}

/**
 * The share of the linear change to keep. The differences behind and ahead of a centre are `2 linear - surprise` and
 * `2 linear + surprise`.
 */
type Limiter = (linear: number, surprise: number, threshold: number) => number;

/** No extrapolation may take density or pressure below this share of the centre's. */
const LEAST_SHARE = 0.2;

export function keptPositive(face: State, centre: State): State {
  return face.map((q, k) => (k === 0 || k === face.length - 1 ? Math.max(q, LEAST_SHARE * centre[k]) : q));
}

/**
 * The kappa scheme, in a form that is exact for linear fields wherever the face lies. `surprise` is how far the
 * neighbour is from what the gradient predicts. On a uniform line, the limiter sees the usual two differences.
 * `span` is the way from the left centre to the right one, as each of the two sees it.
 */
function limitedStates(
  limiter: Limiter,
  left: State,
  right: State,
  leftGradient: StateGradient,
  rightGradient: StateGradient,
  reach: Reach,
  span: Reach,
  { thresholds, kappa }: Limiting,
): FaceStates {
  const change = (k: number, gradient: Vector, toFace: Vector, across: Vector): number => {
    const linear = dot(gradient, toFace);
    const surprise = right[k] - left[k] - dot(gradient, across);
    const share = limiter(linear, surprise, thresholds[k]);
    // The kappa term takes damping away, so it fades as soon as the limiter acts.
    return share * linear + 0.5 * kappa * Math.max(share, 0) ** 8 * surprise;
  };
  return {
    left: keptPositive(
      left.map((q, k) => q + change(k, leftGradient[k], reach.left, span.left)),
      left,
    ),
    right: keptPositive(
      right.map((q, k) => q - change(k, rightGradient[k], reach.right, span.right)),
      right,
    ),
  };
}

/**
 * @kernel limiter none
 * @secondOrder
 */
export function linearStates(
  left: State,
  right: State,
  leftGradient: StateGradient,
  rightGradient: StateGradient,
  reach: Fixed<Reach>,
  span: Fixed<Reach>,
  limiting: Fixed<Limiting>,
): FaceStates {
  return limitedStates(() => 1, left, right, leftGradient, rightGradient, reach, span, limiting);
}

/**
 * Van Albada, van Leer and Roberts (1982). It is smooth everywhere, which suits Newton's method. For differences a
 * and b it is (2 a b + t) / (a^2 + b^2 + t) = 1 - (a - b)^2 / (a^2 + b^2 + t), which takes fewer operations.
 * @kernel limiter van-albada
 * @secondOrder
 */
export function vanAlbadaStates(
  left: State,
  right: State,
  leftGradient: StateGradient,
  rightGradient: StateGradient,
  reach: Fixed<Reach>,
  span: Fixed<Reach>,
  limiting: Fixed<Limiting>,
): FaceStates {
  const limiter: Limiter = (linear, surprise, threshold) =>
    1 - surprise ** 2 / (2 * linear ** 2 + 0.5 * surprise ** 2 + 0.25 * threshold);
  return limitedStates(limiter, left, right, leftGradient, rightGradient, reach, span, limiting);
}

/**
 * The smaller difference, or none at an extremum: 1 - |a - b| / (|a| + |b|), with its corners rounded.
 * @kernel limiter minmod
 * @secondOrder
 */
export function minmodStates(
  left: State,
  right: State,
  leftGradient: StateGradient,
  rightGradient: StateGradient,
  reach: Fixed<Reach>,
  span: Fixed<Reach>,
  limiting: Fixed<Limiting>,
): FaceStates {
  const limiter: Limiter = (linear, surprise, threshold) => {
    const [a, b] = [2 * linear - surprise, 2 * linear + surprise];
    const size = (x: number): number => Math.sqrt(x * x + threshold);
    return 1 - (a - b) ** 2 / size(a - b) / (size(a) + size(b));
  };
  return limitedStates(limiter, left, right, leftGradient, rightGradient, reach, span, limiting);
}

/**
 * The state at a point of the boundary. There is no neighbour to limit against, so each change saturates smoothly
 * at half of the variable's own scale.
 * @kernel
 */
export function boundaryState(centre: State, gradient: StateGradient, reach: Fixed<Vector>): State {
  const changes = gradient.map((g) => dot(g, reach));
  const last = centre.length - 1;
  const steepness = (changes[0] / centre[0]) ** 2 + (changes[last] / centre[last]) ** 2;
  return centre.map((q, k) => q + changes[k] / (1 + 16 * steepness));
}

/**
 * Shrinks the jump in normal velocity in proportion to the Mach number (Rieper, 2011, for Roe's flux; applied to the
 * states after Thornber and others, 2008). An upwind flux otherwise turns that jump into a pressure error that swamps
 * the true pressure differences as the Mach number falls.
 * @kernel
 */
export function lowMachStates(
  { left, right }: FaceStates,
  normal: Fixed<Vector>,
  leastShare: Fixed<number>,
): FaceStates {
  const middle = mean(left, right);
  const velocity = velocityOf(middle);
  const square = (middle[0] * dot(velocity, velocity)) / pressureOf(middle);
  const share = Math.sqrt((leastShare ** 2 + square ** 2) / (1 + square ** 2));
  const shift = 0.5 * (1 - share) * dot(minus(velocityOf(right), velocityOf(left)), normal);
  const direction = [0, ...normal, 0];
  return { left: shifted(left, shift, direction), right: shifted(right, -shift, direction) };
}
