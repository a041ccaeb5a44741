import type { Aggregates } from '../linear/aggregates.js';
import type { Discretisation } from '../volumes/discretisation.js';
import { Multistage } from './multistage.js';
import { NewtonKrylov, type PreconditionerChoice } from './newton.js';

/** The explicit steps that follow a Newton step which did poorly, or had to be cut short somewhere. */
const EXPLICIT_STEPS = 20;

/**
 * Newton's method for strong shocks. Ahead of such a shock the pressure is a small difference of large energies, and a
 * linearised step that moves the shock drains it. Explicit steps, which conserve energy, move the shock instead, for as long
 * as it is on its way.
 */
export class AssistedNewton extends NewtonKrylov {
  private readonly explicit: Multistage;

  constructor(
    private readonly flow: Discretisation,
    ...choices: [preconditioner?: PreconditionerChoice, groups?: readonly Aggregates[]]
  ) {
    super(flow, ...choices);
    this.explicit = new Multistage(flow, { stages: 5, cfl: 1, residualAveraging: 0, enthalpyDamping: 0 });
  }

  override step(): number {
    const { cfl } = this;
    const linearIterations = super.step();
    if (this.cfl < cfl || this.wasCutShort) for (let k = 0; k < EXPLICIT_STEPS; k++) this.explicit.step();
    return linearIterations;
  }

  /** The memory is each volume's CFL number, and the share of its last correction that it took. */
  private get wasCutShort(): boolean {
    return this.flow.loops.vector(this.memory[0]).some((share, k) => k % 2 === 1 && share < 1);
  }
}
