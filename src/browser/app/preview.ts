import { plainMesh } from '../../case/frames.js';
import { cellVolumes } from '../../mesh/measure.js';
import { cornersOf, type Field, type Mesh, nodeCount } from '../../mesh/mesh.js';
import type { Frame } from '../../post/frame.js';

/** The mean logarithm of the size of the cells about each node of a 2D mesh. */
function cellSizes(mesh: Mesh): Field {
  const [sums, counts] = [0, 1].map(() => new Float64Array(nodeCount(mesh)));
  cellVolumes(mesh).forEach((area, cell) => {
    for (const node of cornersOf(mesh.cells, cell)) {
      sums[node] += Math.log10(area) / 2;
      counts[node]++;
    }
  });
  const values = sums.map((sum, node) => sum / counts[node]);
  return { name: 'Cell size, log₁₀', location: 'node', components: 1, values };
}

/** A mesh with no flow on it yet. `types` are those of its boundaries. */
export function previewOf(mesh: Mesh, types: readonly string[] = []): Frame {
  return {
    mesh: plainMesh(mesh),
    fields: mesh.dimension === 2 ? [cellSizes(mesh)] : [],
    walls: types.flatMap((type, boundary) => (type === 'wall' ? [boundary] : [])),
  };
}
