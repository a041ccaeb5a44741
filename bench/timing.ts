import { loadAddon } from '../src/node/backends.js';

export const addon = loadAddon();
export const hasAddon = typeof addon !== 'string';

const ROUNDS = 5;
/** A contender that has had this many seconds gets no further turn, unless a number of rounds was asked for. */
const PATIENCE = 60;

export function timed(work) {
  const start = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

/**
 * Each contender's turn of median `seconds`, with the number of its `turns`. They take turns, so that a change in the
 * machine's load falls on all alike. Of two middle turns, the faster counts.
 */
export function medianInTurn(contenders, rounds) {
  const turns = contenders.map(() => []);
  for (let round = 0; round < (rounds ?? ROUNDS); round++) {
    contenders.forEach((work, k) => {
      const spent = turns[k].reduce((sum, { seconds }) => sum + seconds, 0);
      if (rounds || spent < PATIENCE) turns[k].push(work());
    });
  }
  return turns.map((own) => ({
    ...own.sort((a, b) => a.seconds - b.seconds)[(own.length - 1) >> 1],
    turns: own.length,
  }));
}

export const geometricMean = (values) => Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length);

export const rounded = (x) => Number(x.toPrecision(3));
