/** Functions of two doubles at a time that Wasm has no instruction for. */

// Adding 1.5 * 2^52 rounds to an integer and leaves that integer in the low bits.
const ROUNDER = 6755399441055744.0;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/**
 * exp(x) = 2^n exp(r) with |r| <= ln(2) / 2, and Taylor's series for exp(r). It saturates beyond |x| = 300, so that
 * squares of the result stay finite.
 */
export function exponential(argument: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(argument, f64x2.splat(-300)), f64x2.splat(300));
  const shifted = f64x2.add(f64x2.mul(x, f64x2.splat(1 / Math.LN2)), f64x2.splat(ROUNDER));
  const n = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(n, f64x2.splat(LN2_HIGH))), f64x2.mul(n, f64x2.splat(LN2_LOW)));
  let sum = f64x2.splat(1);
  for (let k = 13.0; k > 0; k--) sum = f64x2.add(f64x2.splat(1), f64x2.mul(sum, f64x2.mul(r, f64x2.splat(1 / k))));
  return f64x2.mul(sum, i64x2.shl(i64x2.add(shifted, i64x2.splat(1023)), 52));
}

/** log(x) = n ln(2) + 2 artanh((m - 1) / (m + 1)), where x = 2^n m and m lies within a factor sqrt(2) of 1. */
export function logarithm(x: v128): v128 {
  const exponent = i64x2.shr_u(f64x2.mul(x, f64x2.splat(Math.SQRT2)), 52);
  const n = f64x2.sub(i64x2.add(exponent, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER + 1023));
  const m = i64x2.sub(x, i64x2.shl(i64x2.sub(exponent, i64x2.splat(1023)), 52));
  const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
  let sum = f64x2.splat(0);
  for (let k = 21.0; k > 0; k -= 2) sum = f64x2.add(f64x2.splat(2 / k), f64x2.mul(sum, f64x2.mul(s, s)));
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
