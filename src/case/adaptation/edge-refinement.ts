/** `adapt.method: staggered`: estimate, mark, subdivide and improve (Madrane and Vaillancourt, 2009, section 4). */
import { edgeErrors } from '../../adapt/edge-error.js';
import { reshape } from '../../adapt/remesh.js';
import { Hierarchy } from '../../adapt/subdivide/hierarchy.js';
import { adaptToJumps } from '../../adapt/subdivide/marks.js';
import { faceFinder } from '../../volumes/staggered/diamonds.js';
import type { StaggeredSteps } from '../../volumes/staggered/steps.js';
import type { Simulation } from '../simulation.js';
import type { AdaptSettings, Method, NextMesh } from './method.js';
import { namesOf } from './next-mesh.js';

/** An estimate below this is that of rounding, or of a flow that has not quite converged. */
const LEAST_ERROR = 1e-3;

function refined(from: Simulation, { threshold, maxNodes = Infinity }: AdaptSettings): NextMesh | string {
  const { flow, bound } = from;
  const errors = edgeErrors(flow, flow.convection as StaggeredSteps, bound.setup.reference.length);
  const largest = errors.reduce((most, error) => Math.max(most, error), 0);
  if (largest < LEAST_ERROR) return 'a uniform flow';
  // Improving a mesh changes its cells, so no history of splits outlasts a cycle.
  const hierarchy = Hierarchy.of(bound.mesh, bound.pairs);
  const { ends } = hierarchy.edges();
  const { rowOf } = flow.graph;
  const faceBetween = faceFinder(flow.graph);
  const jumps = new Float32Array(ends.length / 2).map(
    (_, edge) => errors[faceBetween(rowOf[ends[2 * edge]], rowOf[ends[2 * edge + 1]])] / largest,
  );
  const splittable = new Uint8Array(jumps.length).fill(1);
  const next = adaptToJumps(hierarchy, { jumps, splittable }, { threshold, maxNodes, nodes: maxNodes });
  if (!next) return `adapt.maxNodes (${maxNodes})`;
  return { mesh: reshape(next.mesh, namesOf(from, 'periodic')) };
}

export function refiningEdges(adapt: AdaptSettings, carry: Method['carry']): Method {
  return {
    nextNodes: (nodes) => ({ least: 1.15 * nodes, likely: 2 * nodes }),
    plan: (from) => () => refined(from, adapt),
    retry: (from) => refined(from, adapt),
    carry,
  };
}
