/** Reads a job's words and its table of arrays. src/kernels/jobs.ts writes the words. */

export function word(words: usize, k: i32): i32 {
  return load<i32>(words + 4 * k);
}

/** The address of the array that word `k` names. */
export function array(arrays: usize, words: usize, k: i32): usize {
  return load<usize>(arrays + 4 * word(words, k));
}
