import { findInList } from '../../linear/lists.js';
import { cellVolumes } from '../../mesh/measure.js';
import type { Mesh } from '../../mesh/mesh.js';
import { shapeGradients } from '../../mesh/shape-gradients.js';
import type { ArrangedGraph } from '../arrange.js';

/**
 * Writes the weights of the Green-Gauss gradient on vertex cells: Madrane and Vaillancourt (2009), Eq. 14. On simplices
 * that sum is the mean of the cells' own gradients, and in this form it is exact for linear fields at the boundary too.
 */
export function greenGaussWeights(
  mesh: Mesh,
  { stencils, rowOf, sources }: ArrangedGraph,
  weights: Float64Array,
): void {
  const { dimension, cells } = mesh;
  const corners = dimension + 1;
  const volumes = cellVolumes(mesh);
  const around = new Float64Array(sources.length);
  for (let k = 0; k < cells.nodes.length; k++)
    around[sources[rowOf[cells.nodes[k]]]] += volumes[Math.floor(k / corners)];
  const slopes = new Float64Array(corners * dimension);
  weights.fill(0);
  for (let first = 0; first < cells.nodes.length; first += corners) {
    shapeGradients(mesh, cells.nodes, first, slopes);
    for (let own = 0; own < corners; own++) {
      const row = rowOf[cells.nodes[first + own]];
      for (let other = 0; other < corners; other++) {
        if (other === own) continue;
        const at = dimension * findInList(stencils, row, rowOf[cells.nodes[first + other]]);
        for (let d = 0; d < dimension; d++) weights[at + d] += slopes[other * dimension + d] / around[sources[row]];
      }
    }
  }
}
