import { describePoint } from '../errors.js';
import { pickRows } from '../linear/lists.js';
import { dot } from '../physics/algebra.js';
import { soundSpeedOf, velocityOf } from '../physics/gas.js';
import type { Simulation } from './simulation.js';

/** Remarks on a solution that has converged, but not to what its boundary conditions assume. */
export function boundaryCautions({ flow, bound }: Simulation): string[] {
  const { dimension, boundaryFaces: faces } = flow.graph;
  const { values, width } = flow.state;
  const cautions = new Map<number, string>();
  faces.boundary.forEach((boundary, face) => {
    const { type } = bound.boundaries[boundary];
    if (cautions.has(boundary) || !type.endsWith('flow')) return;
    const state = [...pickRows(values, width, [faces.volume[face]])].slice(0, dimension + 2);
    const area = [...pickRows(faces.areas, dimension, [face])];
    const outward = dot(velocityOf(state), area) / Math.hypot(...area) / soundSpeedOf(state, flow.problem.gas);
    const backwards = (type.endsWith('inflow') ? outward : -outward) > 0.01 * bound.setup.flow.mach;
    if (!backwards && !(type === 'supersonic-outflow' && outward < 1 && bound.setup.flow.model === 'euler')) return;
    const place = describePoint(pickRows(faces.points, dimension, [face]));
    cautions.set(
      boundary,
      `the flow through the ${type} boundary "${bound.mesh.boundaryNames[boundary]}" ${backwards ? 'runs backwards' : 'is subsonic'} ` +
        `at ${place}, so the result may depend on where that boundary is`,
    );
  });
  return [...cautions.values()];
}
