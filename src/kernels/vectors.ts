import { allocateDoubles, type Backend, copyOfDoubles, type Kernel } from './backend.js';
import { JOB_COMBINE, JOB_DOTS } from './codes.js';
import { evenRanges, prepareJob } from './jobs.js';

/** Below this many numbers, a thread's share costs less than handing it over. */
const LEAST_SHARE = 2048;

/** `target = sum of factors[j] * terms[j]`, with the factors as they are at each call. Only `terms[0]` may be `target`. */
export function combination(
  backend: Backend,
  target: Float64Array,
  terms: readonly Float64Array[],
  factors: Float64Array,
): Kernel {
  const ranges = evenRanges(backend, target.length, LEAST_SHARE);
  return prepareJob(backend, JOB_COMBINE, ranges, [target, factors, terms.length, ...terms]);
}

export function clearing(backend: Backend, target: Float64Array): Kernel {
  return combination(backend, target, [], target);
}

export function copying(backend: Backend, target: Float64Array, source: Float64Array): Kernel {
  return combination(backend, target, [source], copyOfDoubles(backend, [1]));
}

/** The dot products of `vector` with each of `others`. Every call returns the same array, filled anew. */
export function dotProducts(
  backend: Backend,
  vector: Float64Array,
  others: readonly Float64Array[],
): () => Float64Array {
  const ranges = evenRanges(backend, vector.length, LEAST_SHARE);
  const count = others.length;
  const shares = allocateDoubles(backend, ranges.length * count);
  const kernel = prepareJob(backend, JOB_DOTS, ranges, [vector, shares, count, ...others]);
  const sums = shares.subarray(0, count);
  return () => {
    kernel();
    for (let k = count; k < shares.length; k++) sums[k % count] += shares[k];
    return sums;
  };
}

export function normOf(backend: Backend, vector: Float64Array): () => number {
  const square = dotProducts(backend, vector, [vector]);
  return () => Math.sqrt(square()[0]);
}
