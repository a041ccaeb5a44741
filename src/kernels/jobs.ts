import type { Backend, Kernel, KernelArray } from './backend.js';

/** The first item of a part, and the item after its last. */
export type Range = readonly [first: number, end: number];

/** An argument of a job: an integer, or an array of the back end's. */
export type Word = number | KernelArray;

/** Prepares a job of the given kind, with one part for each range. */
export function prepareJob(backend: Backend, kind: number, ranges: readonly Range[], args: readonly Word[]): Kernel {
  const arrays: KernelArray[] = [];
  const encode = (word: Word): number => {
    if (typeof word === 'number') return word;
    return arrays.includes(word) ? arrays.indexOf(word) : arrays.push(word) - 1;
  };
  const words = Int32Array.from([kind, ranges.length, ...ranges.flat(), ...args].map(encode));
  return backend.prepare({ words, arrays });
}

/** Splits `length` items evenly among the threads, unless a part would have fewer than `least`. */
export function evenRanges(backend: Backend, length: number, least: number, first = 0): Range[] {
  const parts = Math.max(1, Math.min(backend.threads, Math.floor(length / least)));
  const cut = (part: number): number => first + Math.round((length * part) / parts);
  return Array.from({ length: parts }, (_, part) => [cut(part), cut(part + 1)]);
}
