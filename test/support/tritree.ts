import { cornersOf, makeElements, nodePoint } from '../../src/mesh/mesh.js';
import { Shape, shapes, sideShape } from '../../src/mesh/shapes.js';

function anglesOf(mesh, corners) {
  const points = Array.from(corners, (node) => nodePoint(mesh, node));
  return points.map(([x, y], k) => {
    const [[ax, ay], [bx, by]] = [1, 2].map((step) => [points[(k + step) % 3][0] - x, points[(k + step) % 3][1] - y]);
    return (Math.atan2(ax * by - ay * bx, ax * bx + ay * by) * 180) / Math.PI;
  });
}

/** The cells with no node on the boundary: how many there are, and how many have an angle other than 30°, 60° or 90°. */
export function innerAngles(mesh) {
  const onBoundary = new Set(mesh.faces.nodes);
  const inner = Array.from(mesh.cells.shapes, (_, cell) => cornersOf(mesh.cells, cell)).filter((corners) =>
    corners.every((node) => !onBoundary.has(node)),
  );
  const isOdd = (angle) => [30, 60, 90].every((own) => Math.abs(angle - own) > 1e-4);
  return { cells: inner.length, odd: inner.filter((corners) => anglesOf(mesh, corners).some(isOdd)).length };
}

/** A grid of `depthAt(x, y)` over a rectangle from the origin, with `step` between its points. */
export function gridOf([columns, rows], step, depthAt) {
  const [x, y] = [columns, rows].map((count) => Float64Array.from({ length: count }, (_, k) => k * step));
  return { x, y, depths: Float64Array.from([...y].flatMap((north) => [...x].map((east) => depthAt(east, north)))) };
}

/** Seeded hills and hollows over the unit square, with detail down to a twentieth of it. */
export function raggedDepths(seed) {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const waves = Array.from({ length: 40 }, (_, k) => [4 * 1.09 ** k, 6.283 * random(), 6.283 * random()]);
  return (x, y) =>
    waves.reduce(
      (sum, [number, heading, phase]) =>
        sum + Math.sin(number * (x * Math.cos(heading) + y * Math.sin(heading)) + phase) / number,
      0.2,
    ) / 100;
}

/** A mesh of one equilateral triangle with unit sides, or of one regular tetrahedron within the cube from -1 to 1. */
export function regularSimplex(dimension) {
  const shape = dimension === 2 ? Shape.triangle : Shape.tetrahedron;
  const { sides } = shapes[shape];
  const points = dimension === 2 ? [0, 0, 1, 0, 0.5, Math.sqrt(3) / 2] : [1, 1, 1, -1, 1, -1, 1, -1, -1, -1, -1, 1];
  return {
    dimension,
    coordinates: Float64Array.from(points),
    cells: makeElements([shape], [...sides.keys()]),
    faces: makeElements(
      sides.map(() => sideShape(dimension)),
      sides.flat(),
    ),
    faceBoundary: new Int32Array(sides.length),
    boundaryNames: ['wall'],
  };
}
