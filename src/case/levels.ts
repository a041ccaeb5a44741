import { coarsenedLevels } from '../adapt/coarsen/levels.js';
import type { ArrangedGraph } from '../volumes/arrange.js';
import { agglomeratedLevels, type GraphLevel, meshLevels } from '../volumes/levels.js';
import type { BoundCase } from './bind.js';

/** The coarse levels that `solver.multigrid` asks for. */
export function levelsOf({ setup, mesh, pairs, hierarchy }: BoundCase, graph: ArrangedGraph): GraphLevel[] {
  const { multigrid = 'none' } = setup.solver;
  if (multigrid === 'none') return [];
  if (multigrid === 'agglomeration') return agglomeratedLevels(graph);
  const meshes = multigrid === 'coarsening' ? coarsenedLevels(mesh, { pairs }) : (hierarchy?.levels(multigrid) ?? []);
  return meshLevels(graph, mesh, pairs, meshes);
}
