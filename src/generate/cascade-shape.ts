/** One passage of an annular row of biconvex blades. The axis is x, the chord runs from 0 to 1, and y is mid-passage. */
import * as z from 'zod';
import type { Patch, Point3, Ridge } from '../geometry/patch.js';
import { along3, distance3, dot3, minus3, scaled3, unit3 } from '../geometry/space.js';

/** Lengths are in chords. */
export const cascadeSchema = z.strictObject({
  blades: z.int().min(6).max(1000).default(14),
  hubRadius: z.number().min(0.1).max(1000).default(4),
  span: z.number().min(0.01).max(100).default(1),
  thickness: z.number().min(0.001).max(0.5).default(0.26),
  /** Across the passage, along the span and along the chord. */
  cells: z.int().min(2).max(64).default(12),
});

export type Cascade = z.output<typeof cascadeSchema>;

/** The angle from the middle of the passage to the camber plane of each blade. */
export const halfPitchOf = ({ blades }: Cascade): number => Math.PI / blades;

/** A blade's half thickness, as an arc at any radius. The parabola goes on beyond the chord, where it is negative. */
export const halfThicknessAt = ({ thickness }: Cascade, x: number): number => 2 * thickness * x * (1 - x);

/** A surface, as the zeros of a function that rises through it with a slope near 1. */
export type Level = (point: Readonly<Point3>) => { readonly value: number; readonly gradient: Point3 };

export const crossSection =
  (at: number): Level =>
  ([x]) => ({ value: x - at, gradient: [1, 0, 0] });

export const cylinder =
  (radius: number): Level =>
  ([, y, z]) => ({ value: Math.hypot(y, z) - radius, gradient: unit3([0, y, z]) });

/** The passage's side at the lower angle (-1) or the higher (1): a blade's skin, or without one its camber plane. */
export function passageSide(cascade: Cascade, sign: number, hasBlade: boolean): Level {
  const depth = hasBlade ? sign : 0;
  return ([x, y, z]) => {
    const radius = Math.hypot(y, z);
    const angle = Math.atan2(z, y) - sign * halfPitchOf(cascade);
    return {
      value: radius * angle + depth * halfThicknessAt(cascade, x),
      gradient: [2 * depth * cascade.thickness * (1 - 2 * x), (angle * y - z) / radius, (angle * z + y) / radius],
    };
  };
}

const MAX_STEPS = 30;

/** The nearest point on one surface, or on the line where two meet: each step is exact for their tangent planes. */
function nearestOn(levels: readonly Level[], point: Readonly<Point3>): Point3 {
  let near: Point3 = [...point];
  for (let step = 0; step < MAX_STEPS; step++) {
    const [first, second] = levels.map((level) => level(near));
    const gapTo = ({ value, gradient }: typeof first, from: Readonly<Point3>): number =>
      value + dot3(gradient, minus3(from, near));
    const { gradient } = first;
    let next = along3(point, gradient, -gapTo(first, point) / dot3(gradient, gradient));
    if (second) {
      const within = along3(second.gradient, gradient, -dot3(second.gradient, gradient) / dot3(gradient, gradient));
      next = along3(next, within, -gapTo(second, next) / dot3(within, within));
    }
    const settled = distance3(next, near) < 1e-11;
    near = next;
    if (settled) break;
  }
  return near;
}

export function patchOf(level: Level): Patch {
  return {
    project(given, facing) {
      const point = nearestOn([level], given);
      const normal = unit3(level(point).gradient);
      return { point, normal: dot3(normal, facing) < 0 ? scaled3(normal, -1) : normal };
    },
  };
}

export const ridgeOf = (first: Level, second: Level): Ridge => ({
  project: (point) => nearestOn([first, second], point),
});
