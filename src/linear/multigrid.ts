/** Linear multigrid for symmetric positive definite matrices, as in Brune, Knepley and Scott (2018), section 4.2. */
import { allocateDoubles, type Backend, copyOfDoubles, inSequence, type Kernel } from '../kernels/backend.js';
import { combination, copying } from '../kernels/vectors.js';
import { choleskySolver, choleskyWork } from './cholesky.js';
import { incompleteSolving } from './incomplete.js';
import { multiplying, type Operator, type SparseMatrix } from './sparse-matrix.js';
import { SparseProduct } from './sparse-product.js';

/** Before the coarse correction, and again after it. */
const SMOOTHS = 3;
/** A coarsest level that needs more multiplications than this to factor is only smoothed. */
const MOST_DIRECT_WORK = 2e9;

/** A coarser version of a system. Lists of these run from fine to coarse. */
export interface MatrixLevel {
  readonly matrix: SparseMatrix;
  /** From this level's unknowns to those of the level before it. */
  readonly prolongation: SparseMatrix;
}

function directSolving(matrix: SparseMatrix): Operator {
  const solve = choleskySolver(matrix);
  return (input, output) => () => {
    output.set(input);
    solve(output);
  };
}

/** One V-cycle from zero. `multiply` is the matrix's product, which the caller has anyway. */
export function vCycle(
  backend: Backend,
  matrix: SparseMatrix,
  multiply: Operator,
  [next, ...rest]: readonly MatrixLevel[],
): Operator {
  if (!next && choleskyWork(matrix) <= MOST_DIRECT_WORK) return directSolving(matrix);
  const vectorFor = ({ offsets }: SparseMatrix): Float64Array => allocateDoubles(backend, offsets.length - 1);
  const [rightSide, unknown, residual, change] = [matrix, matrix, matrix, matrix].map(vectorFor);
  const solveRoughly = incompleteSolving(backend, matrix, multiply);
  const findResidual = inSequence([
    multiply(unknown, residual),
    combination(backend, residual, [residual, rightSide], copyOfDoubles(backend, [-1, 1])),
  ]);
  const smooth = inSequence([
    findResidual,
    solveRoughly(residual, change),
    combination(backend, unknown, [unknown, change], copyOfDoubles(backend, [1, 1])),
  ]);
  const correction = ({ matrix: coarse, prolongation }: MatrixLevel): Kernel[] => {
    const [restricted, error] = [coarse, coarse].map(vectorFor);
    return [
      findResidual,
      multiplying(backend, prolongation, true)(residual, restricted),
      vCycle(backend, coarse, multiplying(backend, coarse), rest)(restricted, error),
      new SparseProduct(backend, prolongation).adding({ values: unknown, width: 1 }, { values: error, width: 1 }),
    ];
  };
  const cycle = inSequence([
    solveRoughly(rightSide, unknown),
    ...Array<Kernel>(SMOOTHS - 1).fill(smooth),
    ...(next ? correction(next) : []),
    ...Array<Kernel>(SMOOTHS).fill(smooth),
  ]);
  return (input, output) => inSequence([copying(backend, rightSide, input), cycle, copying(backend, output, unknown)]);
}
