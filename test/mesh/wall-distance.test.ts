import { expect, it } from 'vitest';
import { cornersOf, nodePoint } from '../../src/mesh/mesh.js';
import { tryPairing } from '../../src/mesh/periodic.js';
import { wallDistances } from '../../src/mesh/wall-distance.js';
import { largestDifference } from '../support/flows.js';
import { boxMesh, seededRandom } from '../support/meshes.js';

/** The least of a convex function on [0, 1], by ternary search. */
function least(valueAt) {
  let [low, high] = [0, 1];
  while (high - low > 1e-7) {
    const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (valueAt(a) < valueAt(b)) high = b;
    else low = a;
  }
  return valueAt(low);
}

/** Searches all over every line or triangle. */
function bruteForce(faces, point) {
  const toFace = ([a, b, c]) => {
    const to = (s, t) => Math.hypot(...point.map((x, d) => a[d] + s * (b[d] + t * ((c ?? b)[d] - b[d]) - a[d]) - x));
    return least((s) => (c ? least((t) => to(s, t)) : to(s, 0)));
  };
  return Math.min(...faces.map(toFace));
}

const facesOf = (mesh, isWall) =>
  [...mesh.faceBoundary.keys()]
    .filter((face) => isWall(mesh.faceBoundary[face]))
    .map((face) => Array.from(cornersOf(mesh.faces, face), (node) => [...nodePoint(mesh, node)]));

const pointsIn = (dimension, count, random = seededRandom(2)) =>
  Array.from({ length: count }, () => Array.from({ length: dimension }, random));

const wavy = ([x, y, ...z]) => [x, y + 0.2 * Math.sin(2 * Math.PI * x) * Math.cos(3 * (z[0] ?? 0)), ...z];

it.each([
  [2, 30, 100],
  [3, 3, 12],
])('equals a search of every wall face in %iD', (dimension, size, count) => {
  const mesh = boxMesh({ dimension, size, jitter: 0.15, map: wavy });
  const isWall = (boundary) => boundary === 1 || boundary === 2;
  const points = pointsIn(dimension, count);
  const expected = points.map((point) => bruteForce(facesOf(mesh, isWall), point));
  expect(largestDifference(wallDistances(mesh, isWall, [], Float64Array.from(points.flat())), expected)).toBeLessThan(
    1e-6,
  );
});

it('sees the walls of the next passages', () => {
  const mesh = boxMesh({ size: 20, map: wavy });
  const isWall = (boundary) => boundary === 2;
  const row = [-1, 0, 1].flatMap((by) => facesOf(mesh, isWall).map((face) => face.map(([x, y]) => [x + by, y])));
  const points = pointsIn(2, 100);
  const found = wallDistances(mesh, isWall, [tryPairing(mesh, 0, 1)], Float64Array.from(points.flat()));
  expect(
    largestDifference(
      found,
      points.map((point) => bruteForce(row, point)),
    ),
  ).toBeLessThan(1e-6);
});

it('is exact over quadrilaterals, and infinite without a wall', () => {
  const mesh = boxMesh({ dimension: 3, size: 3, shape: 'box', jitter: 0.15 });
  const points = pointsIn(3, 50);
  const flat = Float64Array.from(points.flat());
  const expected = points.map(([x, , z]) => Math.min(x, 1 - z));
  expect(
    largestDifference(
      wallDistances(mesh, (b) => b === 0 || b === 5, [], flat),
      expected,
    ),
  ).toBeLessThan(1e-14);
  expect(wallDistances(mesh, () => false, [], flat).every((distance) => distance === Infinity)).toBe(true);
});
