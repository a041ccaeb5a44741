import type { Kernel } from '../kernels/backend.js';
import { valueKernel } from '../kernels/stages.js';
import type { Discretisation } from '../volumes/discretisation.js';
import { Side } from '../volumes/setting.js';
import type { StaggeredSteps } from '../volumes/staggered/steps.js';
import { ExplicitStage, stableStepOf } from './time/explicit-stage.js';
import type { Integrator, StepReport } from './time/integrator.js';

/**
 * Nessyahu and Tadmor's predictor and corrector, from the vertex cells to the diamonds and back (Madrane and
 * Vaillancourt, 2009, section 3.2). One step here is both of the paper's. Between steps, the residual is out of date.
 */
export class StaggeredMarch implements Integrator {
  readonly memory = [];
  notes: readonly number[] = [];
  readonly resume: Kernel;
  private readonly duration: Float64Array;
  private readonly stage: ExplicitStage;
  private readonly cross: Kernel;

  constructor(private readonly flow: Discretisation) {
    const steps = flow.convection as StaggeredSteps;
    const boundaryFluxes = flow.loops.boundaries.map((loop) =>
      loop.stage((sweep) => {
        const inside = steps.insideState(sweep, loop, new Side(sweep, flow.setting, loop.inside));
        sweep.store(flow.boundaryFlux, loop.own, flow.boundaries.flux(sweep, loop, inside, loop.face(sweep)).flux);
      }),
    );
    this.duration = steps.duration as Float64Array;
    this.stage = new ExplicitStage(flow, () => steps, true);
    // The vertex cells' slopes do not depend on the step's length, so they are found once, ahead of it.
    this.resume = valueKernel([
      ...flow.sensing.filter((stage) => !steps.toDiamonds.includes(stage)),
      ...boundaryFluxes,
    ]);
    this.cross = valueKernel([...steps.toDiamonds, ...flow.balance(steps)]);
  }

  stableStep(): number {
    return stableStepOf(this.flow);
  }

  step(length: number): StepReport | undefined {
    const { stage, duration } = this;
    stage.begin();
    duration[0] = length;
    this.cross();
    const succeeded = stage.advance(length);
    duration[0] = 0;
    this.resume();
    return succeeded ? { guarded: stage.guarded } : undefined;
  }
}
