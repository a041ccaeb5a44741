import type { Kernel } from '../kernels/backend.js';
import type { Field } from '../kernels/items.js';
import { colourSchedule } from '../linear/schedule.js';
import type { Discretisation } from '../volumes/discretisation.js';
import { BackwardEuler } from './backward-euler.js';
import type { Stepper } from './stepper.js';

/** A step that multiplies its own equations' norm by more than this is taken back. */
const BLOW_UP = 10;
/** A first-order Jacobian overshoots the short waves of a second-order scheme, so each correction is shortened. */
const RELAXATION = 0.8;

/**
 * Backward Euler with a first-order Jacobian, relaxed by coloured Gauss-Seidel sweeps: Anderson (1994), Eqs. 32-38.
 * The CFL number ramps up to its ceiling.
 */
export class ImplicitGaussSeidel implements Stepper {
  readonly pace = 10;
  cfl: number;
  readonly memory: readonly Field[];
  private readonly equations: BackwardEuler;
  private readonly relax: Kernel;

  constructor(
    flow: Discretisation,
    public ceiling: number,
    private readonly sweeps: number,
  ) {
    const { graph } = flow;
    const schedule = colourSchedule(graph.neighbours, graph.partOf, graph.ranges.length, graph.band);
    this.equations = new BackwardEuler(
      flow,
      schedule,
      0,
      (matrix) => flow.halo.overlapping(matrix.gaussSeidel(sweeps, false), matrix.size),
      true,
    );
    this.relax = this.equations.system.precondition(this.equations.system.rightSide);
    this.memory = [this.equations.pace];
    this.cfl = Math.min(ceiling, 5);
  }

  step(): number {
    const { equations } = this;
    equations.begin(this.cfl);
    this.relax();
    if (equations.tryStep(RELAXATION) < BLOW_UP) this.cfl = Math.min(this.ceiling, 1.1 * this.cfl);
    else {
      equations.takeBack();
      this.cfl *= 0.25;
    }
    return this.sweeps;
  }
}
