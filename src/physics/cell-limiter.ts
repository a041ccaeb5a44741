/**
 * De Zeeuw and Powell's (1993) limiter, Eq. 7: one share of the gradient for all of a volume's variables, which keeps
 * their values at its corners within those of its neighbours. It has kinks, so derivatives take it as a constant.
 */
import { dot, scaled } from './algebra.js';
import type { Fixed, State, StateGradient, Vector } from './types.js';

export interface StateRange {
  readonly least: State;
  readonly most: State;
}

/**
 * @kernel
 * @secondOrder
 */
export function widenedRange({ least, most }: Fixed<StateRange>, other: Fixed<State>): StateRange {
  return { least: least.map((q, k) => Math.min(q, other[k])), most: most.map((q, k) => Math.max(q, other[k])) };
}

/**
 * `share`, or less if the corner at `offset` needs that. Each variable may pass its range by its `slack`, which keeps
 * uniform flow from 0 / 0.
 * @kernel
 * @secondOrder
 */
export function cornerShare(
  share: Fixed<number>,
  own: Fixed<State>,
  { least, most }: Fixed<StateRange>,
  gradient: Fixed<StateGradient>,
  offset: Fixed<Vector>,
  slack: Fixed<State>,
): number {
  return own.reduce((smallest, q, k) => {
    const change = dot(gradient[k], offset);
    const room = (change > 0 ? most[k] - q : q - least[k]) + slack[k];
    return Math.min(smallest, room / Math.max(room, Math.abs(change)));
  }, share);
}

/**
 * The present share, unless one has been frozen. A volume that has none frozen has a negative number there.
 * @kernel
 * @secondOrder
 */
export function shareInForce(present: Fixed<number>, frozen: Fixed<number>): number {
  return frozen < 0 ? present : frozen;
}

/**
 * Eq. 6.
 * @kernel
 * @secondOrder
 */
export function sharedGradient(gradient: StateGradient, share: Fixed<number>): StateGradient {
  return gradient.map((g) => scaled(share, g));
}

/**
 * Speares and Berzins (1997), Eq. 13, for one corner: each variable's gradient, cut back as far as keeps that variable
 * there within its own range.
 * @kernel
 * @secondOrder
 */
export function withinRangeAt(
  gradient: Fixed<StateGradient>,
  own: Fixed<State>,
  { least, most }: Fixed<StateRange>,
  offset: Fixed<Vector>,
): StateGradient {
  return gradient.map((g, k) => {
    const change = dot(g, offset);
    const room = change > 0 ? most[k] - own[k] : own[k] - least[k];
    return scaled(room / Math.max(room, Math.abs(change), 1e-100), g);
  });
}
