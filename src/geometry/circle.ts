import type { Curve } from './curve.js';
import type { Point } from './predicates.js';

/** A whole circle, anticlockwise from its point of greatest x. */
export function circle([x, y]: Point, radius: number): Curve {
  const turn = 2 * Math.PI;
  return {
    point: (t) => [x + radius * Math.cos(turn * t), y + radius * Math.sin(turn * t)],
    tangent: (t) => [-turn * radius * Math.sin(turn * t), turn * radius * Math.cos(turn * t)],
    curvature: () => 1 / radius,
  };
}
