import type { SparseMatrix } from './sparse-matrix.js';

/** A pivot that has lost all but this share of its diagonal entry is rounding error. */
const LEAST_PIVOT = 1e-13;

/** The first column of each row. Elimination fills nothing to the left of it. */
function envelopeOf({ offsets, items }: SparseMatrix): Int32Array {
  return Int32Array.from({ length: offsets.length - 1 }, (_, row) =>
    items.subarray(offsets[row], offsets[row + 1]).reduce((least, column) => Math.min(least, column), row),
  );
}

/** About how many multiplications `choleskySolver` needs for its factors. */
export function choleskyWork(matrix: SparseMatrix): number {
  return envelopeOf(matrix).reduce((sum, first, row) => sum + (row - first) ** 2 / 2, 0);
}

/**
 * Factors a small symmetric matrix with a narrow band as L Lᵀ, and gives the function that solves with it in place.
 * If the matrix is only semi-definite, the unknowns that it leaves open are set to zero.
 */
export function choleskySolver(matrix: SparseMatrix): (vector: Float64Array) => void {
  const { offsets, items, weights } = matrix;
  const first = envelopeOf(matrix);
  const count = first.length;
  // Entry (i, j) of L is at base[i] + j. Its diagonal is kept inverted.
  let size = 0;
  const base = first.map((column, row) => {
    size += row - column + 1;
    return size - 1 - row;
  });
  const factor = new Float64Array(size);
  for (let i = 0; i < count; i++) {
    const row = base[i];
    for (let k = offsets[i]; k < offsets[i + 1]; k++) if (items[k] <= i) factor[row + items[k]] = weights[k];
    for (let j = first[i]; j <= i; j++) {
      const other = base[j];
      let rest = factor[row + j];
      for (let k = Math.max(first[i], first[j]); k < j; k++) rest -= factor[row + k] * factor[other + k];
      if (j < i) factor[row + j] = rest * factor[other + j];
      else factor[row + i] = rest > LEAST_PIVOT * factor[row + i] ? 1 / Math.sqrt(rest) : 0;
    }
  }
  return (x) => {
    for (let i = 0; i < count; i++) {
      let rest = x[i];
      for (let j = first[i]; j < i; j++) rest -= factor[base[i] + j] * x[j];
      x[i] = rest * factor[base[i] + i];
    }
    for (let i = count - 1; i >= 0; i--) {
      x[i] *= factor[base[i] + i];
      for (let j = first[i]; j < i; j++) x[j] -= factor[base[i] + j] * x[i];
    }
  };
}
