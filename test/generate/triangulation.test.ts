import Delaunator from 'delaunator';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FIRST_NODE, Triangulation, triangleOf } from '../../src/generate/triangulation.js';
import { nodeOrientation } from '../../src/geometry/predicates.js';
import { pairs } from '../geometry/shapes.js';

/** Triangulates the unit square with points in it, and lists the triangles by the points' numbers. */
function triangulate(points, constraints = []) {
  const mesh = new Triangulation(0.5, 0.5, 1);
  for (const [x, y] of points) mesh.insert(x, y, 0);
  for (const [a, b] of [...pairs(0, 1, 1, 2, 2, 3, 3, 0)]) mesh.constrain(a + FIRST_NODE, b + FIRST_NODE);
  mesh.flood(triangleOf(mesh.findEdge(FIRST_NODE, FIRST_NODE + 1)));
  const recovered = constraints.map(([a, b]) => mesh.constrain(a + FIRST_NODE, b + FIRST_NODE));
  const all = Array.from({ length: mesh.triangles }, (_, t) => Array.from(mesh.origin.subarray(3 * t, 3 * t + 3)));
  return { mesh, recovered, triangles: all.filter((_, t) => mesh.inside[t]) };
}

const square = pairs(0, 0, 1, 0, 1, 1, 0, 1);
const scattered = (seed, count) => {
  let state = seed;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return [...square, ...Array.from({ length: count }, () => [random(), random()])];
};
const seeds = fc.integer({ min: 1000, max: 1e9 });

it('gives the same triangles as delaunator', () => {
  const names = (triangles) => triangles.map((t) => t.toSorted((a, b) => a - b).join()).sort();
  fc.assert(
    fc.property(seeds, (seed) => {
      const points = scattered(seed, 1500);
      const theirs = Array.from(Delaunator.from(points).triangles, (node) => node + FIRST_NODE);
      const grouped = theirs.flatMap((_, k) => (k % 3 ? [] : [theirs.slice(k, k + 3)]));
      expect(names(triangulate(points).triangles)).toEqual(names(grouped));
    }),
    { seed: 1, numRuns: 5 },
  );
});

it('recovers a long edge, and refuses one that crosses it', () => {
  fc.assert(
    fc.property(seeds, (seed) => {
      const { mesh, recovered, triangles } = triangulate(scattered(seed, 300), pairs(0, 2, 1, 3));
      expect(recovered).toEqual([true, false]);
      expect(mesh.fixed[mesh.findEdge(FIRST_NODE, FIRST_NODE + 2)]).toBe(1);
      expect(triangles.every(([a, b, c]) => nodeOrientation(mesh.xy, a, b, c) > 0)).toBe(true);
    }),
    { seed: 2, numRuns: 20 },
  );
});

it('copes with a lattice of cocircular points, each given twice', () => {
  const lattice = Array.from({ length: 81 }, (_, k) => [0.1 + 0.1 * (k % 9), 0.1 + 0.1 * Math.floor(k / 9)]);
  const { mesh, triangles } = triangulate([...square, ...lattice, ...lattice]);
  expect(triangles).toHaveLength(2 * 81 + 2);
  expect(triangles.every(([a, b, c]) => nodeOrientation(mesh.xy, a, b, c) > 0)).toBe(true);
});
