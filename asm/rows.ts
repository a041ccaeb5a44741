/** Moves numbers between the rows of an array and the slots of a batch. */
import { BATCH } from './generated/codes';
import { array, word } from './job';
import { firstLanes, secondLanes } from './simd';

export const SLOT = 8 * BATCH;

/** Columns `column` and the next of two rows, where a piece of `count` columns has them. */
function gatherPair(to: usize, a: usize, b: usize, column: i32, count: i32): void {
  if (column >= count) return;
  const p = v128.load(a + 8 * column);
  const q = v128.load(b + 8 * column);
  v128.store(to + column * SLOT, inline.always(firstLanes(p, q)));
  if (column + 1 < count) v128.store(to + column * SLOT, inline.always(secondLanes(p, q)), SLOT);
}

/** Inlined for each `count` up to 8, which stands in for a C++ template. */
function gatherPiece(count: i32, slots: usize, rows: usize, index: usize, bytes: i32): void {
  for (let item = 0; item < BATCH; item += 2) {
    const a = rows + word(index, item) * bytes;
    const b = rows + load<i32>(index + 4 * item, 4) * bytes;
    const to = slots + 8 * item;
    inline.always(gatherPair(to, a, b, 0, count));
    inline.always(gatherPair(to, a, b, 2, count));
    inline.always(gatherPair(to, a, b, 4, count));
    inline.always(gatherPair(to, a, b, 6, count));
  }
}

/** Columns of the rows that `index` names go to consecutive slots. */
export function gather(slots: usize, rows: usize, index: usize, width: i32, count: i32): void {
  for (let column = 0; column < count; ) {
    const left = count - column;
    const to = slots + column * SLOT;
    const from = rows + 8 * column;
    const piece = left >= 8 ? 8 : left >= 5 ? 5 : left === 4 ? 4 : min(left, 2);
    if (piece === 8) inline.always(gatherPiece(8, to, from, index, 8 * width));
    else if (piece === 5) inline.always(gatherPiece(5, to, from, index, 8 * width));
    else if (piece === 4) inline.always(gatherPiece(4, to, from, index, 8 * width));
    else if (piece === 2) inline.always(gatherPiece(2, to, from, index, 8 * width));
    else inline.always(gatherPiece(1, to, from, index, 8 * width));
    column += piece;
  }
}

export function gatherSingle(slots: usize, rows: usize, index: usize, width: i32, count: i32): void {
  for (let item = 0; item < BATCH; item++) {
    const row = rows + word(index, item) * width * 4;
    for (let column = 0; column < count; column++)
      store<f64>(slots + column * SLOT + 8 * item, load<f32>(row + 4 * column));
  }
}

/** Stores (sign 0), adds or subtracts four numbers. */
function depositFour<T>(sign: i32, to: usize, low: v128, high: v128): void {
  if (sizeof<T>() === 4) {
    const change = inline.always(firstLanes(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high)));
    v128.store(to, sign > 0 ? f32x4.add(v128.load(to), change) : f32x4.sub(v128.load(to), change));
    return;
  }
  v128.store(to, sign === 0 ? low : sign > 0 ? f64x2.add(v128.load(to), low) : f64x2.sub(v128.load(to), low));
  const next = to + 16;
  v128.store(next, sign === 0 ? high : sign > 0 ? f64x2.add(v128.load(next), high) : f64x2.sub(v128.load(next), high));
}

/** Inlined for each sign. A negative index marks a row that belongs to another part. */
export function scatter<T>(sign: i32, scratch: usize, batch: i32, arrays: usize, args: usize): void {
  const index = array(arrays, args, 1) + 4 * BATCH * batch;
  const bytes = word(args, 2) * (sizeof<T>() as i32);
  let rows = array(arrays, args, 0) + word(args, 3) * (sizeof<T>() as i32);
  let slots = args + 20;
  let left = word(args, 4);
  for (; left >= 4; left -= 4, slots += 16, rows += 4 * sizeof<T>()) {
    for (let item = 0; item < BATCH; item += 2) {
      const lane = scratch + 8 * item;
      const p = v128.load(lane + word(slots, 0));
      const q = v128.load(lane + load<i32>(slots, 4));
      const r = v128.load(lane + load<i32>(slots, 8));
      const s = v128.load(lane + load<i32>(slots, 12));
      const a = word(index, item);
      const b = load<i32>(index + 4 * item, 4);
      if (a >= 0) inline.always(depositFour<T>(sign, rows + a * bytes, firstLanes(p, q), firstLanes(r, s)));
      if (b >= 0) inline.always(depositFour<T>(sign, rows + b * bytes, secondLanes(p, q), secondLanes(r, s)));
    }
  }
  for (; left > 0; left--, slots += 4, rows += sizeof<T>()) {
    const column = scratch + word(slots, 0);
    for (let item = 0; item < BATCH; item++) {
      const row = word(index, item);
      if (row < 0) continue;
      const value = load<f64>(column + 8 * item) as T;
      const to = rows + row * bytes;
      store<T>(to, (sign === 0 ? value : sign > 0 ? load<T>(to) + value : load<T>(to) - value) as T);
    }
  }
}
