import { squaredDistance, tripleProduct } from './volume.js';

/** Four times the area of a triangle, from the squares of its sides. */
const heron = (a: number, b: number, c: number): number => Math.sqrt(Math.max(0, 4 * a * b - (a + b - c) ** 2));

/** In proportion to the radius of a tetrahedron's circumscribed sphere over that of its inscribed one. */
function radiusRatio(x: Float64Array, a: number, b: number, c: number, d: number): number {
  const ab = squaredDistance(x, 3, a, b);
  const ac = squaredDistance(x, 3, a, c);
  const ad = squaredDistance(x, 3, a, d);
  const bc = squaredDistance(x, 3, b, c);
  const bd = squaredDistance(x, 3, b, d);
  const cd = squaredDistance(x, 3, c, d);
  const area = heron(ab, bc, ac) + heron(ab, bd, ad) + heron(ac, cd, ad) + heron(bc, cd, bd);
  return (heron(ab * cd, ac * bd, ad * bc) * area) / tripleProduct(x, a, b, c, d) ** 2;
}

const middleOf = (diagonal: number): number => 1 | (2 << (diagonal % 3));

/** The worse of the two shapes round a diagonal. The other two pieces are their mirror images. */
function worstAround(x: Float64Array, at: Int32Array, diagonal: number): number {
  const from = at[middleOf(diagonal)];
  const to = at[0b1111 ^ middleOf(diagonal)];
  const side = at[middleOf(diagonal + 1)];
  const next = middleOf(diagonal + 2);
  return Math.max(radiusRatio(x, from, to, side, at[next]), radiusRatio(x, from, to, side, at[0b1111 ^ next]));
}

/**
 * The inner diagonal of a tetrahedron whose points' nodes are in `at`: the shortest (Connell and Holmes 1994, section
 * III.B). That alone lets slivers appear after the first level. So a child's diagonal 0, which gives only shapes that
 * it and its siblings have already, is taken whenever the shortest would give a worse one.
 */
export function diagonalOf(x: Float64Array, at: Int32Array, isChild: boolean): number {
  let best = 0;
  let least = Infinity;
  for (let diagonal = 0; diagonal < 3; diagonal++) {
    const length = squaredDistance(x, 3, at[middleOf(diagonal)], at[0b1111 ^ middleOf(diagonal)]);
    if (length < least) best = diagonal;
    least = Math.min(least, length);
  }
  return isChild && best > 0 && worstAround(x, at, best) > worstAround(x, at, 0) ? 0 : best;
}
