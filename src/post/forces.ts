import { dot } from '../physics/algebra.js';
import { pressureOf } from '../physics/gas.js';
import type { Vector } from '../physics/types.js';
import type { Discretisation } from '../volumes/discretisation.js';
import { machOf } from '../volumes/problem.js';

/** Coefficients of lift, drag and pitching moment (positive nose up), on all walls. */
export interface Forces {
  readonly cl: number;
  readonly cd: number;
  readonly cm: number;
  /** Side force, in 3D. */
  readonly cy?: number;
  /** The parts of drag that act normal to the walls and along them, in viscous flow. */
  readonly cdPressure?: number;
  readonly cdFriction?: number;
}

export interface Reference {
  readonly length: number;
  readonly area: number;
  readonly momentCenter: readonly number[];
}

/** The unit vectors of drag, lift and side force. Lift is along y in 2D, and in the x-z plane in 3D. */
export function windAxes(
  dimension: number,
  alpha: number,
  sideslip = 0,
): { drag: Vector; lift: Vector; side?: Vector } {
  const [a, b] = [alpha, sideslip].map((degrees) => (degrees * Math.PI) / 180);
  const { sin, cos } = Math;
  if (dimension === 2) return { drag: [cos(a), sin(a)], lift: [-sin(a), cos(a)] };
  return {
    drag: [cos(a) * cos(b), sin(b), sin(a) * cos(b)],
    lift: [-sin(a), 0, cos(a)],
    side: [-cos(a) * sin(b), cos(b), -sin(a) * sin(b)],
  };
}

/** Sums the momentum that the scheme itself passes through the walls, so that the forces balance the flow exactly. */
export function forcesOn(flow: Discretisation, axes: ReturnType<typeof windAxes>, reference: Reference): Forces {
  const { dimension, boundaryFaces: faces } = flow.graph;
  const { freeStream, conditions } = flow.problem;
  const { values, width } = flow.boundaryFlux;
  const ambient = pressureOf(freeStream);
  const up = dimension - 1;
  const total = new Array<number>(dimension).fill(0);
  let moment = 0;
  let pressureDrag = 0;
  for (let face = 0; face < faces.volume.length; face++) {
    if (conditions[faces.boundary[face]].type !== 'wall') continue;
    let [push, facing, square] = [0, 0, Number.MIN_VALUE];
    for (let d = 0; d < dimension; d++) {
      const area = faces.areas[face * dimension + d];
      const force = values[face * width + 1 + d] - ambient * area;
      push += force * area;
      facing += axes.drag[d] * area;
      square += area * area;
      total[d] += force;
      if (d === 0) moment += force * (faces.points[face * dimension + up] - reference.momentCenter[up]);
      if (d === up) moment -= force * (faces.points[face * dimension] - reference.momentCenter[0]);
    }
    pressureDrag += (push * facing) / square;
  }
  // A revolved graph is one radian of the body, whose side forces cancel round it.
  const revolved = flow.graph.sections !== undefined;
  const scale = (0.5 * machOf(flow.problem) ** 2 * reference.area) / (revolved ? 2 * Math.PI : 1);
  const cd = dot(total, axes.drag) / scale;
  return {
    cl: revolved ? 0 : dot(total, axes.lift) / scale,
    cd,
    cm: revolved ? 0 : moment / (scale * reference.length),
    ...(flow.diffusion && { cdPressure: pressureDrag / scale, cdFriction: cd - pressureDrag / scale }),
    ...(axes.side && { cy: dot(total, axes.side) / scale }),
  };
}
