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
  DO_PRODUCTS,
  DO_STORE,
  DO_SUBTRACT,
  DO_SUBTRACT_SINGLE,
} from './generated/codes';
import { routines } from './generated/formulas';
import { array, word } from './job';
import { gather, gatherSingle, SLOT, scatter } from './rows';

function productAt(first: usize, second: usize, offset: i32): v128 {
  return f64x2.mul(v128.load(first + offset), v128.load(second + offset));
}

/** The words are a count, that many pairs of slots, and the slot for the sum of their products. */
function sumProducts(scratch: usize, args: usize): void {
  const stop = args + 4 + 8 * word(args, 0);
  for (let lane = scratch; lane < scratch + SLOT; lane += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let pair = args + 4; pair < stop; pair += 8) {
      const first = lane + load<i32>(pair);
      const second = lane + load<i32>(pair, 4);
      a = f64x2.add(a, inline.always(productAt(first, second, 0)));
      b = f64x2.add(b, inline.always(productAt(first, second, 16)));
      c = f64x2.add(c, inline.always(productAt(first, second, 32)));
      d = f64x2.add(d, inline.always(productAt(first, second, 48)));
    }
    const to = lane + load<i32>(stop);
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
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
        for (let k = 0; k < bytes; k += 64) {
          v128.store(slots + k, v128.load(values + k));
          v128.store(slots + k, v128.load(values + k, 16), 16);
          v128.store(slots + k, v128.load(values + k, 32), 32);
          v128.store(slots + k, v128.load(values + k, 48), 48);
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
      case DO_PRODUCTS:
        sumProducts(scratch, args);
        break;
      case DO_STORE:
        inline.always(scatter<f64>(0, scratch, batch, arrays, args));
        break;
      case DO_ADD:
        inline.always(scatter<f64>(1, scratch, batch, arrays, args));
        break;
      case DO_SUBTRACT:
        inline.always(scatter<f64>(-1, scratch, batch, arrays, args));
        break;
      case DO_ADD_SINGLE:
        inline.always(scatter<f32>(1, scratch, batch, arrays, args));
        break;
      case DO_SUBTRACT_SINGLE:
        inline.always(scatter<f32>(-1, scratch, batch, arrays, args));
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
