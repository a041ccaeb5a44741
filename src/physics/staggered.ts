/**
 * The staggered central scheme of Madrane and Vaillancourt (2009), which needs no Riemann solver. A first step goes
 * from the vertex cells to a diamond round each edge, and a second goes back.
 *
 * A diamond is two pieces of volume v, one in the cell of each end, with the dual face of area A between them. Whatever
 * a step moves from piece to piece passes through that face, so Eqs. 7 and 13 are written here as fluxes through it.
 * They then hold v only as v / (A dt), a speed. The paper's dt is that of the whole mesh, so that damping grows as the
 * step shrinks. Here each diamond averages as at its own longest step, at which that speed is the fastest wave's.
 */
import { dot, mean, minus, scaled, shifted } from './algebra.js';
import { conservedOf, eulerFlux, pressureOf, stateOf, temperatureOf, velocityOf } from './gas.js';
import { type FaceStates, keptPositive } from './reconstruction.js';
import type { Conserved, Face, Fixed, Gas, State, StateGradient, Vector } from './types.js';
import { venkatakrishnanShare } from './venkatakrishnan.js';

/**
 * A smooth bound on the waves between two states. Adding to either its own flux over this speed leaves its density and
 * pressure positive, with room to spare for the state between them.
 * @kernel
 */
export function diamondSpeed(left: State, right: State, normal: Fixed<Vector>, gas: Fixed<Gas>): number {
  const across = dot(mean(velocityOf(left), velocityOf(right)), normal);
  const jump = minus(velocityOf(right), velocityOf(left));
  const temperature = 0.5 * (temperatureOf(left, gas) + temperatureOf(right, gas));
  return Math.sqrt(across ** 2 + 0.001 * temperature) + Math.sqrt(temperature + dot(jump, jump));
}

/**
 * A cell's linear state at `factor` times `offset` from its centre: Eqs. 6 and 12.
 * @kernel
 * @secondOrder
 */
export function stateAlong(
  centre: State,
  gradient: StateGradient,
  offset: Fixed<Vector>,
  factor: Fixed<number>,
): State {
  return keptPositive(
    centre.map((q, k) => q + factor * dot(gradient[k], offset)),
    centre,
  );
}

/**
 * The state after `time`, by the Euler equations in their non-conservative form: Eqs. 5 and 11.
 * @kernel
 */
export function stateAfter(
  state: Fixed<State>,
  gradient: Fixed<StateGradient>,
  time: Fixed<number>,
  { gamma }: Fixed<Gas>,
): State {
  const velocity = velocityOf(state);
  const last = state.length - 1;
  const divergence = velocity.reduce((sum, _, d) => sum + gradient[1 + d][d], 0);
  const forcing = [
    state[0] * divergence,
    ...scaled(1 / state[0], gradient[last]),
    gamma * pressureOf(state) * divergence,
  ];
  return keptPositive(
    state.map((q, k) => q - time * (dot(velocity, gradient[k]) + forcing[k])),
    state,
  );
}

export interface FirstStep {
  readonly diamond: State;
  /** Through a unit area of the dual face. */
  readonly flux: Conserved;
}

function firstStep(
  pieces: FaceStates,
  middle: FaceStates,
  speed: number,
  normal: Vector,
  gas: Gas,
): [Conserved, Conserved] {
  const [left, right] = [pieces.left, pieces.right].map((state) => conservedOf(state, gas));
  const [entering, leaving] = [middle.left, middle.right].map((state) => eulerFlux(state, normal, gas));
  return [
    shifted(mean(left, right), -0.5 / speed, minus(leaving, entering)),
    shifted(mean(entering, leaving), -0.5 * speed, minus(right, left)),
  ];
}

/** A diamond that would keep less than this share of its pieces' density or pressure takes their mean. */
const LEAST_IN_DIAMOND = 0.01;

/**
 * Eq. 7. By the divergence theorem, what leaves a piece through the diamond's own sides is the change that the vertex
 * cell's linear flow makes in it, less that flow's flux through the dual face. So `pieces` are the two cells' states
 * at their pieces' centroids at the end of the step, and `middle` their states at the edge's midpoint half-way through.
 * @kernel
 * @secondOrder
 */
export function toDiamond(
  pieces: FaceStates,
  middle: FaceStates,
  speed: number,
  normal: Fixed<Vector>,
  gas: Fixed<Gas>,
): FirstStep {
  const [content, flux] = firstStep(pieces, middle, speed, normal, gas);
  const plain = mean(pieces.left, pieces.right);
  const least = LEAST_IN_DIAMOND * plain[0];
  const state = stateOf([Math.max(content[0], least), ...content.slice(1)], gas);
  const margin = Math.min(content[0] - least, pressureOf(state) - LEAST_IN_DIAMOND * pressureOf(plain));
  return { diamond: state.map((q, k) => (margin > 0 ? q : plain[k])), flux };
}

/**
 * Venkatakrishnan's function (Eq. 19) on a diamond's gradient. The room is what the limited gradients of the edge's two
 * ends span along its length, which is twice the change that a linear field makes over half of it.
 * @kernel
 * @secondOrder
 */
export function limitedOnDiamond(
  gradient: StateGradient,
  left: StateGradient,
  right: StateGradient,
  halfEdge: Fixed<Vector>,
  thresholds: Fixed<State>,
): StateGradient {
  const square = dot(halfEdge, halfEdge);
  return gradient.map((own, k) => {
    const threshold = thresholds[k];
    const size = (slope: Vector): number => Math.sqrt(square * dot(slope, slope) + 0.01 * threshold);
    return scaled(venkatakrishnanShare(2 * size(mean(left[k], right[k])), size(own), threshold), own);
  });
}

/**
 * Eq. 13, as the mean flux of both steps. `pieces` are the diamond's states at its pieces' centroids at the start of
 * the second step, and `middle` is its state at the edge's midpoint half-way through.
 * @kernel
 * @secondOrder
 */
export function toVertices(
  firstFlux: Conserved,
  pieces: FaceStates,
  middle: State,
  speed: number,
  { normal, area }: Fixed<Face>,
  gas: Fixed<Gas>,
): Conserved {
  const slope = minus(conservedOf(pieces.right, gas), conservedOf(pieces.left, gas));
  return scaled(area, mean(firstFlux, shifted(eulerFlux(middle, normal, gas), 0.5 * speed, slope)));
}

/**
 * Both steps without gradients: the staggered Lax-Friedrichs scheme.
 * @kernel
 */
export function flatStaggeredFlux(
  ends: FaceStates,
  speed: number,
  { normal, area }: Fixed<Face>,
  gas: Fixed<Gas>,
): Conserved {
  const [content, flux] = firstStep(ends, ends, speed, normal, gas);
  return scaled(area, mean(flux, eulerFlux(stateOf(content, gas), normal, gas)));
}
