import type { Output } from '../../post/forces.js';
import type { ByOutput, Cycle } from '../result.js';
import type { AdaptSettings } from './next-mesh.js';

/** Each output's tolerance at these forces. */
export function tolerancesOf(
  { tolerance = {}, relativeTolerance = 0 }: AdaptSettings,
  forces: Cycle['forces'],
): Map<Output, number> {
  const entries = Object.entries(tolerance) as [Output, number][];
  return new Map(
    entries.map(([output, least]) => [output, Math.max(least, relativeTolerance * Math.abs(forces[output]))]),
  );
}

/** The adjoint's correction is exact only for small errors in smooth flow. */
const SAFETY = 1.5;
/** The share of the last cycle's error that the next is taken to keep at least, so that one lucky mesh cannot end a run. */
const MEMORY = 0.42;

/** The error that a cycle's own figures suggest: its correction, and what its change from the one before implies. */
function suggested(output: Output, cycle: Cycle, before: Cycle | undefined, order: number): number {
  const correction = SAFETY * Math.abs(cycle.correction?.[output] ?? 0);
  if (!before) return correction;
  // Richardson's estimate, but never less than the change itself.
  const ratio = Math.max(1.35, cycle.nodes / before.nodes) ** (order / 2);
  return Math.hypot(correction, Math.abs(cycle.forces[output] - before.forces[output]) * Math.max(1, 1 / (ratio - 1)));
}

/** The error bars of the last cycle, for the outputs that it has a correction for. */
export function errorBars(cycles: readonly Cycle[], order: number): ByOutput {
  const [last, before, earlier] = cycles.toReversed();
  const outputs = Object.keys(last.correction ?? {}) as Output[];
  return Object.fromEntries(
    outputs.map((output) => {
      const remembered = before
        ? MEMORY * Math.min(1, (1.6 * before.nodes) / last.nodes) * suggested(output, before, earlier, order)
        : 0;
      return [output, Math.max(suggested(output, last, before, order), remembered)];
    }),
  );
}
