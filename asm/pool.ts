/**
 * The module's entry. Threads share out the parts of a job: each takes its own part first and then any that nobody has
 * claimed, so a worker that is still starting, or that the system has put aside, delays nothing. The parts, and so the
 * results, do not depend on who runs them.
 *
 * The threads meet in `control`, zeroed memory with one cache line for each of the items below.
 */
import { word } from './job';
import { runPart } from './kernels';

const ROUND = 0;
const FINISHED = 64;
const SLEEPERS = 128;
const CLOSING = 132;
const WORDS = 192;
const ARRAYS = 196;
const CLAIMS = 256;

/** Longer than the pause between two kernels of an iteration, so that helpers sleep only between solves. */
const SPINS = 200_000;

export function controlBytes(threads: i32): i32 {
  return CLAIMS + 64 * threads;
}

/** The first address that the module's own data leaves free. */
export function heapBase(): usize {
  return __heap_base;
}

function announce(control: usize): i32 {
  const round = atomic.add<i32>(control + ROUND, 1) + 1;
  if (atomic.load<i32>(control + SLEEPERS) > 0) atomic.notify(control + ROUND, -1);
  return round;
}

/** A claim succeeds only while its round is running, so the job is read after it. */
function work(control: usize, threads: i32, id: i32, round: i32): void {
  for (let k = 0; k < threads; k++) {
    const part = (id + k) % threads;
    if (atomic.cmpxchg<i32>(control + CLAIMS + 64 * part, round - 1, round) !== round - 1) continue;
    const words = load<usize>(control + WORDS);
    if (part < word(words, 1)) runPart(words, load<usize>(control + ARRAYS), part);
    atomic.add<i32>(control + FINISHED, 1);
  }
}

export function run(control: usize, threads: i32, words: usize, arrays: usize): void {
  if (threads === 1 || word(words, 1) === 1) {
    for (let part = 0; part < word(words, 1); part++) runPart(words, arrays, part);
    return;
  }
  store<usize>(control + WORDS, words);
  store<usize>(control + ARRAYS, arrays);
  atomic.store<i32>(control + FINISHED, 0);
  work(control, threads, 0, announce(control));
  for (let spins = 0; ; spins++) {
    const finished = atomic.load<i32>(control + FINISHED);
    if (finished === threads) return;
    // Wasm cannot yield, so a long wait gives up the core by sleeping for 20 microseconds at a time.
    if (spins > SPINS) atomic.wait<i32>(control + FINISHED, finished, 20_000);
  }
}

/** A helper's life: it returns when the pool closes. */
export function help(control: usize, threads: i32, id: i32): void {
  for (let seen = 0; ; ) {
    for (let spins = 0; atomic.load<i32>(control + ROUND) === seen; spins++) {
      if (spins < SPINS) continue;
      atomic.add<i32>(control + SLEEPERS, 1);
      atomic.wait<i32>(control + ROUND, seen, -1);
      atomic.sub<i32>(control + SLEEPERS, 1);
    }
    seen = atomic.load<i32>(control + ROUND);
    if (atomic.load<i32>(control + CLOSING)) return;
    work(control, threads, id, seen);
  }
}

export function close(control: usize): void {
  atomic.store<i32>(control + CLOSING, 1);
  announce(control);
}
