import { allocateDoubles, type Backend, inSequence, type Kernel } from '../kernels/backend.js';
import { combination, copying, dotProducts } from '../kernels/vectors.js';
import { type Halo, WHOLE } from './halo.js';

/** `A x = b`, with a preconditioner M. All vectors belong to the back end. */
export interface LinearSystem {
  readonly rightSide: Float64Array;
  /** What `multiply` reads, and where the solution is left. */
  readonly unknown: Float64Array;
  /** What `multiply` writes. */
  readonly product: Float64Array;
  readonly multiply: Kernel;
  /** If the system is split among ranks. The right side and the product must then be zero on the ghosts. */
  readonly halo?: Halo;
  /** Prepares `unknown = M⁻¹ input`. */
  precondition(input: Float64Array): Kernel;
}

export interface LinearResult {
  readonly iterations: number;
  /** The residual's norm over the right side's. It is NaN if the arithmetic broke down. */
  readonly reduction: number;
}

/** The kernels that work with basis vectors 0 to j. */
interface Step {
  readonly precondition: Kernel;
  readonly project: () => Float64Array;
  readonly sum: Kernel;
  /** Makes basis vector j + 1. */
  extend?: Kernel;
}

/**
 * GMRES (Saad and Schultz, 1986) with right preconditioning. Classical Gram-Schmidt needs only two passes over the
 * basis per step and one sum over the ranks, and is accurate enough for the loose tolerances of an inexact Newton method. Basis vectors are
 * allocated when first needed, so easy systems use little memory.
 *
 * A preconditioner in single precision is not quite linear, which spoils tight tolerances. The `flexible` form (Saad,
 * 1993) is immune to that, for twice the memory.
 */
export class Gmres {
  private readonly basis: Float64Array[];
  /** If flexible, each basis vector as the preconditioner left it. */
  private readonly directions: Float64Array[] = [];
  private readonly steps: Step[] = [];
  private readonly factors: Float64Array;
  /** The Hessenberg matrix by column, made triangular by Givens rotations as it grows. */
  private readonly columns: Float64Array[];
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;
  private readonly reduced: Float64Array;
  private readonly halo: Halo;
  private readonly rightNorm: () => number;
  private readonly start: Kernel;
  private readonly finish: Kernel;

  constructor(
    private readonly backend: Backend,
    private readonly system: LinearSystem,
    private readonly maxIterations: number,
    private readonly flexible = false,
  ) {
    const list = (): Float64Array => new Float64Array(maxIterations + 1);
    this.basis = [allocateDoubles(backend, system.rightSide.length)];
    this.factors = allocateDoubles(backend, maxIterations + 2);
    this.columns = Array.from({ length: maxIterations }, list);
    [this.cosines, this.sines, this.reduced] = [list(), list(), list()];
    this.halo = system.halo ?? WHOLE;
    this.rightNorm = this.halo.normOf(backend, system.rightSide);
    this.start = combination(backend, this.basis[0], [system.rightSide], this.factors);
    this.finish = flexible ? copying(backend, system.unknown, system.product) : system.precondition(system.product);
  }

  /** `onStep` is told the estimated reduction after each iteration. */
  solve(tolerance: number, limit = this.maxIterations, onStep?: (reduction: number) => void): LinearResult {
    const { factors, columns, reduced } = this;
    const norm = this.rightNorm();
    factors[0] = norm > 0 ? 1 / norm : 0;
    this.start();
    reduced[0] = 1;
    let count = 0;
    for (let done = false; !done; count++) {
      const step = this.step(count);
      step.precondition();
      this.system.multiply();
      const products = this.halo.ranks.sum(step.project());
      // The new vector's length follows from Pythagoras, which saves a pass.
      let remainder = products[count + 1];
      for (let k = 0; k <= count; k++) remainder -= products[k] ** 2;
      const length = Math.sqrt(Math.max(remainder, 1e-14 * products[count + 1]));
      columns[count].set(products);
      this.rotate(count, length);
      onStep?.(Math.abs(reduced[count + 1]));
      done = !(Math.abs(reduced[count + 1]) > tolerance) || count + 1 === limit;
      if (done) continue;
      factors[0] = 1 / length;
      for (let k = 0; k <= count; k++) factors[k + 1] = -products[k] / length;
      step.extend ??= this.extension();
      step.extend();
    }

    for (let row = count - 1; row >= 0; row--) {
      let rest = norm * reduced[row];
      for (let k = row + 1; k < count; k++) rest -= columns[k][row] * factors[k];
      factors[row] = norm > 0 ? rest / columns[row][row] : 0;
    }
    this.steps[count - 1].sum();
    this.finish();
    return { iterations: count, reduction: norm === 0 ? 0 : Math.abs(reduced[count]) };
  }

  private rotate(j: number, below: number): void {
    const { cosines, sines, reduced } = this;
    const column = this.columns[j];
    for (let k = 0; k < j; k++) {
      const upper = cosines[k] * column[k] + sines[k] * column[k + 1];
      column[k + 1] = cosines[k] * column[k + 1] - sines[k] * column[k];
      column[k] = upper;
    }
    const radius = Math.hypot(column[j], below);
    cosines[j] = column[j] / radius;
    sines[j] = below / radius;
    column[j] = radius;
    reduced[j + 1] = -sines[j] * reduced[j];
    reduced[j] *= cosines[j];
  }

  private step(j: number): Step {
    if (this.steps[j]) return this.steps[j];
    const { backend, system, basis, directions, flexible } = this;
    if (flexible) directions.push(allocateDoubles(backend, system.unknown.length));
    const keep = flexible ? [copying(backend, directions[j], system.unknown)] : [];
    this.steps[j] = {
      precondition: inSequence([system.precondition(basis[j]), ...keep]),
      project: dotProducts(backend, system.product, [...basis, system.product]),
      sum: combination(backend, system.product, [...(flexible ? directions : basis)], this.factors),
    };
    return this.steps[j];
  }

  private extension(): Kernel {
    const { backend, system, basis } = this;
    const terms = [system.product, ...basis];
    basis.push(allocateDoubles(backend, system.product.length));
    return combination(backend, basis[basis.length - 1], terms, this.factors);
  }
}
