/** The loop around the formulas: rows are gathered into lanes, formulas run on the lanes, and results are scattered. */
import {
  BATCH,
  DO_ADD,
  DO_ADD_SINGLE,
  DO_BROADCAST,
  DO_CALL,
  DO_END,
  DO_GATHER,
  DO_GATHER_SINGLE,
  DO_LOAD,
  DO_STORE,
  DO_SUBTRACT,
  DO_SUBTRACT_SINGLE,
} from './generated/codes';
import { routines } from './generated/formulas';
import { array, word } from './job';
import { firstLanes, secondLanes } from './simd';

const SLOT = 8 * BATCH;

/** Columns of the rows that `index` names go to consecutive slots. */
function gather(slots: usize, rows: usize, index: usize, width: i32, count: i32): void {
  for (let item = 0; item < BATCH; item += 4) {
    let a = rows + word(index, item) * width * 8;
    let b = rows + word(index, item + 1) * width * 8;
    let c = rows + word(index, item + 2) * width * 8;
    let d = rows + word(index, item + 3) * width * 8;
    let to = slots + 8 * item;
    for (let left = count; left > 0; left -= 2) {
      const p = v128.load(a);
      const q = v128.load(b);
      const r = v128.load(c);
      const s = v128.load(d);
      v128.store(to, firstLanes(p, q));
      v128.store(to, firstLanes(r, s), 16);
      if (left === 1) break;
      v128.store(to, secondLanes(p, q), SLOT);
      v128.store(to, secondLanes(r, s), SLOT + 16);
      a += 16;
      b += 16;
      c += 16;
      d += 16;
      to += 2 * SLOT;
    }
  }
}

function gatherSingle(slots: usize, rows: usize, index: usize, width: i32, count: i32): void {
  for (let item = 0; item < BATCH; item++) {
    const row = rows + word(index, item) * width * 4;
    for (let column = 0; column < count; column++)
      store<f64>(slots + column * SLOT + 8 * item, load<f32>(row + 4 * column));
  }
}

/** Stores (sign 0), adds or subtracts two numbers. */
function depositPair<T>(to: usize, value: v128, sign: f64): void {
  if (sign === 0) v128.store(to, value);
  else if (sizeof<T>() === 8) v128.store(to, f64x2.add(v128.load(to), f64x2.mul(value, f64x2.splat(sign))));
  else {
    const change = f32x4.demote_f64x2_zero(f64x2.mul(value, f64x2.splat(sign)));
    v128.store64_lane(to, f32x4.add(v128.load64_zero(to), change), 0);
  }
}

function deposit<T>(to: usize, value: f64, sign: f64): void {
  store<T>(to, (sign === 0 ? (value as T) : load<T>(to) + ((sign * value) as T)) as T);
}

/** A negative index marks a row that belongs to another part. */
function scatter<T>(scratch: usize, batch: i32, arrays: usize, args: usize, sign: f64): void {
  const rows = array(arrays, args, 0) + word(args, 3) * (sizeof<T>() as i32);
  const index = array(arrays, args, 1) + 4 * BATCH * batch;
  const width = word(args, 2) * (sizeof<T>() as i32);
  const count = word(args, 4);
  let column = 0;
  for (; column + 2 <= count; column += 2) {
    const first = scratch + word(args, 5 + column);
    const second = scratch + word(args, 6 + column);
    const to = rows + column * (sizeof<T>() as i32);
    for (let item = 0; item < BATCH; item += 2) {
      const p = v128.load(first + 8 * item);
      const q = v128.load(second + 8 * item);
      const a = word(index, item);
      const b = word(index, item + 1);
      if (a >= 0) depositPair<T>(to + a * width, firstLanes(p, q), sign);
      if (b >= 0) depositPair<T>(to + b * width, secondLanes(p, q), sign);
    }
  }
  if (column === count) return;
  const last = scratch + word(args, 5 + column);
  for (let item = 0; item < BATCH; item++) {
    const row = word(index, item);
    if (row >= 0) deposit<T>(rows + row * width + column * (sizeof<T>() as i32), load<f64>(last + 8 * item), sign);
  }
}

/** Gives the address after the instructions' end. */
function runInstructions(scratch: usize, batch: i32, arrays: usize, start: usize): usize {
  let program = start;
  for (; word(program, 0) !== DO_END; program += 8 + 4 * word(program, 1)) {
    const operation = word(program, 0);
    const args = program + 8;
    switch (operation) {
      case DO_BROADCAST: {
        const values = array(arrays, args, 0);
        const slots = scratch + word(args, 2);
        for (let k = 0; k < word(args, 1) * BATCH; k += 2) {
          v128.store(slots + 8 * k, v128.load64_splat(values + 8 * (k / BATCH)));
        }
        break;
      }
      case DO_LOAD: {
        const bytes = word(args, 1) * SLOT;
        const values = array(arrays, args, 0) + batch * bytes;
        const slots = scratch + word(args, 2);
        for (let k = 0; k < bytes; k += 32) {
          v128.store(slots + k, v128.load(values + k));
          v128.store(slots + k, v128.load(values + k, 16), 16);
        }
        break;
      }
      case DO_GATHER:
      case DO_GATHER_SINGLE: {
        const rows = array(arrays, args, 0);
        const index = array(arrays, args, 1) + 4 * BATCH * batch;
        const slots = scratch + word(args, 5);
        if (operation === DO_GATHER) gather(slots, rows + 8 * word(args, 3), index, word(args, 2), word(args, 4));
        else gatherSingle(slots, rows + 4 * word(args, 3), index, word(args, 2), word(args, 4));
        break;
      }
      case DO_CALL:
        unchecked(routines[word(args, 0)])(scratch, args + 4);
        break;
      case DO_STORE:
      case DO_ADD:
      case DO_SUBTRACT:
        scatter<f64>(scratch, batch, arrays, args, operation === DO_STORE ? 0 : operation === DO_ADD ? 1 : -1);
        break;
      case DO_ADD_SINGLE:
      case DO_SUBTRACT_SINGLE:
        scatter<f32>(scratch, batch, arrays, args, operation === DO_ADD_SINGLE ? 1 : -1);
        break;
    }
  }
  return program + 4;
}

/** The first list of instructions runs once, and the second for each batch. */
export function sweep(arrays: usize, args: usize, part: i32, first: i32, end: i32): void {
  const scratch = array(arrays, args, 0) + part * word(args, 1);
  const program = runInstructions(scratch, 0, arrays, args + 8);
  for (let batch = first; batch < end; batch++) runInstructions(scratch, batch, arrays, program);
}
