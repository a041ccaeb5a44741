import { expect, it } from 'vitest';
import { Scanner } from '../../src/formats/scanner.js';
import { seededRandom } from '../support/meshes.js';

function misread(texts) {
  const scanner = new Scanner(new TextEncoder().encode(texts.join(' ')), 'a');
  return texts.filter((text) => !Object.is(scanner.real(), Number(text)));
}

it('reads numbers of any length as the language does', () => {
  const random = seededRandom(1);
  const whole = (below) => Math.floor(random() * below);
  const texts = Array.from({ length: 100_000 }, () => {
    const digits = Array.from({ length: 1 + whole(24) }, () => whole(10)).join('');
    const point = whole(digits.length + 1);
    return `${digits.slice(0, point)}.${digits.slice(point)}e${whole(40) - 25}`;
  });
  expect(misread(texts)).toEqual([]);
});

it('rounds at and beside the middle of two doubles as the language does', () => {
  const random = seededRandom(2);
  const texts = Array.from({ length: 5000 }, (_, k) => {
    const places = k % 5;
    const odd = 2n * BigInt(Math.floor(2 ** 52 * (1 + random()))) + 1n;
    return [-1n, 0n, 1n].map((step) => `${odd * 5n ** BigInt(places) + step}e-${places}`);
  });
  expect(misread(texts.flat())).toEqual([]);
});
