import { availableParallelism } from 'node:os';
import { loadAddon } from '../src/node/backends.js';

export const addon = loadAddon();
export const hasAddon = typeof addon !== 'string';
export const threadCounts = availableParallelism() > 1 ? [1, 2] : [1];

/** The best seconds of each contender. They take turns, so that a change in the machine's load falls on all alike. */
export function bestInTurn(contenders, rounds) {
  const best = contenders.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    contenders.forEach((work, k) => {
      const start = performance.now();
      work();
      best[k] = Math.min(best[k], (performance.now() - start) / 1000);
    });
  }
  return best;
}

export const rounded = (x) => Number(x.toPrecision(3));
