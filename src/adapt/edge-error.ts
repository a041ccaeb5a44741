/** The staggered scheme's a posteriori estimate: Madrane and Vaillancourt (2009), section 4.1.1. */
import type { Discretisation } from '../volumes/discretisation.js';
import type { StaggeredSteps } from '../volumes/staggered/steps.js';

/** Eq. 24's a = 2 + 2 omega, with omega = 1/2. */
const LINEAR = 3;

/**
 * Each diamond's estimate of the error in density: Eq. 24, with that diamond's own terms of Eq. 25. Those are integrals
 * over its volume, in which the huge cells of a far field outweigh every shock. So their mean is integrated along the
 * edge instead, in units of `length`.
 */
export function edgeErrors(flow: Discretisation, steps: StaggeredSteps, length: number): Float64Array {
  const { dimension, faces, centres } = flow.graph;
  const { values, width } = flow.state;
  const diamondValues = steps.diamondStates.values;
  const root = 4 + 2 ** dimension;
  return steps.diamonds.sizes.map((size, edge) => {
    const [left, right] = [faces.left[edge], faces.right[edge]];
    let [lengthSquared, areaSquared] = [0, 0];
    for (let d = 0; d < dimension; d++) {
      lengthSquared += (centres[right * dimension + d] - centres[left * dimension + d]) ** 2;
      areaSquared += faces.areas[edge * dimension + d] ** 2;
    }
    const h = Math.sqrt(lengthSquared);
    const jump = Math.abs(values[right * width] - values[left * width]);
    const bulge = Math.abs(diamondValues[edge * width] - (values[left * width] + values[right * width]) / 2);
    // Each end's cell holds half of the diamond.
    const integral = ((h / length) * size * jump) / 8 + size * bulge + 6 * h * Math.sqrt(areaSquared) * jump;
    const q = (integral / size) * (h / length);
    return LINEAR * q + root * Math.sqrt(q);
  });
}
