import type { Aggregates } from '../linear/aggregates.js';
import type { BlockMatrix, Preconditioner } from '../linear/block-matrix.js';
import { blockMultigrid } from '../linear/block-multigrid.js';
import type { Discretisation } from '../volumes/discretisation.js';

/** The ILU's levels of fill. They are cheap in 2D; in 3D even one doubles the memory. */
export function fillFor(dimension: number): number {
  return dimension === 2 ? 2 : 0;
}

/** Incomplete factors of a flow's matrix, after a correction from these coarse levels if there are any. */
export function factorsOf(
  { backend, graph }: Discretisation,
  groups: readonly Aggregates[],
  matrix: BlockMatrix,
): Preconditioner {
  return blockMultigrid(backend, matrix, graph, groups, fillFor(graph.dimension) / 2);
}
