/**
 * The vector work of Krylov methods. Long vectors are taken in chunks that stay in the first-level cache, and several
 * at once, since one stream alone does not fill the way from memory. The functions on chunks are inlined for each
 * `size` of group, which stands in for a C++ template. They count in bytes.
 */
import { array, word } from './job';

const CHUNK = 1024;
const STREAMS = 4;

function addProduct(sum: v128, factor: v128, at: usize): v128 {
  return f64x2.add(sum, f64x2.mul(factor, v128.load(at)));
}

/** Adds to the sum at `to` both lanes of `share`, and the product of the last numbers if the chunk's length is odd. */
function settle(to: usize, share: v128, vector: usize, other: usize, k: i32, stop: i32): void {
  const tail = k < stop ? load<f64>(vector + k) * load<f64>(other + k) : 0;
  store<f64>(to, load<f64>(to) + f64x2.extract_lane(share, 0) + f64x2.extract_lane(share, 1) + tail);
}

function chunkDots(size: i32, vector: usize, sums: usize, arrays: usize, others: usize, start: i32, stop: i32): void {
  const a = array(arrays, others, 0);
  const b = array(arrays, others, min(1, size - 1));
  const c = array(arrays, others, min(2, size - 1));
  const d = array(arrays, others, min(3, size - 1));
  let p = f64x2.splat(0);
  let q = p;
  let r = p;
  let s = p;
  let k = start;
  for (; k + 16 <= stop; k += 16) {
    const own = v128.load(vector + k);
    p = inline.always(addProduct(p, own, a + k));
    if (size > 1) q = inline.always(addProduct(q, own, b + k));
    if (size > 2) r = inline.always(addProduct(r, own, c + k));
    if (size > 3) s = inline.always(addProduct(s, own, d + k));
  }
  settle(sums, p, vector, a, k, stop);
  if (size > 1) settle(sums + 8, q, vector, b, k, stop);
  if (size > 2) settle(sums + 16, r, vector, c, k, stop);
  if (size > 3) settle(sums + 24, s, vector, d, k, stop);
}

/** sums[part][j] = this part's share of vector . others[j] */
export function dots(arrays: usize, args: usize, part: i32, first: i32, end: i32): void {
  const vector = array(arrays, args, 0);
  const count = word(args, 2);
  const sums = array(arrays, args, 1) + 8 * part * count;
  for (let j = 0; j < count; j++) store<f64>(sums + 8 * j, 0);
  for (let start = first; start < end; start += CHUNK) {
    const stop = 8 * min(start + CHUNK, end);
    for (let j = 0; j < count; j += STREAMS) {
      const others = args + 12 + 4 * j;
      if (count - j >= STREAMS)
        inline.always(chunkDots(STREAMS, vector, sums + 8 * j, arrays, others, 8 * start, stop));
      else chunkDots(count - j, vector, sums + 8 * j, arrays, others, 8 * start, stop);
    }
  }
}

/** `keep` has all bits set to add to the target, and none to replace it. */
function chunkSum(
  size: i32,
  target: usize,
  keep: v128,
  factors: usize,
  arrays: usize,
  terms: usize,
  start: i32,
  stop: i32,
): void {
  const a = array(arrays, terms, 0);
  const b = array(arrays, terms, min(1, size - 1));
  const c = array(arrays, terms, min(2, size - 1));
  const d = array(arrays, terms, min(3, size - 1));
  const p = v128.load64_splat(factors);
  const q = v128.load64_splat(factors, 8);
  const r = v128.load64_splat(factors, 16);
  const s = v128.load64_splat(factors, 24);
  for (let k = start; k < stop; k += 16) {
    let sum = inline.always(addProduct(v128.and(v128.load(target + k), keep), p, a + k));
    if (size > 1) sum = inline.always(addProduct(sum, q, b + k));
    if (size > 2) sum = inline.always(addProduct(sum, r, c + k));
    if (size > 3) sum = inline.always(addProduct(sum, s, d + k));
    if (k + 16 <= stop) v128.store(target + k, sum);
    else v128.store64_lane(target + k, sum, 0);
  }
}

/** target = sum of factors[j] * terms[j]. Only the first term may be the target itself; no terms give zero. */
export function combine(arrays: usize, args: usize, first: i32, end: i32): void {
  const target = array(arrays, args, 0);
  const count = word(args, 2);
  if (count === 0) memory.fill(target + 8 * first, 0, 8 * (end - first));
  for (let start = first; start < end; start += CHUNK) {
    const stop = 8 * min(start + CHUNK, end);
    for (let j = 0; j < count; j += STREAMS) {
      const keep = i64x2.splat(j > 0 ? -1 : 0);
      const factors = array(arrays, args, 1) + 8 * j;
      const terms = args + 12 + 4 * j;
      if (count - j >= STREAMS) inline.always(chunkSum(STREAMS, target, keep, factors, arrays, terms, 8 * start, stop));
      else chunkSum(count - j, target, keep, factors, arrays, terms, 8 * start, stop);
    }
  }
}
