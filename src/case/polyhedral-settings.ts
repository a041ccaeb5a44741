/** What a case may ask of a mesh of polygons or polyhedra. */
import type { Mesh } from '../mesh/mesh.js';
import { refuseKey } from './refuse.js';
import type { FullCase } from './schema.js';

/** These would take a polyhedron's tiles for cells. */
const ON_ORDINARY_CELLS = ['goal', 'hessian', 'gradient', 'difference', 'uniform', 'subdivide'];

/** Refuses what works on ordinary cells alone, and gives the scheme, whose volumes are the polyhedra. */
export function checkPolyhedra({ scheme, solver, adapt }: FullCase, mesh: Mesh): FullCase['scheme'] {
  if (!mesh.polyhedra) return scheme;
  const cause = (what: string): string => `${what} does not work on ${mesh.dimension === 2 ? 'polygons' : 'polyhedra'}`;
  if (solver.multigrid === 'coarsening') refuseKey('solver.multigrid', cause('coarsening'), 'Use agglomeration');
  if (adapt && !mesh.tree && ON_ORDINARY_CELLS.includes(adapt.method))
    refuseKey('adapt.method', cause(adapt.method), 'Choose a method that does, or a mesh of ordinary cells');
  return { ...scheme, volumes: 'cell' };
}
