import type { Field } from '../kernels/items.js';
import { Gmres } from '../linear/gmres.js';
import { seamSchedule } from '../linear/schedule.js';
import type { Discretisation } from '../volumes/discretisation.js';
import { BackwardEuler } from './backward-euler.js';
import type { Stepper } from './stepper.js';

export type PreconditionerChoice = 'ilu' | 'sgs';

/** Each step cuts its linear residual by this factor, in at most so many iterations. */
const LINEAR_TOLERANCE = 0.1;
const KRYLOV_VECTORS = 40;
/**
 * A step may multiply its own equations' norm by this much. A shock that moves by a few cells raises the norm although
 * it is on its way, and a line search that insists on a fall makes it crawl.
 */
const TOLERATED_RISE = 3;
const SHORTEST_STEP = 1 / 16;

/** The ILU's levels of fill. They are cheap in 2D; in 3D even one doubles the memory. */
export function fillFor(dimension: number): number {
  return dimension === 2 ? 2 : 0;
}

/** The factor on the CFL number after a step that was taken. */
function cflFactor(linearReduction: number, step: number, ratio: number): number {
  if (linearReduction > 0.5 || step < 1) return 0.5;
  return ratio < 0.5 ? 3 : ratio < 1 ? 1.5 : 0.8;
}

/**
 * Pseudo-transient Newton-Krylov. Products with the Jacobian are exact; the preconditioner comes from the first-order
 * scheme. The CFL number follows from how well each step solved its own equations.
 */
export class NewtonKrylov implements Stepper {
  readonly pace = 1;
  cfl: number;
  ceiling = 1e10;
  readonly memory: readonly Field[];
  private readonly equations: BackwardEuler;
  private readonly gmres: Gmres;

  constructor(flow: Discretisation, preconditioner: PreconditionerChoice = 'ilu') {
    const { graph } = flow;
    const schedule = seamSchedule(graph.neighbours, graph.partOf, graph.ranges.length, graph.band);
    this.equations =
      preconditioner === 'ilu'
        ? new BackwardEuler(flow, schedule, fillFor(graph.dimension), (matrix) => matrix.incompleteLu())
        : new BackwardEuler(flow, schedule, 0, (matrix) => matrix.gaussSeidel(2, true), true);
    this.gmres = new Gmres(flow.backend, this.equations.system, KRYLOV_VECTORS);
    this.memory = [this.equations.pace];
    // The time step of a thin wall cell is set by its height, and is very short for the flow along it.
    this.cfl = flow.diffusion ? 50 : 10;
  }

  step(): number {
    const { equations } = this;
    equations.begin(this.cfl);
    const { iterations, reduction } = this.gmres.solve(LINEAR_TOLERANCE);
    if (!(reduction < 0.9)) {
      this.cfl *= 0.2;
      return iterations;
    }
    for (let step = 1; step >= SHORTEST_STEP; step /= 2) {
      const ratio = equations.tryStep(step);
      if (!(ratio < TOLERATED_RISE)) continue;
      this.cfl = Math.min(this.ceiling, this.cfl * cflFactor(reduction, step, ratio));
      return iterations;
    }
    equations.takeBack();
    this.cfl *= 0.1;
    return iterations;
  }
}
