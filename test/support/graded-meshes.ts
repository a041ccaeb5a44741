/** The domains of Brune, Knepley and Scott's model problems, meshed with sizes that shrink towards their re-entrant parts. */
import { remesh, withShape } from '../../src/adapt/remesh.js';
import { cornersOf, makeElements, meanPoint, nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { Shape } from '../../src/mesh/shapes.js';
import { sideNodes, topologyOf } from '../../src/mesh/topology.js';
import { boxMesh } from './meshes.js';

/**
 * Remeshes to the size `scale * distance^(1 - mu)`, down to where that is the distance itself. Sizes are known only at
 * the old nodes, so the scale falls in steps.
 */
function graded(first, distanceOf, mu, scale, step) {
  const scales = [scale];
  while (scales[0] < 0.3) scales.unshift(step * scales[0]);
  return [scales[0], ...scales].reduce((mesh, own) => {
    const metric = [];
    for (let node = 0; node < nodeCount(mesh); node++) {
      const m = (own * Math.max(distanceOf(...nodePoint(mesh, node)), own ** (1 / mu)) ** (1 - mu)) ** -2;
      metric.push(...(mesh.dimension === 2 ? [m, 0, m] : [m, 0, 0, m, 0, m]));
    }
    return remesh(mesh, Float64Array.from(metric));
  }, withShape(first));
}

const SWEEP = 1.8 * Math.PI;

const onCircle = (t) => [Math.cos(SWEEP * t), Math.sin(SWEEP * t)];

const line = ([x, y], [u, v]) => ({
  point: (t) => [x + t * (u - x), y + t * (v - y)],
  tangent: () => [u - x, v - y],
  curvature: () => 0,
});

/** The unit disc from 0° to 324°, in about `nodes` nodes graded to its centre. Its boundaries are `arc` and `mouth`. */
export function pacmanMesh(nodes) {
  const sectors = 18;
  const each = Array.from({ length: sectors }, (_, k) => k);
  const arc = {
    point: onCircle,
    tangent: (t) => [-SWEEP * Math.sin(SWEEP * t), SWEEP * Math.cos(SWEEP * t)],
    curvature: () => 1,
  };
  const sides = [...each.map(() => 0), 1, 2];
  const fan = {
    dimension: 2,
    coordinates: Float64Array.from([0, 0, ...[...each, sectors].flatMap((k) => onCircle(k / sectors))]),
    cells: makeElements(
      each.map(() => Shape.triangle),
      each.flatMap((k) => [0, k + 1, k + 2]),
    ),
    faces: makeElements(
      sides.map(() => Shape.line),
      [...each.flatMap((k) => [k + 1, k + 2]), sectors + 1, 0, 0, 1],
    ),
    faceBoundary: Int32Array.from(sides, (curve) => Math.min(curve, 1)),
    boundaryNames: ['arc', 'mouth'],
    geometry: {
      curves: [arc, line(onCircle(1), [0, 0]), line([0, 0], [1, 0])],
      faceCurve: Int32Array.from(sides),
      parameters: Float64Array.from([...each.flatMap((k) => [k / sectors, (k + 1) / sectors]), 0, 1, 0, 1]),
    },
  };
  // Linear elements keep their order if mu is below pi over the angle, 5/9.
  return graded(fan, Math.hypot, 0.5, Math.sqrt(((2 / Math.sqrt(3)) * SWEEP) / nodes), 2);
}

/**
 * The cube from -1 to 1 without its positive octant, in about `nodes` nodes graded to the three re-entrant edges. Its
 * boundaries are `outer` and `inner`.
 */
export function ficheraMesh(nodes) {
  const cube = boxMesh({ dimension: 3, size: 4, map: (point) => point.map((x) => 2 * x - 1) });
  const kept = Array.from(cube.cells.shapes, (_, cell) => [...cornersOf(cube.cells, cell)]).filter((corners) =>
    meanPoint(cube, corners).some((x) => x < 0),
  );
  const used = [...new Set(kept.flat())];
  const open = {
    dimension: 3,
    coordinates: Float64Array.from(used.flatMap((node) => [...nodePoint(cube, node)])),
    cells: makeElements(
      kept.map(() => Shape.tetrahedron),
      kept.flat().map((node) => used.indexOf(node)),
    ),
    faces: makeElements([], []),
  };
  const sides = topologyOf(open).bare.map((side) => [...sideNodes(open.cells, side)]);
  const first = {
    ...open,
    faces: makeElements(
      sides.map(() => Shape.triangle),
      sides.flat(),
    ),
    faceBoundary: Int32Array.from(sides, (side) => Number(meanPoint(open, side).every((x) => Math.abs(x) < 0.999))),
    boundaryNames: ['outer', 'inner'],
  };
  const toEdges = (...point) =>
    Math.min(...[0, 1, 2].map((axis) => Math.hypot(...point.with(axis, Math.min(point[axis], 0)))));
  // The edges' exponent is 2/3.
  return graded(first, toEdges, 0.6, Math.cbrt(24 / nodes), 1.7);
}
