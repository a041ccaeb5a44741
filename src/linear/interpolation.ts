import type { Lists } from './lists.js';

/** For each point of a finer level, the points of a coarser one that its value comes from. Its weights sum to 1. */
export interface Interpolation extends Lists {
  readonly weights: Float64Array;
}
