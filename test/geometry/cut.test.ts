import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backgroundOf } from '../../src/generate/cartesian/leaves.js';
import { Quadtree } from '../../src/generate/quadtree.js';
import { circle } from '../../src/geometry/circle.js';
import { cutOut } from '../../src/geometry/cut/cut.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { findCrossings, signedArea } from '../../src/geometry/polygon.js';
import { nodeOrientation, orientation } from '../../src/geometry/predicates.js';
import { splineThrough } from '../../src/geometry/spline.js';

const RUNS = 120;

/** Each background covers the square from -2 to 2, and has nodes at all multiples of a half. */
function squares(seeds) {
  const tree = new Quadtree([-2, -2], 4);
  tree.refine((leaf) => tree.level[leaf] < 3);
  for (const [x, y] of seeds) for (let level = 0; level < 2; level++) tree.split(tree.locate(x / 4, y / 4));
  tree.balance();
  return backgroundOf(tree);
}

function triangles(jitter) {
  const node = (i, j) => 9 * j + i;
  const coordinates = new Float64Array(2 * 81).map((_, k) => {
    const place = k % 2 ? Math.floor(k / 18) : (k / 2) % 9;
    return place / 2 - 2 + (place % 8 && k % 6 > 1 ? jitter * Math.sin(k * k) : 0);
  });
  const cells = Array.from({ length: 64 }, (_, k) => {
    const [i, j] = [k % 8, k >> 3];
    const [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
    return k % 3 ? [a, b, c, a, c, d] : [a, b, d, b, c, d];
  }).flat();
  const at = (k) => coordinates.subarray(2 * cells[k], 2 * cells[k] + 2);
  const holds = (t, x, y) =>
    [0, 1, 2].every((k) => orientation(...at(3 * t + k), ...at(3 * t + ((k + 1) % 3)), x, y) >= 0);
  return {
    coordinates,
    cells: { offsets: new Int32Array(129).map((_, t) => 3 * t), items: new Int32Array(cells) },
    locate(x, y) {
      const [i, j] = [x, y].map((v) => Math.min(7, Math.floor(2 * v + 4)));
      const near = [0, -1, 1, -8, 8, -9, -7, 7, 9].flatMap((step) => [0, 1].map((k) => 2 * (8 * j + i + step) + k));
      return near.find((t) => t >= 0 && t < 128 && holds(t, x, y));
    },
  };
}

const lattice = (most) => fc.integer({ min: -most, max: most });
const backgrounds = fc.oneof(
  fc.array(fc.tuple(lattice(6), lattice(6)), { maxLength: 5 }).map(squares),
  fc.constantFrom(0, 0.1).map(triangles),
);
/** No miss at all, misses by rounding, and misses on either side of the distance at which walls are pulled onto the grid. */
const miss = fc
  .tuple(fc.constantFrom(0, 0, 0, 2e-16, 1e-12, 1.25e-8, 2.5e-8, 4e-8, 5e-8, 7e-8, 1e-7, 1e-6, 1e-3), lattice(1))
  .map(([size, sign]) => size * sign);
const nearNode = (most, step) => fc.tuple(lattice(most), miss).map(([k, by]) => k * step + by);

const sidesThrough = (points) =>
  points.map((point, k) => splineThrough([point, points[(k + 1) % points.length]], 'free'));

/** The area that an arc adds to its chord, by Simpson's rule on Green's formula. */
function bulge({ curve, parameters: [from, to] }) {
  const start = curve.point(from);
  let sum = 0;
  for (let k = 0; k <= 64; k++) {
    const t = from + ((to - from) * k) / 64;
    const [[x, y], [dx, dy]] = [curve.point(t), curve.tangent(t)];
    sum += (k % 64 === 0 ? 1 : k % 2 ? 4 : 2) * ((x - start[0]) * dy - (y - start[1]) * dx);
  }
  return (sum * (to - from)) / 64 / 6;
}

/** Checks that the pieces are closed and meet edge to edge, and gives their area, with the walls as true arcs. */
function fluidArea({ coordinates: xy, pieces, walls }) {
  const edges = new Map();
  const faults = [];
  let area = 0;
  pieces.forEach(({ loop, holes }, piece) => {
    let own = 0;
    for (const nodes of [Array.from(loop), ...holes]) {
      nodes.forEach((from, k) => {
        const to = nodes[(k + 1) % nodes.length];
        if (from === to || edges.has(`${from} ${to}`)) faults.push(`edge ${from} ${to} is repeated`);
        edges.set(`${from} ${to}`, piece);
        own += nodeOrientation(xy, nodes[0], from, to) / 2;
      });
    }
    if (!(own > 0)) faults.push(`piece ${piece} has the area ${own}`);
    area += own;
  });
  for (const wall of walls) {
    if (edges.get(wall.nodes.join(' ')) !== wall.piece) faults.push(`wall ${wall.nodes} is not its piece's`);
    edges.delete(wall.nodes.join(' '));
    area += bulge(wall);
  }
  for (const key of edges.keys()) {
    const [from, to] = key.split(' ');
    const outermost = [0, 1].some((d) => Math.abs(xy[2 * from + d] + xy[2 * to + d]) === 4);
    if (!outermost && !edges.has(`${to} ${from}`)) faults.push(`edge ${key} is open`);
  }
  expect(faults).toEqual([]);
  return area;
}

function expectBothSides(background, curves, area) {
  for (const outer of [true, false]) {
    const found = fluidArea(cutOut(background, [{ curves, outer }]));
    expect(Math.abs(found - (outer ? area : 16 - area))).toBeLessThan(1e-6);
  }
}

describe('cutting keeps area and closure', () => {
  test('for polygons through nodes, along sides, and just off them', () => {
    const corner = fc.tuple(nearNode(6, 0.25), nearNode(6, 0.25));
    const angle = ([x, y]) => Math.atan2(y - 0.03, x - 0.07);
    const polygons = fc
      .uniqueArray(corner, {
        minLength: 3,
        maxLength: 9,
        selector: (point) => String(point.map((x) => Math.round(4 * x))),
      })
      .map((points) => points.sort((a, b) => angle(a) - angle(b)))
      .filter(
        (points) =>
          signedArea(points) > 0.01 && findCrossings([points.map((p) => p.map((x) => Math.round(4 * x)))]).length === 0,
      );
    fc.assert(
      fc.property(backgrounds, polygons, (background, points) =>
        expectBothSides(background, sidesThrough(points), signedArea(points)),
      ),
      { seed: 1, numRuns: RUNS },
    );
  });

  test('for rectangles on grid lines, down to plates with no thickness to speak of', () => {
    const thickness = fc.constantFrom(1e-9, 6e-8, 1e-6, 0.01, 0.25, 0.5);
    fc.assert(
      fc.property(backgrounds, nearNode(4, 0.25), nearNode(4, 0.25), thickness, miss, (background, x, y, high, by) => {
        const points = [
          [x, y],
          [x + 0.75 + by, y],
          [x + 0.75, y + high],
          [x, y + high],
        ];
        const cut = cutOut(background, [{ curves: sidesThrough(points), outer: false }]);
        expect(Math.abs(fluidArea(cut) - 16 + signedArea(points))).toBeLessThan(1e-6);
      }),
      { seed: 2, numRuns: RUNS },
    );
  });

  test('for circles through nodes, tangent to sides, and within one cell', () => {
    const radius = fc.constantFrom(0.01, 0.125, 0.25, 0.5, Math.SQRT1_2, 1.25);
    fc.assert(
      fc.property(backgrounds, nearNode(4, 0.125), nearNode(4, 0.125), radius, (background, x, y, r) =>
        expectBothSides(background, [circle([x, y], r)], Math.PI * r * r),
      ),
      { seed: 3, numRuns: RUNS / 3 },
    );
  });

  test('for thin airfoils, whose edges split cells', () => {
    const turn = fc.constantFrom(0, 1e-7, 0.1, Math.PI / 4, Math.PI / 2);
    fc.assert(
      fc.property(
        backgrounds,
        nearNode(4, 0.125),
        nearNode(4, 0.125),
        turn,
        fc.constantFrom(1, 12),
        (background, x, y, angle, percent) => {
          const [own] = nacaSection(`naca00${String(percent).padStart(2, '0')}`).curves;
          const turned = ([u, v]) => [
            u * Math.cos(angle) - v * Math.sin(angle),
            u * Math.sin(angle) + v * Math.cos(angle),
          ];
          const curve = {
            ...own,
            point: (t) => turned(own.point(t)).map((v, d) => v + [x, y][d]),
            tangent: (t) => turned(own.tangent(t)),
          };
          // The integral of the thickness polynomial.
          const area = (percent / 10) * ((0.2969 * 2) / 3 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5);
          expectBothSides(background, [curve], area);
        },
      ),
      { seed: 4, numRuns: RUNS / 3 },
    );
  });
});

test('a plate through a cell leaves a piece on each side', () => {
  const plate = sidesThrough([
    [-0.75, 0.2],
    [0.75, 0.2],
    [0.75, 0.21],
    [-0.75, 0.21],
  ]);
  const background = squares([]);
  const { pieces } = cutOut(background, [{ curves: plate, outer: false }]);
  const counts = [-0.75, -0.25, 0.25, 0.75].map(
    (x) => pieces.filter(({ cell }) => cell === background.locate(x, 0.25)).length,
  );
  expect(counts).toEqual([1, 2, 2, 1]);
});

test('a body within a channel within one cell is a hole in its piece', () => {
  const contours = [0.1, 0.2].map((radius) => ({ curves: [circle([0.25, 0.25], radius)], outer: radius > 0.1 }));
  const cut = cutOut(squares([]), contours);
  expect(cut.pieces.map(({ holes }) => holes.length)).toEqual([1]);
  expect(fluidArea(cut)).toBeCloseTo(0.03 * Math.PI, 10);
});
