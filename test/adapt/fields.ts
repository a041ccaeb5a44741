import { remesh } from '../../src/adapt/remesh.js';
import { nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { shapes } from '../../src/mesh/shapes.js';

/** A function of position, or of position to a list, at every node. */
export const atNodes = (mesh, f) =>
  Float64Array.from(Array.from({ length: nodeCount(mesh) }, (_, node) => f(...nodePoint(mesh, node))).flat());

/** The 2D metric with one size in the direction at `angle`, and another at right angles to it. */
export function tensor(size, other, angle = 0) {
  const [c, s, a, b] = [Math.cos(angle), Math.sin(angle), size ** -2, other ** -2];
  return [a * c * c + b * s * s, (a - b) * c * s, a * s * s + b * c * c];
}

/** Metrics on the unit square, with all sizes times `k`. */
export const analytic = {
  uniform: (k) => () => tensor(0.05 * k, 0.05 * k),
  graded: (k) => (x, y) => tensor(...Array(2).fill(k * (0.004 + 0.15 * Math.hypot(x - 0.4, y - 0.5)))),
  slanted: (k) => () => tensor(0.01 * k, 0.1 * k, 0.5),
  linear: (k) => (_, y) => tensor(0.1 * k, k * (0.001 + 0.198 * Math.abs(y - 0.5))),
  shock: (k) => (x, y) => tensor(k * (0.0003 + 0.2 * Math.abs(0.8 * x + 0.6 * y - 0.7)), 0.1 * k, Math.atan2(0.6, 0.8)),
  polar: (k) => (x, y) => tensor(k * (0.001 + 0.198 * Math.abs(Math.hypot(x, y) - 0.5)), 0.1 * k, Math.atan2(y, x)),
  wavy: (k) => (x, y) => tensor(k * 0.015 * (1.5 + Math.sin(5 * x + 2 * y)), k * 0.07, Math.sin(3 * x) + 2 * y),
};

/** Remeshes several times, each time with the metric taken afresh at the nodes. */
export function adaptTo(start, metricAt, cycles, options = {}) {
  let mesh = start;
  for (let cycle = 0; cycle < cycles; cycle++) mesh = remesh(mesh, atNodes(mesh, metricAt), options);
  return mesh;
}

/** The share of the cells that have an angle over so many degrees. */
export function obtuseShare({ cells, coordinates: xy }, degrees, counts = (_x, _y) => true) {
  let [obtuse, all] = [0, 0];
  cells.shapes.forEach((code, cell) => {
    const n = shapes[code].corners;
    const at = (k) => 2 * cells.nodes[cells.offsets[cell] + (k % n)];
    const heading = (k) => Math.atan2(xy[at(k + 1) + 1] - xy[at(k) + 1], xy[at(k + 1)] - xy[at(k)]);
    if (!counts(xy[at(0)], xy[at(0) + 1], at(0) / 2)) return;
    all++;
    if ([0, 1, 2].some((k) => Math.cos(heading(k + 1) - heading(k)) > -Math.cos((degrees * Math.PI) / 180))) obtuse++;
  });
  return obtuse / all;
}
