import { makeElements } from '../../src/mesh/mesh.js';
import { Shape } from '../../src/mesh/shapes.js';
import { sideNodes, topologyOf } from '../../src/mesh/topology.js';

/** The planform of the ONERA M6 wing, in root chords. */
export const PLANFORM = { span: 1.484, taper: 0.562, sweep: Math.tan(Math.PI / 6) };
const FAR = 8;

/** The wing in the flow of the M6's best-known test. */
export const WING_CASE = {
  flow: { mach: 0.84, alpha: 3.06 },
  boundaries: { wing: 'wall', symmetry: 'symmetry', farfield: 'farfield' },
  reference: { area: (PLANFORM.span * (1 + PLANFORM.taper)) / 2 },
};

const over = ([a, b], [c, d]) => [(a * c + b * d) / (c * c + d * d), (b * c - a * d) / (c * c + d * d)];
const power = ([a, b], n) => [Math.cos, Math.sin].map((f) => Math.hypot(a, b) ** n * f(n * Math.atan2(b, a)));

/**
 * The Karman-Trefftz map from the upper half plane, with a slit from 0 to 1, to that over a section of unit chord. It
 * is conformal, so a grid stays orthogonal. The section is about 10% thick at a `fullness` of 1, and the slit at 0.
 */
function aroundSection(x, z, fullness) {
  const [offset, exponent] = [0.045 * fullness, 2 - 0.08 * fullness];
  const image = (u, v) => {
    const root = power(over([u - 1, v + 1e-300], [u + 1e-30, v]), 0.5).map(Math.abs);
    const circle = over([1 + root[0], root[1]], [1 - root[0], -root[1]]).map((c) => (1 + offset) * c);
    const ratio = power(over([circle[0] - offset - 1, circle[1]], [circle[0] - offset + 1, circle[1]]), exponent);
    return over([1 + ratio[0], ratio[1]], [1 - ratio[0], -ratio[1]]);
  };
  const [nose] = image(0, 0);
  const [u, v] = image(x, z);
  return [(u - nose) / (1 - nose), v / (1 - nose)];
}

/** `count` places after zero, up to `FAR`, in a geometric series from about `first`. */
function outwards(count, first) {
  let ratio = 2;
  for (let k = 0; k < 50; k++) ratio = (1 + (FAR * (ratio - 1)) / first) ** (1 / count);
  return Array.from({ length: count }, (_, k) => (FAR * (ratio ** (k + 1) - 1)) / (ratio ** count - 1));
}

const upTo = (count, f) => Array.from({ length: count + 1 }, (_, k) => f(k / count));

/**
 * Half a swept wing in one H-H block of hexahedra, with the boundaries wing, symmetry and farfield. Its sections thin to
 * nothing at the tip. At a `resolution` of 1 it has about 12,000 nodes.
 */
export function hexahedralWing(resolution = 1) {
  const cells = (count) => Math.round(count * resolution);
  const { span, taper, sweep } = PLANFORM;
  const ahead = outwards(cells(9), 0.006 / resolution ** 2).map((x) => -x);
  const xs = [
    ...ahead.toReversed(),
    ...upTo(cells(20), (t) => 0.2 * t * t + 0.4 * (1 - Math.cos(Math.PI * t))),
    ...outwards(cells(8), 0.03 / resolution).map((x) => 1 + x),
  ];
  const ys = [
    ...upTo(cells(10), (t) => span * (0.3 * t + 0.7 * Math.sin((Math.PI * t) / 2))),
    ...outwards(cells(5), 0.07 / resolution).map((y) => span + y),
  ];
  const zs = [0, ...outwards(cells(10), 0.012 / resolution)];
  const isOnWing = (i, j) => i > ahead.length && i < ahead.length + cells(20) && j < cells(10);

  const points = [];
  const [upper, lower] = [[], []];
  for (const height of zs) {
    ys.forEach((y, j) => {
      const along = Math.min(1, y / span);
      const chord = 1 + (taper - 1) * along;
      xs.forEach((place, i) => {
        const [x, z] = aroundSection(place, height, Math.sqrt(Math.max(0, 1 - (along + 1e-12) ** 24)));
        const isShared = height === 0 && !isOnWing(i, j);
        const nodeAt = (level) => points.push(sweep * span * along + chord * x, y, chord * level) / 3 - 1;
        upper.push(nodeAt(isShared ? 0 : z));
        lower.push(isShared ? upper.at(-1) : nodeAt(-z));
      });
    });
  }
  const corners = [];
  const [row, layer] = [xs.length, xs.length * ys.length];
  for (let at = 0; at + layer < upper.length; at++) {
    if (at % row === row - 1 || at % layer >= layer - row) continue;
    const ring = (side, first) => [0, 1, row + 1, row].map((step) => side[first + step]);
    corners.push(...ring(upper, at), ...ring(upper, at + layer), ...ring(lower, at + layer), ...ring(lower, at));
  }
  const open = {
    dimension: 3,
    coordinates: Float64Array.from(points),
    cells: makeElements(new Uint8Array(corners.length / 8).fill(Shape.hexahedron), corners),
    faces: makeElements([], []),
  };
  const faces = topologyOf(open).bare.map((side) => [...sideNodes(open.cells, side)]);
  const isNear = (node) => Math.hypot(...points.slice(3 * node, 3 * node + 3)) < 3;
  return {
    ...open,
    faces: makeElements(new Uint8Array(faces.length).fill(Shape.quadrilateral), faces.flat()),
    faceBoundary: Int32Array.from(faces, (face) =>
      face.every((node) => points[3 * node + 1] === 0) ? 1 : face.every(isNear) ? 0 : 2,
    ),
    boundaryNames: ['wing', 'symmetry', 'farfield'],
  };
}
