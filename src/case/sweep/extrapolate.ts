/** Predicts the numbers of a sweep's next point from those of the points before it. */

/** A term is kept while it is below this share of the one before. Behind a moving shock, that soon ends. */
const SHRINKING = 0.6;

/**
 * The weights on `samples`, nearest first, that give the value at 0 of Newton's polynomial through them. `places` are
 * their distinct positions along a line. Terms are added only for as long as they shrink, in the norm of the samples.
 */
export function extrapolationWeights(places: readonly number[], samples: readonly Float64Array[]): number[] {
  const lagrange = (count: number): number[] =>
    places.map((own, k) =>
      k < count ? places.slice(0, count).reduce((w, other, j) => (j === k ? w : (w * other) / (other - own)), 1) : 0,
    );
  let weights = lagrange(1);
  let lastTerm = Number.POSITIVE_INFINITY;
  for (let count = 2; count <= places.length; count++) {
    const finer = lagrange(count);
    const changes = finer.map((w, k) => w - weights[k]);
    const term = combine(changes, samples).reduce((sum, x) => sum + Math.abs(x), 0);
    if (!(term < SHRINKING * lastTerm)) break;
    [weights, lastTerm] = [finer, term];
  }
  return weights;
}

export function combine(weights: readonly number[], samples: readonly ArrayLike<number>[]): Float64Array {
  const sum = new Float64Array(samples[0].length);
  weights.forEach((weight, k) => {
    const sample = samples[k];
    if (weight !== 0) for (let j = 0; j < sum.length; j++) sum[j] += weight * sample[j];
  });
  return sum;
}
