import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { expectedNodes, metricForBudget } from '../../src/adapt/budget.js';
import { conformity } from '../../src/adapt/conformity.js';
import { gradate } from '../../src/adapt/gradation.js';
import {
  absolute,
  boundMetric,
  complexity,
  expMetric,
  impliedMetric,
  intersect,
  logMetric,
} from '../../src/adapt/metric.js';
import { gradientRecovery, recoverHessians } from '../../src/adapt/recovery.js';
import { remesh } from '../../src/adapt/remesh.js';
import { Eigen } from '../../src/adapt/tensor.js';
import { readMesh } from '../../src/formats/index.js';
import { nodeCount } from '../../src/mesh/mesh.js';
import { dataPath, hasData } from '../support/data.js';
import { boxMesh, seededRandom } from '../support/meshes.js';
import { analytic, atNodes, tensor } from './fields.js';

const near = (found, wanted, tolerance) => {
  const worst = found.reduce((most, x, k) => Math.max(most, Math.abs(x - wanted[k % wanted.length])), 0);
  expect(worst).toBeLessThan(tolerance * Math.max(...wanted.map(Math.abs)));
};

/** The sum of v vᵀ over some vectors. */
const gram = (vectors) =>
  Float64Array.from(
    vectors[0].flatMap((_, i) =>
      vectors[0].slice(i).map((_, j) => vectors.reduce((sum, v) => sum + v[i] * v[i + j], 0)),
    ),
  );

describe.each([2, 3])('tensors in %iD', (dimension) => {
  const random = seededRandom(dimension);
  const basis = () => Array.from({ length: dimension }, () => Array.from({ length: dimension }, () => random() - 0.5));
  const weighted = (vectors, weights) => gram(vectors.map((v, k) => v.map((x) => x * Math.sqrt(weights[k]))));

  it('intersects to the larger weight on each shared axis, singular or not', () => {
    for (let trial = 0; trial < 50; trial++) {
      const axes = basis();
      const [a, b] = [0, 1].map((side) =>
        axes.map((_, k) => (trial % 5 === 0 && k === side ? 0 : 10 ** (3 * random()))),
      );
      near(
        intersect(dimension, weighted(axes, a), weighted(axes, b)),
        weighted(
          axes,
          a.map((x, k) => Math.max(x, b[k])),
        ),
        1e-6,
      );
    }
  });

  it('takes logarithms back, and makes a negative tensor positive', () => {
    for (let trial = 0; trial < 50; trial++) {
      const metric = weighted(basis(), [1e6, 1, 30]);
      near(expMetric(dimension, logMetric(dimension, metric)), metric, 1e-12);
      near(
        absolute(
          dimension,
          metric.map((x) => -x),
        ),
        metric,
        1e-12,
      );
    }
  });

  it('recovers the Hessian of a quadratic at every node of a rough mesh stretched 1,000 to 1', () => {
    const map = ([x, y, z]) => [0.8 * x - 0.0006 * y, 0.6 * x + 0.0008 * y, z].slice(0, dimension);
    const mesh = boxMesh({ dimension, size: 6, jitter: 0.2, map });
    const hessians = recoverHessians(
      mesh,
      atNodes(mesh, (x, y, z = 0) => 1 + x + 2 * x * x - 3 * x * y + y * y + z * (x - z)),
    );
    near(hessians, dimension === 2 ? [4, -3, 2] : [4, -3, 1, 2, 0, -2], 1e-5);
  });

  it('recovers the gradient of a linear field on cells of every shape', () => {
    const mesh = boxMesh({ dimension, size: 4, shape: 'mixed', jitter: 0.2 });
    near(
      gradientRecovery(mesh)(atNodes(mesh, (x, y, z = 0) => 2 * x - y + 3 * z)),
      [2, -1, 3].slice(0, dimension),
      1e-12,
    );
  });

  it('measures complexity, and grades a point source to the given growth', () => {
    const mesh = boxMesh({ dimension, size: 8, shape: 'mixed' });
    const ball = (size) => (dimension === 2 ? [1, 0, 1] : [1, 0, 0, 1, 0, 1]).map((x) => x / size ** 2);
    expect(
      complexity(
        mesh,
        atNodes(mesh, () => ball(0.1)),
      ),
    ).toBeCloseTo(10 ** dimension, 8);
    const graded = gradate(
      mesh,
      atNodes(mesh, (...x) => ball(Math.hypot(...x) ? 10 : 0.01)),
      1.3,
    );
    expect(graded[8 * ball(1).length] ** -0.5).toBeCloseTo(0.01 + Math.log(1.3), 10);
  });
});

describe('metrics', () => {
  it('bounds sizes and stretching', () => {
    const metric = Float64Array.from(tensor(1e-4, 10, 0.3));
    near(boundMetric(2, metric, { minSize: 0.01, maxSize: 1 }), tensor(0.01, 1, 0.3), 1e-9);
    near(boundMetric(2, metric, { maxAspectRatio: 5 }), tensor(1e-4, 5e-4, 0.3), 1e-9);
  });

  it('finds the metric in which a sheared lattice is equilateral, and that of rectangles', () => {
    const triangle = { dimension: 2, coordinates: Float64Array.of(0, 0, 2, 0, 1, 0.005 * Math.sqrt(3)) };
    const cells = { shapes: Uint8Array.of(5), offsets: Int32Array.of(0, 3), nodes: Int32Array.of(0, 1, 2) };
    near(impliedMetric({ ...triangle, cells }), tensor(2, 0.01), 1e-12);
    const grid = boxMesh({ size: [4, 100], shape: 'box' });
    near(
      impliedMetric(grid),
      tensor(0.25, 0.01).map((x) => (x * Math.sqrt(3)) / 2),
      1e-9,
    );
  });

  it('recovers the bend of a profile in layers far thinner than their wall sags', () => {
    const map = ([x, y]) => [(1 + 1e-4 * x) * Math.cos(y), (1 + 1e-4 * x) * Math.sin(y)];
    const mesh = boxMesh({ size: [20, 20], shape: 'box', map });
    const eigen = new Eigen(2);
    eigen.decompose(
      recoverHessians(
        mesh,
        atNodes(mesh, (x, y) => (Math.hypot(x, y) - 1) ** 2),
      ),
      3 * 220,
    );
    expect(eigen.values[0]).toBeCloseTo(2, 1);
  });

  it('meets a budget under a floor, and spreads it evenly over a field with no curvature', () => {
    const mesh = boxMesh({ size: 30 });
    const floor = atNodes(mesh, (_, y) => tensor(1, 0.001 + 0.3 * y));
    const bump = atNodes(mesh, (x, y) => tensor(0.05 + Math.hypot(x - 0.5, y - 0.6), 1, x));
    for (const hessians of [bump, bump.map(() => 0)]) {
      const metric = metricForBudget(mesh, hessians, { nodes: 1500, floor });
      near([expectedNodes(mesh, metric)], [1500], 0.03);
      near([nodeCount(remesh(mesh, metric))], [1500], 0.12);
    }
    expect(() => metricForBudget(mesh, bump.with(4, Number.NaN), { nodes: 100 })).toThrow(/not finite at \(0.033/);
  });

  it('measures a grid of halved squares', () => {
    const mesh = boxMesh({ size: 5 });
    const found = conformity(
      mesh,
      atNodes(mesh, () => tensor(1 / 6, 1 / 6)),
    );
    near(Object.values(found), [Math.sqrt(3) / 2, 1.2, 1.2 * Math.SQRT2, 60 / 85], 1e-12);
  });

  it.skipIf(!hasData)("gives the published measures of Pragmatic's polar-1 mesh", () => {
    const mesh = readMesh(readFileSync(dataPath('meshes/ugawg/result_pragmatic_polar-1.meshb')), 'a.meshb', () => {});
    const metric = atNodes(mesh, (x, y) => {
      const [xx, xy, yy] = analytic.polar(1)(x, y);
      return [xx, xy, 0, yy, 0, 100];
    });
    near(Object.values(conformity(mesh, metric)), [0.007, 0.019, 1.745, 0.888], 4e-4);
    expect(complexity(mesh, metric)).toBeCloseTo(2376.1, 1);
  });
});
