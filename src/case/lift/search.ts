/** `flow.targetCl`: solving one mesh at angle after angle, until the lift is the one that was asked for. */
import type { State } from '../../physics/types.js';
import type { Outcome } from '../../solve/steady.js';
import type { Course } from '../checkpoint.js';
import type { FullCase } from '../schema.js';
import type { Session } from '../session.js';
import type { Simulation, Snapshot } from '../simulation.js';
import { shiftStream, takeLongSteps } from '../warm-start.js';
import { bestOf, nextAngle, type Slopes, slopesOf, type Trial } from './next-angle.js';

type Limits = Partial<FullCase['solver']>;

/** Where a search stands. A checkpoint keeps it. */
export interface LiftSearch {
  /** The angles so far on the present mesh. */
  readonly trials: readonly Trial[];
  /** The latest, which may be of an earlier mesh. */
  readonly slopes?: Slopes;
}

export interface Marched {
  /** It stands in for the one that the march began with, whose back end may be closed. */
  readonly simulation: Simulation;
  readonly outcome: Outcome;
  /** Whether the flow converged, but never with the target's lift. */
  readonly unreachable?: boolean;
}

const MOST_ANGLES = 30;
const STEEPEST = 90;
/** An angle after the first gets the time of this many Newton steps, or twice what the first took. */
const PATIENCE = 80;
const MOST_SETTLING = 8;

export const atAngle = (setup: FullCase, alpha: number): FullCase => ({ ...setup, flow: { ...setup.flow, alpha } });

/** Thin-airfoil theory's, below and above the speed of sound, until a secant is known. */
export function usualSlopes({ flow: { mach } }: FullCase): Slopes {
  const perRadian = (mach < 1 ? 2 * Math.PI : 4) / Math.max(0.5, Math.sqrt(Math.abs(1 - mach ** 2)));
  return { cl: (perRadian * Math.PI) / 180, cd: 0, cm: 0 };
}

/** A slight turn leaves the residual below its limit, so the lift is watched until it has stopped moving too. */
function settle(simulation: Simulation, target: number, tolerance: number): void {
  for (let round = 0; round < MOST_SETTLING; round++) {
    const { history, march } = simulation;
    const [before, now] = [history.at(-1 - march.stepper.pace) ?? history[0], history[history.length - 1]];
    const enough = Math.max(tolerance / 3, 0.01 * Math.abs(now.forces.cl - target));
    if (Math.abs(now.forces.cl - before.forces.cl) < enough) return;
    for (let step = 0; step < march.stepper.pace; step++) simulation.advance();
  }
}

interface Seed {
  readonly snapshot: Snapshot;
  readonly stream: State;
}

const seedOf = (simulation: Simulation): Seed => ({
  snapshot: simulation.snapshot(),
  stream: simulation.flow.problem.freeStream,
});

/** The same mesh at another angle. The history goes on, and the state comes from `seed`. */
async function turned(session: Session, from: Simulation, alpha: number, seed?: Seed): Promise<Simulation> {
  const { bound, history } = from;
  session.release(from.flow.backend);
  const to = await session.simulate(atAngle(bound.setup, alpha), bound.mesh, bound.hierarchy);
  const { snapshot, stream } = seed ?? seedOf(to);
  const [states, ...rest] = snapshot.arrays;
  const shifted = shiftStream(states.slice(), to.flow.state.width, stream, to.flow.problem.freeStream);
  to.restore({ ...snapshot, history, arrays: [shifted, ...rest] });
  if (seed) takeLongSteps(to);
  await session.timed('solve', () => {
    for (let step = 0; step < to.march.stepper.pace; step++) to.advance();
  });
  return to;
}

function reasonFor(trials: readonly Trial[], target: number): string {
  const best = bestOf(trials, target);
  const beside = trials.filter(({ alpha }) => Math.abs(alpha - (best?.alpha ?? 0)) < 0.5);
  const passed = beside.some(({ forces }) => forces && best && (forces.cl - target) * (best.forces.cl - target) < 0);
  const cause = passed
    ? 'There the lift jumps past it'
    : beside.some(({ forces }) => !forces)
      ? 'Beyond that the flow does not converge'
      : beside.length > 2
        ? 'There the lift curve turns back, as at a stall'
        : `The search ended after ${trials.length} angles`;
  return (
    `No angle was found that gives CL = ${target}; the nearest is ${best?.forces.cl.toFixed(5)}, at ` +
    `${best?.alpha.toFixed(2)}°. ${cause}. Ask for another lift, or start from another flow.alpha.`
  );
}

/** Marches to a steady state as `Session.march` does, and to the case's target lift if it has one. */
export async function marchToLift(
  session: Session,
  first: Simulation,
  limits: Limits = {},
  course?: Course,
): Promise<Marched> {
  const { setup } = first.bound;
  const target = setup.flow.targetCl;
  if (target === undefined) return { simulation: first, outcome: await session.march(first, limits, course) };
  const { residualDrop, maxIterations = 0 } = { ...setup.solver, ...limits };
  const tolerance = Math.min(1e-4, Math.max(1e-6, 10 ** (1 - residualDrop)));
  let { trials = [], slopes }: Partial<LiftSearch> = session.search ?? {};
  let simulation = first;
  let seed: Seed | undefined;
  // A search that is restarted has spent iterations on its earlier angles.
  let lastIteration = maxIterations + (trials.length > 0 ? first.march.iterations : 0);
  let allowance: number | undefined;
  const solve = async (): Promise<Outcome> => {
    const own = { residualDrop, maxIterations: lastIteration };
    const outcome = await session.march(simulation, own, course);
    if (outcome.status !== 'converged') return outcome;
    await session.timed('solve', () => settle(simulation, target, tolerance));
    return session.march(simulation, own, course);
  };
  const turnTo = async (alpha: number): Promise<void> => {
    const { iterations, stepper } = simulation.march;
    allowance ??= Math.min(maxIterations, Math.max(PATIENCE * stepper.pace, 2 * iterations));
    lastIteration = iterations + allowance;
    session.search = { trials, slopes };
    simulation = await turned(session, simulation, alpha, seed);
  };
  const end = (outcome: Outcome, unreachable?: boolean): Marched => {
    session.search = { trials: [], slopes };
    return { simulation, outcome, unreachable };
  };

  for (;;) {
    const outcome = await solve();
    const { alpha } = simulation.bound.setup.flow;
    const forces = outcome.status === 'converged' ? simulation.forces() : undefined;
    trials = [...trials.filter((own) => own.alpha !== alpha), { alpha, forces }];
    const best = bestOf(trials, target);
    if (!best) return end({ ...outcome, message: `At the first angle, ${alpha}°: ${outcome.message}` });
    slopes = slopesOf(trials, target, 20 * tolerance) ?? slopes;
    if (forces && Math.abs(forces.cl - target) <= tolerance) return end(outcome);
    if (best.alpha === alpha) seed = seedOf(simulation);
    const next = nextAngle(trials, target, (slopes ?? usualSlopes(setup)).cl);
    if (next !== undefined && Math.abs(next) <= STEEPEST && trials.length < MOST_ANGLES) await turnTo(next);
    else {
      // The files show the flow that came nearest.
      if (best.alpha !== alpha) await turnTo(best.alpha).then(solve);
      return end({ status: 'not-converged', message: reasonFor(trials, target) }, true);
    }
  }
}
