/** The vector work of Krylov methods. Long vectors are taken in chunks that stay in the first-level cache. */
import { array, word } from './job';

const CHUNK = 1024;

/** sums[part][j] = this part's share of vector . others[j] */
export function dots(arrays: usize, args: usize, part: i32, first: i32, end: i32): void {
  const vector = array(arrays, args, 0);
  const count = word(args, 2);
  const sums = array(arrays, args, 1) + 8 * part * count;
  memory.fill(sums, 0, 8 * count);
  for (let start = first; start < end; start += CHUNK) {
    const stop = 8 * min(start + CHUNK, end);
    for (let j = 0; j < count; j++) {
      const other = array(arrays, args, 3 + j);
      let even = f64x2.splat(0);
      let odd = even;
      let k = 8 * start;
      for (; k + 32 <= stop; k += 32) {
        even = f64x2.add(even, f64x2.mul(v128.load(vector + k), v128.load(other + k)));
        odd = f64x2.add(odd, f64x2.mul(v128.load(vector + k, 16), v128.load(other + k, 16)));
      }
      const both = f64x2.add(even, odd);
      let sum = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
      for (; k < stop; k += 8) sum += load<f64>(vector + k) * load<f64>(other + k);
      store<f64>(sums + 8 * j, load<f64>(sums + 8 * j) + sum);
    }
  }
}

/** target = sum of factors[j] * terms[j]. Only the first term may be the target itself; no terms give zero. */
export function combine(arrays: usize, args: usize, first: i32, end: i32): void {
  const target = array(arrays, args, 0);
  const factors = array(arrays, args, 1);
  const count = word(args, 2);
  if (count === 0) memory.fill(target + 8 * first, 0, 8 * (end - first));
  for (let start = first; start < end; start += CHUNK) {
    const stop = 8 * min(start + CHUNK, end);
    for (let j = 0; j < count; j++) {
      const term = array(arrays, args, 3 + j);
      const factor = v128.load64_splat(factors + 8 * j);
      const keep = i64x2.splat(j > 0 ? -1 : 0);
      let k = 8 * start;
      for (; k + 32 <= stop; k += 32) {
        const low = f64x2.add(v128.and(v128.load(target + k), keep), f64x2.mul(factor, v128.load(term + k)));
        const high = f64x2.add(v128.and(v128.load(target + k, 16), keep), f64x2.mul(factor, v128.load(term + k, 16)));
        v128.store(target + k, low);
        v128.store(target + k, high, 16);
      }
      for (; k < stop; k += 8) {
        store<f64>(target + k, (j > 0 ? load<f64>(target + k) : 0) + load<f64>(factors + 8 * j) * load<f64>(term + k));
      }
    }
  }
}
