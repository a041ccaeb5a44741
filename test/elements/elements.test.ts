import { describe, expect, it } from 'vitest';
import { firstOrderBasis } from '../../src/elements/basis.js';
import { ElementPoints } from '../../src/elements/element-points.js';
import { FACTORS, quadratureRule } from '../../src/elements/quadrature.js';
import { measureCells, measureFace } from '../../src/mesh/measure.js';
import { cornersOf, nodePoint } from '../../src/mesh/mesh.js';
import { Shape } from '../../src/mesh/shapes.js';
import { boxMesh, seededRandom } from '../support/meshes.js';

const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);
const total = (list) => list.reduce((sum, x) => sum + x, 0);
const product = (list) => list.reduce((p, x) => p * x, 1);

describe.each(Object.entries(Shape))('on a %s', (name, shape) => {
  it.each([0, 1, 2, 3, 4, 7])("the rule of degree %i gives Dirichlet's integrals of monomials", (degree) => {
    const random = seededRandom(degree);
    for (let trial = 0; trial < 20; trial++) {
      const factors = FACTORS[name].map((dimension) => {
        const powers = Array(dimension).fill(0);
        for (let k = trial % 2; k < degree; k++) powers[Math.floor(dimension * random())]++;
        return powers;
      });
      const exact = product(factors.map((own) => product(own.map(factorial)) / factorial(total(own) + own.length)));
      const terms = quadratureRule(shape, degree).map(
        ({ at, weight }) => weight * product(factors.flat().map((power, d) => at[d] ** power)),
      );
      expect(total(terms) / exact).toBeCloseTo(1, 12);
    }
  });

  it('the basis sums to 1, and its slopes are its derivatives', () => {
    const at = [0.21, 0.33, 0.17].slice(0, total(FACTORS[name]));
    const { values, slopes } = firstOrderBasis(shape, at);
    expect(total(values)).toBeCloseTo(1, 14);
    at.forEach((x, d) => {
      const moved = firstOrderBasis(shape, at.with(d, x + 0.1)).values;
      for (const [k, value] of values.entries()) expect((moved[k] - value) / 0.1).toBeCloseTo(slopes[k][d], 12);
    });
  });
});

describe.each([2, 3])('on a distorted %iD mesh of every shape', (dimension) => {
  const mesh = boxMesh({ dimension, size: 3, shape: 'mixed', jitter: 0.2 });

  it('the points of a cell add up to its volume, and give the gradient of a linear field', () => {
    const point = new ElementPoints(mesh, mesh.cells, 0);
    const slope = [2, -3, dimension === 3 ? 5 : 0];
    const field = (node) => total([...nodePoint(mesh, node)].map((x, d) => slope[d] * x));
    measureCells(mesh).volumes.forEach((volume, cell) => {
      let sum = 0;
      point.visit(cell, () => {
        sum += point.weight;
        const nodes = [...cornersOf(mesh.cells, cell)];
        for (const d of [0, 1, 2])
          expect(total(nodes.map((node, k) => field(node) * point.gradients[3 * k + d]))).toBeCloseTo(slope[d], 11);
      });
      expect(sum / volume).toBeCloseTo(1, 12);
    });
  });

  it('the points of a face add up to its area', () => {
    const point = new ElementPoints(mesh, mesh.faces, 2);
    const measures = new Float64Array(6);
    for (const face of mesh.faceBoundary.keys()) {
      let sum = 0;
      point.visit(face, () => {
        sum += point.weight;
      });
      measureFace(mesh, point.nodes, point.corners, measures);
      expect(sum).toBeCloseTo(Math.hypot(...measures.subarray(0, 3)), 13);
    }
  });
});
