/** Weights for the quality score, from the errors of flows on distorted meshes (Wright and Turnock 1999, section 3.3). */
import { inputError } from '../../errors.js';
import { type Distortion, KINDS } from './quality.js';

/** What distorting a mesh added to one cell's distortion, and to the size of its error (equation 1). */
export interface Sample {
  readonly distortion: Distortion;
  readonly error: number;
}

const SWEEPS = 2000;

/** The least-squares fit of error to distortion, with no weight below zero, scaled to add up to 1. */
export function calibrateWeights(samples: readonly Sample[]): Distortion {
  const sum = (term: (sample: Sample) => number): number => samples.reduce((total, sample) => total + term(sample), 0);
  const products = KINDS.map((a) => KINDS.map((b) => sum(({ distortion }) => distortion[a] * distortion[b])));
  const loads = KINDS.map((kind) => sum(({ distortion, error }) => distortion[kind] * error));
  const weights = KINDS.map(() => 0);
  // Gauss-Seidel sweeps over the normal equations, which stop each weight at zero.
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    products.forEach((row, k) => {
      const rest = row.reduce((left, product, j) => left - product * weights[j], loads[k]);
      if (row[k] > 0) weights[k] = Math.max(0, weights[k] + rest / row[k]);
    });
  }
  const total = weights.reduce((a, b) => a + b);
  if (!(total > 0 && Number.isFinite(total + sum(({ error }) => error))))
    throw inputError(
      'invalid-option',
      'samples',
      'their errors do not grow with any distortion',
      'Give finite errors from more distorted meshes',
    );
  const [skew, aspect, misalignment, warp] = weights.map((weight) => weight / total);
  return { skew, aspect, misalignment, warp };
}
