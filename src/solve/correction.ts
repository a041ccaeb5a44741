import type { Lane, Sweep } from '../kernels/sweep.js';
import { corrected } from '../physics/marching.js';
import { correctedScalar } from '../physics/turbulence/transport.js';
import type { Discretisation } from '../volumes/discretisation.js';

/** A volume's unknowns less `step` times their correction, kept physical, and the least share of it that any took. */
export function applyCorrection(
  sweep: Sweep,
  { problem, scalars }: Discretisation,
  from: readonly Lane[],
  correction: readonly Lane[],
  step: Lane | number,
): { values: Lane[]; share: Lane } {
  const size = problem.freeStream.length;
  const flow = sweep.apply(corrected, from.slice(0, size), correction.slice(0, size), step, problem.gas);
  let { share } = flow;
  const values = scalars.map(({ leeway }, k) => {
    const update = sweep.apply(correctedScalar, from[size + k], correction[size + k], step, share, leeway);
    share = update.share;
    return update.value;
  });
  return { values: [...flow.state, ...values], share };
}
