import { type Backend, inSequence, type Kernel } from '../kernels/backend.js';
import { clearing } from '../kernels/vectors.js';
import type { Lists } from './lists.js';
import { SparseProduct } from './sparse-product.js';

/** A matrix of numbers by rows: `items` are the columns, in any order, and `weights` the entries. */
export interface SparseMatrix extends Lists {
  readonly weights: Float64Array;
}

/** The listed rows. Column j becomes column `placeOf[j]`, or is left out if that is negative. */
export function submatrix(
  { offsets, items, weights }: SparseMatrix,
  rows: Int32Array,
  placeOf: Int32Array,
): SparseMatrix {
  const starts = new Int32Array(rows.length + 1);
  const columns = new Int32Array(items.length);
  const entries = new Float64Array(items.length);
  let count = 0;
  rows.forEach((row, place) => {
    for (let k = offsets[row]; k < offsets[row + 1]; k++) {
      if (placeOf[items[k]] < 0) continue;
      columns[count] = placeOf[items[k]];
      entries[count++] = weights[k];
    }
    starts[place + 1] = count;
  });
  return { offsets: starts, items: columns.subarray(0, count), weights: entries.subarray(0, count) };
}

export function rowProduct({ offsets, items, weights }: SparseMatrix, row: number, vector: Float64Array): number {
  let sum = 0;
  for (let k = offsets[row]; k < offsets[row + 1]; k++) sum += weights[k] * vector[items[k]];
  return sum;
}

/** Prepares `output = operator input`, on vectors of the back end's. */
export type Operator = (input: Float64Array, output: Float64Array) => Kernel;

export function multiplying(backend: Backend, matrix: SparseMatrix, transpose = false): Operator {
  const product = new SparseProduct(backend, matrix, transpose);
  return (input, output) =>
    inSequence([clearing(backend, output), product.adding({ values: output, width: 1 }, { values: input, width: 1 })]);
}
