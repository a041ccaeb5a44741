/**
 * The shapes that point formulas take. A function tagged `@kernel` is translated to Wasm and C++ for two and three
 * dimensions, with its derivatives; the `@length` tags tell the translator how long each array is.
 *
 * Everything is scaled by the free stream's density and speed of sound, so that its pressure is 1 / gamma.
 */

/** An argument that derivatives are never taken by, such as geometry. */
export type Fixed<T> = T;

/** @length dimension */
export type Vector = readonly number[];

/** @length dimension */
export type Matrix = readonly Vector[];

/**
 * Density, the components of velocity, and pressure.
 * @length dimension + 2
 */
export type State = readonly number[];

/**
 * Mass, the components of momentum, and energy: per volume, or as a flux.
 * @length dimension + 2
 */
export type Conserved = readonly number[];

/**
 * The gradient of each variable of a `State`.
 * @length dimension + 2
 */
export type StateGradient = readonly Vector[];

export interface Face {
  /** The unit normal, from left to right, or out of the domain. */
  readonly normal: Vector;
  readonly area: number;
}

export interface Gas {
  readonly gamma: number;
}

/** The least speeds that an upwind flux gives to its waves, as fractions of the speed of sound. */
export interface WaveFloors {
  readonly acoustic: number;
  readonly convective: number;
}
