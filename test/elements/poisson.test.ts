import { describe, expect, it } from 'vitest';
import { coarsenedLevels } from '../../src/adapt/coarsen/levels.js';
import { PoissonSystem } from '../../src/elements/poisson.js';
import { choleskySolver } from '../../src/linear/cholesky.js';
import { rowProduct } from '../../src/linear/sparse-matrix.js';
import { SparseSolver } from '../../src/linear/sparse-solver.js';
import { nodePoint } from '../../src/mesh/mesh.js';
import { backendFor, engines } from '../support/backends.js';
import { ficheraMesh, pacmanMesh } from '../support/graded-meshes.js';
import { l2Error } from '../support/l2-error.js';
import { boxMesh } from '../support/meshes.js';

const norm = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0));

/** Solves to 12 orders by multigrid, and holds the solver to that by a residual worked out apart from it. */
function solved(backend, mesh, problem) {
  const system = new PoissonSystem(mesh, problem);
  const { matrix, rightSide } = system;
  const levels = system.levelsOn(coarsenedLevels(mesh, { method: 'spacing', leastNodes: 20 }));
  const solver = new SparseSolver(backend, matrix, rightSide, levels);
  while (solver.reduction > 1e-12 && solver.history.length < 100) solver.advance(1e-12, 100);
  const solution = solver.solution();
  expect(norm(rightSide.map((b, row) => b - rowProduct(matrix, row, solution))) / norm(rightSide)).toBeLessThan(
    1.1e-12,
  );
  return { values: system.nodeValues(solution), cycles: solver.history.length, levels: levels.length };
}

/** The value is fixed on the box's low sides, and the flux on its high ones. */
const onBox = (value, slopes) => slopes.flatMap((flux) => [{ value }, { flux }]);

const SHAPES = [
  [2, 'simplex'],
  [2, 'box'],
  [2, 'mixed'],
  [3, 'simplex'],
  [3, 'box'],
  [3, 'prisms'],
  [3, 'cones'],
  [3, 'mixed'],
];

describe.each(SHAPES)('on distorted %iD %s cells', (dimension, shape) => {
  const meshOf = (size) => boxMesh({ dimension, shape, size, jitter: 0.15 });

  it('a linear solution is exact', async () => {
    const exact = (x, y, z = 0) => 1 + 2 * x - 3 * y + 5 * z;
    const mesh = meshOf(6);
    const { values } = solved(await backendFor(), mesh, { boundaries: onBox(exact, [() => 2, () => -3, () => 5]) });
    for (const [node, value] of values.entries()) expect(value).toBeCloseTo(exact(...nodePoint(mesh, node)), 9);
  });

  it.each(['wasm', 'auto'])('a manufactured solution is met at second order, on %s', async (engine) => {
    const exact = (x, y, z) => Math.sin(2 * x + 1) * Math.exp(y) * Math.cos(z);
    const problem = {
      source: (x, y, z) => (dimension + 1) * exact(x, y, z),
      boundaries: onBox(exact, [
        (x, y, z) => 2 * Math.cos(2 * x + 1) * Math.exp(y) * Math.cos(z),
        exact,
        (x, y, z) => -Math.sin(2 * x + 1) * Math.exp(y) * Math.sin(z),
      ]),
    };
    const backend = await backendFor(engine);
    const [coarse, fine] = (dimension === 2 ? [24, 48] : [6, 12])
      .map(meshOf)
      .map((mesh) => l2Error(mesh, solved(backend, mesh, problem).values, exact));
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.85);
    expect(Math.log2(coarse / fine)).toBeLessThan(2.2);
  });
});

describe.each([
  ['Pacman', pacmanMesh],
  ['Fichera', ficheraMesh],
])('on the graded %s mesh', (_, meshOf) => {
  it('multigrid takes at most 10 cycles to the same solution, on any back end and threads', async () => {
    const mesh = meshOf(4000);
    const problem = { boundaries: [{ flux: (x, y) => x - y * y }, { value: (x) => x }] };
    const runs = [];
    for (const [k, engine] of [...engines, 'wasm'].entries())
      runs.push(solved(await backendFor(engine, 3 - (k % 3)), mesh, problem));
    for (const { values, cycles, levels } of runs) {
      expect(levels).toBeGreaterThan(1);
      expect(cycles).toBeLessThanOrEqual(10);
      expect(norm(values.map((value, node) => value - runs[0].values[node]))).toBeLessThan(1e-8);
    }
  });
});

it.each([
  [2, 'simplex', 60],
  [3, 'simplex', 12],
  [3, 'box', 12],
])('converges on flattened, skewed %iD %s cells, whose plain ILU amplifies errors', async (dimension, shape, size) => {
  const map = (point) => point.with(-1, point.at(-1) / 100);
  const mesh = boxMesh({ dimension, shape, size, jitter: 0.2, map });
  const boundaries = [{ value: (x) => x }, { flux: () => 1 }, {}, {}, {}, {}];
  const { values } = solved(await backendFor(), mesh, { boundaries: boundaries.with(2, boundaries[0]) });
  for (const [node, value] of values.entries()) expect(value).toBeCloseTo(nodePoint(mesh, node)[0], 7);
});

it('the direct solver gives one solution of a system that leaves a constant open', () => {
  const chain = { offsets: Int32Array.of(0, 2, 5, 7), items: Int32Array.of(0, 1, 0, 1, 2, 1, 2) };
  const vector = Float64Array.of(1, 0, -1);
  choleskySolver({ ...chain, weights: Float64Array.of(1, -1, -1, 2, -1, -1, 1) })(vector);
  expect([...vector]).toEqual([2, 1, 0]);
});
