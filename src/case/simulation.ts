import { inputError } from '../errors.js';
import type { Backend } from '../kernels/backend.js';
import type { Field } from '../kernels/items.js';
import { pickRows } from '../linear/lists.js';
import { type Forces, forcesOn, type Reference, windAxes } from '../post/forces.js';
import { ImplicitGaussSeidel } from '../solve/gauss-seidel.js';
import { Multistage, type MultistageSettings } from '../solve/multistage.js';
import { NewtonKrylov } from '../solve/newton.js';
import { type Outcome, SteadyMarch } from '../solve/steady.js';
import type { Stepper } from '../solve/stepper.js';
import { arrange } from '../volumes/arrange.js';
import { Discretisation } from '../volumes/discretisation.js';
import { medianDual } from '../volumes/median-dual.js';
import { primalCells } from '../volumes/primal-cells.js';
import type { FlowProblem } from '../volumes/problem.js';
import type { BoundCase } from './bind.js';
import { type Checkpoint, volumesKey } from './checkpoint.js';
import type { Iteration } from './result.js';
import type { FullCase } from './schema.js';

function stepperOf(flow: Discretisation, solver: Required<FullCase['solver']>): Stepper {
  if (solver.method === 'newton') return new NewtonKrylov(flow, solver.preconditioner);
  if (solver.method === 'implicit') return new ImplicitGaussSeidel(flow, solver.cfl, solver.sweeps);
  return new Multistage(flow, solver satisfies MultistageSettings);
}

/** One steady flow on one mesh, iteration by iteration. */
export class Simulation {
  readonly flow: Discretisation;
  readonly march: SteadyMarch;
  history: Iteration[] = [];

  constructor(
    readonly bound: BoundCase,
    problem: FlowProblem,
    backend: Backend,
  ) {
    const { setup, mesh, pairs } = bound;
    const graph = (setup.scheme.volumes === 'vertex' ? medianDual : primalCells)(mesh, pairs, setup.flow.axisymmetric);
    this.flow = new Discretisation(backend, arrange(graph, backend.threads), problem);
    const stepper = stepperOf(this.flow, setup.solver as Required<FullCase['solver']>);
    const hasVortex = problem.conditions.some((condition) => condition.type === 'stream' && condition.vortex);
    this.march = new SteadyMarch(this.flow, stepper, hasVortex ? () => this.updateVortex() : undefined);
    this.record(0);
  }

  forces(): Forces {
    const { flow, reference } = this.bound.setup;
    return forcesOn(this.flow, windAxes(this.bound.mesh.dimension, flow.alpha, flow.sideslip), reference as Reference);
  }

  advance(): Iteration {
    return this.record(this.march.advance());
  }

  outcome(): Outcome | undefined {
    const { residualDrop, maxIterations = 0 } = this.bound.setup.solver;
    return this.march.outcome(residualDrop, maxIterations);
  }

  checkpoint(): Checkpoint {
    const { cfl, ceiling } = this.march.stepper;
    return {
      ...this.keys(),
      history: this.history,
      controls: { cfl, ceiling, circulation: this.flow.boundaries.circulation[0] },
      arrays: this.kept().map(({ values, width }) => pickRows(values, width, this.flow.graph.rowOf)),
    };
  }

  /** Goes on from a checkpoint. If the flow or the solver has changed since, only its state is used, as a start. */
  restore(saved: Checkpoint, place: string): void {
    const { flow, march } = this;
    const { volumes, problem } = this.keys();
    if (saved.volumes !== volumes || saved.arrays[0].length !== flow.graph.rowOf.length * flow.state.width) {
      throw inputError(
        'invalid-file',
        place,
        'the checkpoint is for another mesh or kind of volume',
        'Run without --restart',
      );
    }
    const same = saved.problem === problem;
    this.kept()
      .slice(0, same ? undefined : 1)
      .forEach(({ values, width }, k) => {
        flow.graph.rowOf.forEach((row, item) => {
          for (let v = 0; v < width; v++) values[row * width + v] = saved.arrays[k][item * width + v];
        });
      });
    this.history = same ? [...saved.history] : [];
    if (same) {
      march.stepper.cfl = saved.controls.cfl;
      march.stepper.ceiling = saved.controls.ceiling;
      march.iterations = saved.history.length - 1;
      flow.boundaries.circulation[0] = saved.controls.circulation;
    }
    march.resume();
    if (!same) this.record(0);
  }

  private kept(): Field[] {
    return [this.flow.state, ...this.march.stepper.memory];
  }

  private keys(): Pick<Checkpoint, 'volumes' | 'problem'> {
    const { flow, boundaries, scheme, solver, reference } = this.bound.setup;
    const method = { ...solver, residualDrop: undefined, maxIterations: undefined };
    return {
      volumes: volumesKey(this.bound.mesh, scheme.volumes),
      problem: JSON.stringify([flow, boundaries, scheme, method, reference]),
    };
  }

  /** Kutta and Joukowski: lift is density times speed times circulation. It lags the state by one iteration. */
  private updateVortex(): void {
    const { flow, reference } = this.bound.setup;
    const circulation = 0.5 * flow.mach * this.forces().cl * (reference.area as number);
    if (Number.isFinite(circulation)) this.flow.boundaries.circulation[0] = circulation;
    this.flow.evaluate();
  }

  private record(linearIterations: number): Iteration {
    const { iterations, drop, stepper } = this.march;
    const row = {
      iteration: iterations,
      residualDrop: drop,
      forces: this.forces(),
      cfl: stepper.cfl,
      linearIterations,
    };
    this.history.push(row);
    return row;
  }
}
