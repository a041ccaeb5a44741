import { describe, expect, it } from 'vitest';
import { allocateDoubles, copyOfDoubles } from '../../src/kernels/backend.js';
import { Items, makeField } from '../../src/kernels/items.js';
import { SweepStage } from '../../src/kernels/stages.js';
import { combination, dotProducts } from '../../src/kernels/vectors.js';
import { product } from '../../src/physics/algebra.js';
import { backendFor, engines } from '../support/backends.js';
import { largestDifference } from '../support/flows.js';
import { seededRandom } from '../support/meshes.js';

const upTo = (count) => Array.from({ length: count }, (_, k) => k);

describe.each(engines.flatMap((engine) => [1, 3].map((threads) => [engine, threads])))(
  '%s on %i',
  (engine, threads) => {
    it('combines and multiplies vectors of any length, and writes nothing past their end', async () => {
      const backend = await backendFor(engine, threads);
      const random = seededRandom(1);
      for (const length of [1, 2, 7, 16, 33, 6151]) {
        for (const count of [1, 2, 5, 9]) {
          const terms = upTo(count).map(() => copyOfDoubles(backend, upTo(length).map(random)));
          const factors = copyOfDoubles(backend, terms.map(random));
          const room = allocateDoubles(backend, length + 8).fill(7);
          const target = room.subarray(0, length);
          combination(backend, target, terms, factors)();
          const sums = upTo(length).map((k) => terms.reduce((sum, term, j) => sum + factors[j] * term[k], 0));
          expect(largestDifference(room, [...sums, ...Array(8).fill(7)])).toBeLessThan(1e-14);
          const dots = terms.map((term) => term.reduce((sum, x, k) => sum + x * target[k], 0));
          expect(largestDifference(dotProducts(backend, target, terms)(), dots)).toBeLessThan(1e-13 * length);
        }
      }
    });

    it.each([1, 2, 3, 4, 5, 7, 8, 9, 21])('gathers and scatters rows of %i, where items share rows', async (width) => {
      const backend = await backendFor(engine, threads);
      const random = seededRandom(width);
      const [rows, links] = [11, 77];
      const [left, right] = [0, 1].map(() => upTo(links).map(() => Math.floor(rows * random())));
      const weights = upTo(links).map(random);
      const partOf = upTo(rows).map((row) => row % threads);
      const touching = (part) => upTo(links).filter((k) => partOf[left[k]] === part || partOf[right[k]] === part);
      const items = new Items(
        backend,
        upTo(threads).map((part) => Int32Array.from(touching(part))),
      );
      const [from, to] = [0, 1].map(() => makeField(backend, rows, width));
      from.values.set(from.values.map(random));
      const [ofLeft, ofRight] = [left, right].map((ends) => items.rows(ends, partOf));
      const table = items.table(weights, 1);
      new SweepStage(items, 2, (sweep) => {
        const [weight] = sweep.load(table);
        const carried = sweep.gather(from, ofLeft).map((value) => sweep.apply(product, weight, value));
        sweep.add(to, ofRight, carried);
        sweep.subtract(to, ofLeft, carried);
      }).value()();

      const expected = new Float64Array(rows * width);
      weights.forEach((weight, link) => {
        for (const k of upTo(width)) {
          expected[right[link] * width + k] += weight * from.values[left[link] * width + k];
          expected[left[link] * width + k] -= weight * from.values[left[link] * width + k];
        }
      });
      expect(largestDifference(to.values, expected)).toBeLessThan(1e-13);
    });
  },
);

it('refuses more memory than Wasm has, and names the native back end', async () => {
  const backend = await backendFor('wasm');
  expect(() => allocateDoubles(backend, 2 ** 29)).toThrow(/4 GiB.*native/);
});

it('keeps earlier arrays in use when Wasm memory grows', async () => {
  const backend = await backendFor('wasm', 2);
  const early = copyOfDoubles(backend, [1, 2, 3]);
  const late = allocateDoubles(backend, 1e6).fill(2).subarray(-3);
  expect([...dotProducts(backend, early, [late])()]).toEqual([12]);
});
