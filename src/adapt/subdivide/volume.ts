import { Shape, shapes } from '../../mesh/shapes.js';

/**
 * Six times the volume of the tetrahedron of four nodes. Many of those that make up a cell's volume are flat, which would
 * send `nodeOrientation3` to its exact arithmetic.
 */
export function tripleProduct(x: Float64Array, o: number, a: number, b: number, c: number): number {
  const ox = x[3 * o];
  const oy = x[3 * o + 1];
  const oz = x[3 * o + 2];
  const bx = x[3 * b] - ox;
  const by = x[3 * b + 1] - oy;
  const bz = x[3 * b + 2] - oz;
  const cx = x[3 * c] - ox;
  const cy = x[3 * c + 1] - oy;
  const cz = x[3 * c + 2] - oz;
  return (
    (x[3 * a] - ox) * (by * cz - bz * cy) +
    (x[3 * a + 1] - oy) * (bz * cx - bx * cz) +
    (x[3 * a + 2] - oz) * (bx * cy - by * cx)
  );
}

/** Twice the area of the triangle of three nodes in 2D. */
export function crossProduct(x: Float64Array, o: number, a: number, b: number): number {
  return (x[2 * a] - x[2 * o]) * (x[2 * b + 1] - x[2 * o + 1]) - (x[2 * a + 1] - x[2 * o + 1]) * (x[2 * b] - x[2 * o]);
}

/** What `measureCells` gives for the one cell whose corners start at `first`. */
export function volumeOf(code: number, nodes: Int32Array, first: number, x: Float64Array): number {
  const o = nodes[first];
  if (code === Shape.tetrahedron) return tripleProduct(x, o, nodes[first + 1], nodes[first + 2], nodes[first + 3]) / 6;
  if (code === Shape.triangle) return crossProduct(x, o, nodes[first + 1], nodes[first + 2]) / 2;
  if (code === Shape.quadrilateral) {
    const across = nodes[first + 2];
    return (crossProduct(x, o, nodes[first + 1], across) + crossProduct(x, o, across, nodes[first + 3])) / 2;
  }
  let sum = 0;
  for (const side of shapes[code].sides) {
    const a = nodes[first + side[0]];
    const b = nodes[first + side[1]];
    const c = nodes[first + side[2]];
    if (side.length === 3) sum += 2 * tripleProduct(x, o, a, b, c);
    else {
      // A warped side lies midway between its two pairs of triangles.
      const d = nodes[first + side[3]];
      sum += tripleProduct(x, o, a, b, c) + tripleProduct(x, o, a, c, d);
      sum += tripleProduct(x, o, a, b, d) + tripleProduct(x, o, b, c, d);
    }
  }
  return sum / 12;
}

export function squaredDistance(x: Float64Array, dimension: number, a: number, b: number): number {
  let sum = 0;
  for (let d = 0; d < dimension; d++) {
    const step = x[dimension * a + d] - x[dimension * b + d];
    sum += step * step;
  }
  return sum;
}
