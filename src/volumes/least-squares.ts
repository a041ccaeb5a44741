import { allocateDoubles, type Backend, copyOfIntegers } from '../kernels/backend.js';
import type { Stencil, Weights } from '../kernels/stages.js';
import { groupBy } from '../linear/lists.js';
import { composeRotations, inverseRotation } from '../mesh/periodic.js';
import type { ArrangedGraph } from './arrange.js';
import type { Offsets } from './bending.js';

/**
 * Added to the diagonal, relative to the trace. In a direction that the stencil does not span, as across a mesh one
 * cell thick, the gradient is then zero.
 */
const REGULARISATION = 1e-15;

/** Cholesky's factor of the symmetric matrix at `at`, left in its lower triangle. */
function factorise(m: Float64Array, at: number, n: number): void {
  let trace = Number.MIN_VALUE;
  for (let i = 0; i < n; i++) trace += m[at + i * n + i];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = m[at + i * n + j];
      for (let k = 0; k < j; k++) rest -= m[at + i * n + k] * m[at + j * n + k];
      m[at + i * n + j] = i === j ? Math.sqrt(Math.max(rest, REGULARISATION * trace)) : rest / m[at + j * n + j];
    }
  }
}

function solveInPlace(m: Float64Array, at: number, n: number, x: Float64Array, first: number): void {
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) x[first + i] -= m[at + i * n + k] * x[first + k];
    x[first + i] /= m[at + i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) x[first + i] -= m[at + k * n + i] * x[first + k];
    x[first + i] /= m[at + i * n + i];
  }
}

/**
 * Writes the weights that give the least-squares gradient. A volume and its images share one fit, so their gradients
 * must be summed.
 *
 * With `byShape`, a neighbour counts by one over its distance as measured in the stencil's own shape. The fit is then the
 * same however the mesh is stretched, which keeps the scheme stable along shocks and layers. Without, it counts by one
 * over its plain distance squared, which finds the gradient across a curved layer from straight offsets.
 */
export function leastSquaresWeights(
  graph: ArrangedGraph,
  offsetOf: Offsets,
  weights: Float64Array,
  byShape: boolean,
): void {
  const { dimension: n, sources, rotations } = graph;
  const { offsets, items } = graph.stencils;
  const rows = sources.length;
  const moments = new Float64Array(rows * n * n);
  const [offset, scaled, shape] = [new Float64Array(n), new Float64Array(n), new Float64Array(n * n)];
  for (let row = 0; row < rows; row++) {
    shape.fill(0);
    for (let k = offsets[row]; k < offsets[row + 1]; k++) {
      offsetOf(row, items[k], offset);
      for (let i = 0; i < n; i++) {
        weights[k * n + i] = offset[i];
        for (let j = 0; j <= i; j++) shape[i * n + j] += offset[i] * offset[j];
      }
    }
    factorise(shape, 0, n);
    for (let k = offsets[row]; k < offsets[row + 1]; k++) {
      for (let d = 0; d < n; d++) offset[d] = scaled[d] = weights[k * n + d];
      if (byShape) solveInPlace(shape, 0, n, scaled, 0);
      let square = 0;
      for (let d = 0; d < n; d++) square += offset[d] * scaled[d];
      const weight = 1 / (byShape ? Math.sqrt(square) : square);
      for (let i = 0; i < n; i++) {
        weights[k * n + i] *= weight;
        for (let j = 0; j < n; j++) moments[(row * n + i) * n + j] += weight * offset[i] * offset[j];
      }
    }
  }

  const momentOf = (row: number): Float64Array => moments.subarray(row * n * n, (row + 1) * n * n);
  const turned = (rotation: readonly number[], row: number): number[] =>
    composeRotations(rotation, composeRotations(momentOf(row), inverseRotation(rotation)));
  for (const [image, rotation] of rotations) {
    const total = momentOf(sources[image]);
    total.set(turned(inverseRotation(rotation), image).map((m, k) => m + total[k]));
  }
  for (const [image, rotation] of rotations) momentOf(image).set(turned(rotation, sources[image]));

  for (let row = 0; row < rows; row++) {
    factorise(moments, row * n * n, n);
    for (let k = offsets[row]; k < offsets[row + 1]; k++) solveInPlace(moments, row * n * n, n, weights, k * n);
  }
}

function transposedWeights(
  backend: Backend,
  { dimension, stencils: { offsets, items } }: ArrangedGraph,
  weights: Float64Array,
): Weights {
  const rows = offsets.length - 1;
  const rowOf = new Int32Array(items.length);
  for (let row = 0; row < rows; row++) rowOf.fill(row, offsets[row], offsets[row + 1]);
  // Each row's first entry is for its own gradient, which its value enters against every neighbour's.
  const entries = groupBy(rows, (emit) => {
    for (let row = 0; row < rows; row++) emit(row, ~row);
    for (let k = 0; k < items.length; k++) emit(items[k], k);
  });
  const turned = allocateDoubles(backend, entries.items.length * dimension);
  entries.items.forEach((k, place) => {
    for (let d = 0; k >= 0 && d < dimension; d++) {
      turned[place * dimension + d] = weights[k * dimension + d];
      turned[entries.offsets[rowOf[k]] * dimension + d] -= weights[k * dimension + d];
    }
  });
  const neighbours = entries.items.map((k) => (k < 0 ? ~k : rowOf[k]));
  return {
    offsets: copyOfIntegers(backend, entries.offsets),
    neighbours: copyOfIntegers(backend, neighbours),
    weights: turned,
  };
}

export function leastSquaresStencil(backend: Backend, graph: ArrangedGraph, offsetOf: Offsets): Stencil {
  const { offsets, items } = graph.stencils;
  const rows = graph.sources.length;
  const weights = allocateDoubles(backend, items.length * graph.dimension);
  leastSquaresWeights(graph, offsetOf, weights, true);
  return {
    dimension: graph.dimension,
    ranges: graph.ranges.map(([first, end], part) => [first, part === graph.ranges.length - 1 ? rows : end]),
    offsets: copyOfIntegers(backend, offsets),
    neighbours: copyOfIntegers(backend, items),
    weights,
    transposed: () => transposedWeights(backend, graph, weights),
  };
}
