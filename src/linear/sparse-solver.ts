import { allocateDoubles, type Backend, copyOfDoubles, inSequence, type Kernel } from '../kernels/backend.js';
import { combination, normOf } from '../kernels/vectors.js';
import { Gmres } from './gmres.js';
import { incompleteSolving } from './incomplete.js';
import { type MatrixLevel, vCycle } from './multigrid.js';
import { multiplying, type SparseMatrix } from './sparse-matrix.js';

const RESTART = 30;
/** Classical Gram-Schmidt loses orthogonality as the square of the reduction, so one pass goes no further than this. */
const PASS_REDUCTION = 1e-6;
/** A residual that rounding holds above this leaves too few digits to be called a solution. */
const HIGHEST_FLOOR = 1e-6;

/**
 * Solves a symmetric positive definite system by restarted GMRES, down to the last digits. Each pass corrects the
 * solution from its true residual, so neither the preconditioner's single precision nor GMRES's estimate limits it.
 */
export class SparseSolver {
  /** The residual's norm over the right side's, after each iteration: true at the end of a pass, else estimated. */
  readonly history: number[] = [];
  /** The same for the present solution, and always true. */
  reduction: number;
  /** The right side is divided by this power of two, so that no square of it overflows or vanishes. */
  private readonly scale: number;
  private readonly unknown: Float64Array;
  private readonly gmres: Gmres;
  private readonly update: Kernel;
  private readonly residualNorm: () => number;
  private readonly rightNorm: number;

  /** The preconditioner is a V-cycle over `levels`, which may be an empty list; without them, it is ILU. */
  constructor(
    backend: Backend,
    private readonly matrix: SparseMatrix,
    rightSide: Float64Array,
    levels?: readonly MatrixLevel[],
  ) {
    const largest = rightSide.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    this.scale = largest === 0 ? 1 : 2 ** Math.floor(Math.log2(largest));
    const scaled = rightSide.map((x) => x / this.scale);
    const [given, residual] = [scaled, scaled].map((values) => copyOfDoubles(backend, values));
    const [unknown, change, product] = [0, 1, 2].map(() => allocateDoubles(backend, rightSide.length));
    const multiply = multiplying(backend, matrix);
    const precondition = levels
      ? vCycle(backend, matrix, multiply, levels)
      : incompleteSolving(backend, matrix, multiply);
    const system = {
      rightSide: residual,
      unknown: change,
      product,
      multiply: multiply(change, product),
      precondition: (input: Float64Array) => precondition(input, change),
    };
    this.unknown = unknown;
    this.gmres = new Gmres(backend, system, RESTART, true);
    this.update = inSequence([
      combination(backend, unknown, [unknown, change], copyOfDoubles(backend, [1, 1])),
      multiply(unknown, product),
      combination(backend, residual, [given, product], copyOfDoubles(backend, [1, -1])),
    ]);
    this.residualNorm = normOf(backend, residual);
    this.rightNorm = this.residualNorm();
    this.reduction = largest === 0 ? 0 : this.rightNorm / this.rightNorm;
  }

  /** One pass of GMRES towards the reduction `target`, of at most `limit` iterations. */
  advance(target: number, limit: number): void {
    const { history, reduction: before } = this;
    const aim = Math.max(target / before, PASS_REDUCTION);
    this.gmres.solve(aim, Math.min(limit, RESTART), (estimate) => history.push(before * estimate));
    this.update();
    this.reduction = this.residualNorm() / this.rightNorm;
    history[history.length - 1] = this.reduction;
  }

  /** Whether the residual is no more than rounding leaves: that of one last digit in every term of the product. */
  isAtRounding(): boolean {
    return this.reduction <= HIGHEST_FLOOR && this.reduction <= this.roundingFloor();
  }

  private roundingFloor(): number {
    const { offsets, items, weights } = this.matrix;
    let squares = 0;
    for (let row = 0; row + 1 < offsets.length; row++) {
      let sum = 0;
      for (let k = offsets[row]; k < offsets[row + 1]; k++) sum += Math.abs(weights[k] * this.unknown[items[k]]);
      squares += sum ** 2;
    }
    return (Number.EPSILON * Math.sqrt(squares)) / this.rightNorm;
  }

  solution(): Float64Array {
    return this.unknown.map((x) => x * this.scale);
  }
}
