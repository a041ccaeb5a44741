/** Incomplete factors of a symmetric positive definite matrix, made fit to smooth with. */
import { allocateDoubles, type Backend, copyOfDoubles, inSequence } from '../kernels/backend.js';
import { evenRanges } from '../kernels/jobs.js';
import { combination, dotProducts } from '../kernels/vectors.js';
import { BlockMatrix } from './block-matrix.js';
import { identity } from './lists.js';
import { seamSchedule } from './schedule.js';
import type { Operator, SparseMatrix } from './sparse-matrix.js';

/** One level of fill saves a cycle or two on even meshes, and half of them in boundary layers. */
const FILL = 1;
/** Below this many rows, a thread's share costs less than handing it over. */
const LEAST_SHARE = 1024;
/**
 * Stretched and obtuse cells give positive entries off the diagonal, with which ILU can amplify errors. These shares
 * of them are moved to the diagonal in turn, until it does not. The last leaves an M-matrix above the given one, whose
 * ILU always converges.
 */
const LUMPED_SHARES = [0, 0.01, 0.03, 0.1, 0.3, 1];
const TRIAL_SMOOTHS = 8;

function load(factors: BlockMatrix, { offsets, items, weights }: SparseMatrix, lumped: number): void {
  factors.clear();
  for (let row = 0; row + 1 < offsets.length; row++) {
    let moved = 0;
    for (let k = offsets[row]; k < offsets[row + 1]; k++) {
      const share = lumped * Math.max(weights[k], 0);
      factors.blocks[factors.locate(row, items[k])] = weights[k] - share;
      moved += share;
    }
    factors.blocks[factors.locate(row, row)] += moved;
  }
}

/** Prepares a trial of whether smoothing lowers the energy of a rough error at every step. */
function dampingTrial(backend: Backend, count: number, multiply: Operator, solve: Operator): () => boolean {
  const [error, product, change] = [0, 1, 2].map(() => allocateDoubles(backend, count));
  const findProduct = multiply(error, product);
  const energyOf = dotProducts(backend, error, [product]);
  const smooth = inSequence([
    solve(product, change),
    combination(backend, error, [error, change], copyOfDoubles(backend, [1, -1])),
  ]);
  return () => {
    for (let k = 0; k < count; k++) error[k] = Math.sin(k * k + 1);
    for (let step = 0, before = Infinity; step <= TRIAL_SMOOTHS; step++) {
      if (step > 0) smooth();
      findProduct();
      const [energy] = energyOf();
      if (!(energy <= before)) return false;
      before = energy;
    }
    return true;
  };
}

/** Solves roughly, by ILU. Threads take consecutive rows, so the matrix should have a narrow band. */
export function incompleteSolving(backend: Backend, matrix: SparseMatrix, multiply: Operator): Operator {
  const count = matrix.offsets.length - 1;
  const ranges = evenRanges(backend, count, LEAST_SHARE);
  const partOf = new Int32Array(count);
  for (const [part, range] of ranges.entries()) partOf.fill(part, ...range);
  const factors = new BlockMatrix(
    backend,
    1,
    matrix,
    seamSchedule(matrix, partOf, ranges.length, identity(count)),
    FILL,
  );
  const { factor, solver } = factors.incompleteLu();
  const scales = allocateDoubles(backend, count).fill(1);
  const solve: Operator = (input, output) => solver(input, scales, output);
  const damps = dampingTrial(backend, count, multiply, solve);
  for (const lumped of LUMPED_SHARES) {
    load(factors, matrix, lumped);
    factor();
    if (damps()) break;
  }
  return solve;
}
