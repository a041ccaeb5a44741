import { nacaSection } from '../../src/geometry/naca.js';
import { sectionFromPoints } from '../../src/geometry/section.js';

export const sectionOf = (points, name = 'body', notify = (_notice) => {}) =>
  sectionFromPoints(Float64Array.from(points.flat()), name, `${name}.dat`, notify);

/** Points from pairs of numbers: `pairs(0, 0, 1, 0)` is [[0, 0], [1, 0]]. */
export const pairs = (...xy) => xy.flatMap((x, i) => (i % 2 ? [] : [[x, xy[i + 1]]]));

export const ellipsePoints = (count, a, b = a, [x, y] = [0, 0]) =>
  Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count).map((t) => [
    x + a * Math.cos(t),
    y + b * Math.sin(t),
  ]);

/** Cosine-spaced points from the trailing edge and back to it; `gap` opens it, or if negative crosses it. */
export const airfoilPoints = (name, count, gap = 0) =>
  Array.from({ length: count + 1 }, (_, i) => {
    const u = Math.cos((Math.PI * i) / count);
    const [x, y] = nacaSection(name).curves[0].point((1 - u) / 2);
    return [x, y + (Math.sign(u) * x * gap) / 2];
  });

export const placed = (points, scale, degrees, [dx, dy]) => {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => scale * f((degrees * Math.PI) / 180));
  return points.map(([x, y]) => [dx + cos * x - sin * y, dy + sin * x + cos * y]);
};
