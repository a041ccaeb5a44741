/** The `polyhedra` block, and what a case may ask of a mesh of polygons or polyhedra. */
import * as z from 'zod';
import type { Mesh } from '../mesh/mesh.js';
import { onlyIf, refuseKey } from './refuse.js';
import type { FullCase } from './schema.js';

export function polyhedraBlock() {
  const weight = z.number().min(0);
  return z.strictObject({
    from: z.enum(['dual', 'cells']).default('dual'),
    passes: z.int().min(0).max(20).default(0),
    limit: z.number().positive().optional(),
    weights: z.strictObject({ skew: weight, aspect: weight, misalignment: weight, warp: weight }).optional(),
  });
}

/** Whether the case's mesh is to be made polyhedral, if it is not. */
export const asksForPolyhedra = ({ polyhedra, adapt }: Pick<FullCase, 'polyhedra' | 'adapt'>): boolean =>
  polyhedra !== undefined || adapt?.method === 'polyhedral';

/** The key and the value of a setting that would take a polyhedron's tiles for cells. */
export function needsOrdinaryCells({ scheme, solver, adapt }: FullCase): [key: string, value: string] | undefined {
  if (adapt && adapt.method !== 'polyhedral') return ['adapt.method', adapt.method];
  if (scheme.volumes === 'staggered') return ['scheme.volumes', scheme.volumes];
  return solver.multigrid === 'coarsening' ? ['solver.multigrid', solver.multigrid] : undefined;
}

/** Refuses what cannot go with polyhedra. `volumes` is the case's own word for them, if it has one. */
export function checkPolyhedralCase(setup: FullCase, volumes: unknown): void {
  const { polyhedra, adapt, generate, scheme } = setup;
  if (!asksForPolyhedra(setup)) return;
  if (generate?.method === 'cartesian')
    refuseKey(
      polyhedra ? 'polyhedra' : 'adapt.method',
      'cut cells are polygons already, with an adaptation of their own',
      'Remove it',
    );
  const [key, value] =
    needsOrdinaryCells(setup) ?? (volumes && scheme.volumes === 'vertex' ? ['scheme.volumes', 'vertex'] : []);
  if (key)
    refuseKey(
      key,
      `${value} does not work on polygons and polyhedra`,
      key === 'adapt.method' ? 'Use polyhedral' : 'Remove it',
    );
  if (adapt && setup.time)
    refuseKey('adapt.method', 'polyhedral applies only to steady flow', 'Remove "adapt", or "time"');
  if (adapt?.tolerance)
    refuseKey(
      'adapt.tolerance',
      'polyhedral adaptation has no error estimate',
      'Remove it, or use adapt.method goal without polyhedra',
    );
  for (const own of ['limit', 'weights'] as const)
    onlyIf(!!polyhedra?.passes, `polyhedra.${own}`, polyhedra?.[own], undefined, 'polyhedra.passes is at least 1');
}

/** The scheme on a mesh. Polyhedra are its volumes, wherever they came from. */
export function checkPolyhedra({ scheme, solver, output }: FullCase, mesh: Mesh): FullCase['scheme'] {
  if (!mesh.polyhedra) return scheme;
  if (solver.multigrid === 'coarsening')
    refuseKey('solver.multigrid', 'coarsening does not work on polygons and polyhedra', 'Use agglomeration');
  // Wall nodes move together if they are some cells apart, and it is tiles that would be counted.
  if (output.sensitivity)
    refuseKey('output.sensitivity', 'it does not work on polygons and polyhedra', 'Remove it, or use ordinary cells');
  return { ...scheme, volumes: 'cell' };
}
