/**
 * The mesh's errors at a target lift. An error in the lift moves the angle instead, and so the other forces: to first
 * order each output J has the error of J - (dJ/dCL) CL at a fixed angle.
 */
import type { Output } from '../../post/forces.js';
import type { ByOutput, Cycle } from '../result.js';
import type { Slopes } from './next-angle.js';

const perLift = (output: Output, slopes: Slopes): number => (output === 'cl' ? 0 : slopes[output] / slopes.cl);

/** From those at a fixed angle. The lift keeps its own, and without that there is none. */
export function correctionsAtLift(corrections: ByOutput, slopes: Slopes): ByOutput {
  const { cl } = corrections;
  if (cl === undefined) return {};
  const entries = Object.entries(corrections) as [Output, number][];
  return Object.fromEntries(entries.map(([output, own]) => [output, own - perLift(output, slopes) * cl]));
}

/** Likewise for the adjoints' multipliers, which steer the next mesh. */
export function multipliersAtLift(
  multipliers: ReadonlyMap<Output, Float64Array>,
  slopes: Slopes,
): Map<Output, Float64Array> {
  const lift = multipliers.get('cl');
  return new Map(
    [...multipliers].map(([output, own]) => {
      const share = perLift(output, slopes);
      return [output, lift ? own.map((x, k) => x - share * lift[k]) : own];
    }),
  );
}

/** Every cycle meets the target, so the lift's trend shows only in what each would give at the last one's angle. */
export function cyclesAtLastAngle(cycles: readonly Cycle[], slopes: Slopes): Cycle[] {
  const last = cycles.at(-1)?.alpha ?? 0;
  return cycles.map((cycle) => ({
    ...cycle,
    forces: { ...cycle.forces, cl: cycle.forces.cl + slopes.cl * (last - (cycle.alpha ?? last)) },
  }));
}
