import { type ShapeInfo, shapes } from '../mesh/shapes.js';
import { FACTORS } from './quadrature.js';

/** The functions of a basis at one point of a reference shape. */
export interface BasisValues {
  readonly values: number[];
  /** For each function, its derivatives by the reference coordinates. */
  readonly slopes: number[][];
}

/** Each corner of a shape, as one corner of each of its factors. A pyramid's apex stands for four of the cube's. */
const CORNERS: Record<ShapeInfo['name'], string> = {
  line: '0 1',
  triangle: '0 1 2',
  quadrilateral: '00 10 11 01',
  tetrahedron: '0 1 2 3',
  prism: '00 20 10 01 21 11',
  hexahedron: '000 100 110 010 001 101 111 011',
  pyramid: '000 100 110 010 **1',
};

/** The barycentric coordinate of a unit simplex's corner, and then its derivatives. The sum of all, `*`, is 1. */
function barycentric(corner: string, at: readonly number[]): number[] {
  if (corner === '*') return [1, ...at.map(() => 0)];
  if (corner === '0') return [at.reduce((rest, x) => rest - x, 1), ...at.map(() => -1)];
  const axis = Number(corner) - 1;
  return [at[axis], ...at.map((_, d) => Number(d === axis))];
}

/** The first-order Lagrange basis: one function for each corner, linear along every edge and on every triangle. */
export function firstOrderBasis(shape: number, at: readonly number[]): BasisValues {
  const { name } = shapes[shape];
  const functions = CORNERS[name].split(' ').map((corner) => {
    const rest = [...at];
    const factors = FACTORS[name].map((dimension, k) => barycentric(corner[k], rest.splice(0, dimension)));
    const productWithout = (left: number): number => factors.reduce((p, [value], k) => (k === left ? p : p * value), 1);
    return {
      value: productWithout(-1),
      slopes: factors.flatMap(([, ...slopes], k) => slopes.map((slope) => slope * productWithout(k))),
    };
  });
  return { values: functions.map(({ value }) => value), slopes: functions.map(({ slopes }) => slopes) };
}
