/** The mesh from which an adaptive run in time sets out. */
import type { Hierarchy } from '../../adapt/subdivide/hierarchy.js';
import type { Following } from '../../adapt/transient/follow.js';
import { nodeCount } from '../../mesh/mesh.js';
import { firstHierarchy, halved } from '../adaptation/subdivision.js';
import type { BoundCase } from '../bind.js';
import { findsEveryRegion } from './initial.js';

/** A region of `initial` that falls between the volumes would flag nothing, so the mesh is halved until it is found. */
export function startingHierarchy(bound: BoundCase): Hierarchy {
  const { levels, maxNodes } = bound.setup.adapt as Following;
  let hierarchy = firstHierarchy(bound);
  const hasRoom = ({ mesh, depth }: Hierarchy): boolean =>
    depth < levels && nodeCount(mesh) * 2 ** mesh.dimension <= maxNodes;
  while (hasRoom(hierarchy) && !findsEveryRegion({ ...bound, mesh: hierarchy.mesh })) hierarchy = halved(hierarchy);
  return hierarchy;
}
