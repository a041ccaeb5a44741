/** Where to look next for the angle that gives a lift. Angles are degrees. */
import type { Forces, Output } from '../../post/forces.js';

/** An angle at which the flow was solved. It has no forces if it did not converge. */
export interface Trial {
  readonly alpha: number;
  readonly forces?: Forces;
}

export type Solved = Required<Trial>;

/** Each force's change per degree. */
export type Slopes = Readonly<Record<Output, number>>;

const LONGEST_STEP = 4;
/** The top of a lift curve, or the edge of steady flow, is looked for to within this. */
const RESOLUTION = 0.3;
/** A lift that passes its target within this has jumped. */
const JUMP = 1e-7;

export const solvedOf = (trials: readonly Trial[]): Solved[] => trials.filter((own): own is Solved => !!own.forces);

export function bestOf(trials: readonly Trial[], target: number): Solved | undefined {
  return solvedOf(trials).sort((a, b) => Math.abs(a.forces.cl - target) - Math.abs(b.forces.cl - target))[0];
}

/** The secant from the best trial to the nearest one whose lift differs by more than `noise`. */
export function slopesOf(trials: readonly Trial[], target: number, noise: number): Slopes | undefined {
  const best = bestOf(trials, target);
  if (!best) return undefined;
  const [other] = solvedOf(trials)
    .filter(({ alpha, forces }) => alpha !== best.alpha && Math.abs(forces.cl - best.forces.cl) > noise)
    .sort((a, b) => Math.abs(a.alpha - best.alpha) - Math.abs(b.alpha - best.alpha));
  if (!other) return undefined;
  const slope = (name: Output): number => (other.forces[name] - best.forces[name]) / (other.alpha - best.alpha);
  return { cl: slope('cl'), cd: slope('cd'), cm: slope('cm') };
}

/**
 * A secant step from the best trial, kept between its neighbours. Where the lift has turned back, or the flow failed,
 * the gaps beside the best trial are halved. Gives nothing once they are too narrow to hide the target.
 */
export function nextAngle(trials: readonly Trial[], target: number, slope: number): number | undefined {
  const best = bestOf(trials, target) as Solved;
  const miss = target - best.forces.cl;
  const step = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, miss / slope));
  const gapTo = ({ alpha }: Trial): number => Math.abs(alpha - best.alpha);
  const middle = ({ alpha }: Trial): number => (alpha + best.alpha) / 2;
  const [below, above] = [-1, 1].map((side): Trial | undefined =>
    trials
      .filter(({ alpha }) => side * (alpha - best.alpha) > 0)
      .sort((a, b) => gapTo(a) - gapTo(b))
      .at(0),
  );
  const beyond = [below, above].find((own) => own?.forces && (target - own.forces.cl) * miss < 0);
  if (beyond) {
    const share = step / (beyond.alpha - best.alpha);
    if (gapTo(beyond) < JUMP) return undefined;
    return share > 0 && share < 1 ? best.alpha + step : middle(beyond);
  }
  const ahead = step > 0 ? above : below;
  if (!ahead) return best.alpha + step;
  if (!ahead.forces) {
    if (gapTo(ahead) > 2 * Math.abs(step)) return best.alpha + step;
    return gapTo(ahead) > RESOLUTION ? middle(ahead) : undefined;
  }
  if (!below || !above) return best.alpha - step;
  const wider = gapTo(below) > gapTo(above) ? below : above;
  return gapTo(wider) > RESOLUTION ? middle(wider) : undefined;
}
