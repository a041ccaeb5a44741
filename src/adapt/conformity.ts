import { type Mesh, nodeCount } from '../mesh/mesh.js';
import { assertMetric, type Metric } from './metric.js';
import { simplicesOf } from './simplices.js';
import { determinantAt, squaredLength, tensorWidth } from './tensor.js';

export interface Conformity {
  /** The least mean ratio of a cell: 1 if it is equilateral in the metric, and 0 if it is flat. */
  readonly minQuality: number;
  readonly minLength: number;
  readonly maxLength: number;
  /** The share of edges whose length is between 1/√2 and √2. */
  readonly unitFraction: number;
}

/**
 * How well a mesh follows a metric, by the measures of the Unstructured Grid Adaptation Working Group. An edge's length
 * is the logarithmic mean of its lengths in the metrics at its ends. A cell is measured in its corner metric of largest
 * determinant. Cells that are not simplices are cut into them.
 */
export function conformity(mesh: Mesh, metric: Metric): Conformity {
  assertMetric(mesh, metric);
  const { dimension, coordinates } = mesh;
  const width = tensorWidth(dimension);
  const { corners, volumes, neighbours } = simplicesOf(mesh);
  const squared = (node: number, a: number, b: number): number =>
    squaredLength(dimension, metric, width * node, coordinates, a, b);

  let [minLength, maxLength, unit] = [Infinity, 0, 0];
  for (let a = 0; a < nodeCount(mesh); a++) {
    for (let k = neighbours.offsets[a]; k < neighbours.offsets[a + 1]; k++) {
      const b = neighbours.items[k];
      if (b < a) continue;
      const first = Math.sqrt(squared(a, a, b));
      const second = Math.sqrt(squared(b, a, b));
      const length =
        Math.abs(first - second) < 1e-6 * first ? (first + second) / 2 : (first - second) / Math.log(first / second);
      minLength = Math.min(minLength, length);
      maxLength = Math.max(maxLength, length);
      if (length >= Math.SQRT1_2 && length <= Math.SQRT2) unit++;
    }
  }

  const [unitVolume, edges] = dimension === 2 ? [Math.sqrt(3) / 4, 3] : [Math.SQRT2 / 12, 6];
  let minQuality = Infinity;
  for (let s = 0; s < volumes.length; s++) {
    const first = s * (dimension + 1);
    let finest = 0;
    let largest = 0;
    for (let k = first; k <= first + dimension; k++) {
      const determinant = determinantAt(dimension, metric, width * corners[k]);
      if (determinant > largest) finest = corners[k];
      largest = Math.max(largest, determinant);
    }
    let sum = 0;
    for (let k = first; k <= first + dimension; k++)
      for (let j = first; j < k; j++) sum += squared(finest, corners[j], corners[k]);
    const size = (Math.max(0, volumes[s]) * Math.sqrt(largest)) / unitVolume;
    minQuality = Math.min(minQuality, (edges * size ** (2 / dimension)) / sum);
  }
  return { minQuality, minLength, maxLength, unitFraction: (2 * unit) / neighbours.items.length };
}
