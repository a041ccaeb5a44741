/** Functions of two doubles at a time that Wasm has no instruction for. */

// Adding 1.5 * 2^52 rounds to an integer and leaves that integer in the low bits.
const ROUNDER = 6755399441055744.0;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/** a + b x + (c + d x) x^2. Series are summed in such groups, which do not wait for each other. */
function cubic(x: v128, square: v128, a: f64, b: f64, c: f64, d: f64): v128 {
  const low = f64x2.add(f64x2.splat(a), f64x2.mul(x, f64x2.splat(b)));
  return f64x2.add(low, f64x2.mul(square, f64x2.add(f64x2.splat(c), f64x2.mul(x, f64x2.splat(d)))));
}

/**
 * exp(x) = 2^n exp(r) with |r| <= ln(2) / 2, and Taylor's series for exp(r). It saturates beyond |x| = 300, so that
 * squares of the result stay finite.
 */
export function exponential(argument: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(argument, f64x2.splat(-300)), f64x2.splat(300));
  const shifted = f64x2.add(f64x2.mul(x, f64x2.splat(1 / Math.LN2)), f64x2.splat(ROUNDER));
  const n = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(n, f64x2.splat(LN2_HIGH))), f64x2.mul(n, f64x2.splat(LN2_LOW)));
  const square = f64x2.mul(r, r);
  const fourth = f64x2.mul(square, square);
  let sum = f64x2.add(f64x2.splat(1.0 / 479001600), f64x2.mul(r, f64x2.splat(1.0 / 6227020800.0)));
  const third = inline.always(cubic(r, square, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800));
  sum = f64x2.add(third, f64x2.mul(fourth, sum));
  sum = f64x2.add(inline.always(cubic(r, square, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040)), f64x2.mul(fourth, sum));
  sum = f64x2.add(inline.always(cubic(r, square, 1, 1, 0.5, 1.0 / 6)), f64x2.mul(fourth, sum));
  return f64x2.mul(sum, i64x2.shl(i64x2.add(shifted, i64x2.splat(1023)), 52));
}

/** log(x) = n ln(2) + 2 artanh((m - 1) / (m + 1)), where x = 2^n m and m lies within a factor sqrt(2) of 1. */
export function logarithm(x: v128): v128 {
  const exponent = i64x2.shr_u(f64x2.mul(x, f64x2.splat(Math.SQRT2)), 52);
  const n = f64x2.sub(i64x2.add(exponent, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER + 1023));
  const m = i64x2.sub(x, i64x2.shl(i64x2.sub(exponent, i64x2.splat(1023)), 52));
  const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
  const t = f64x2.mul(s, s);
  const square = f64x2.mul(t, t);
  const fourth = f64x2.mul(square, square);
  let sum = inline.always(cubic(t, square, 2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23));
  sum = f64x2.add(inline.always(cubic(t, square, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15)), f64x2.mul(fourth, sum));
  sum = f64x2.add(inline.always(cubic(t, square, 2, 2.0 / 3, 0.4, 2.0 / 7)), f64x2.mul(fourth, sum));
  const result = f64x2.add(f64x2.mul(n, f64x2.splat(Math.LN2)), f64x2.mul(s, sum));
  return v128.bitselect(result, f64x2.splat(NaN), f64x2.gt(x, f64x2.splat(0)));
}

/** The first lanes of `a` and `b`. With `secondLanes`, this transposes two rows of two. */
export function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}
