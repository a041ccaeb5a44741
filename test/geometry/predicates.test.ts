import { expect, it } from 'vitest';
import { inCircle } from '../../src/geometry/predicates.js';
import { seededRandom } from '../support/meshes.js';

it('tells inside from outside for points rounded off a circle, as integer arithmetic does', () => {
  const random = seededRandom(3);
  const answers = Array.from({ length: 2000 }, (_, trial) => {
    const arc = 6 / 2 ** (trial % 20);
    const angles = Array.from({ length: 4 }, () => arc * random()).sort((a, b) => a - b);
    const points = angles.map((angle) => [Math.cos(angle), Math.sin(angle)].map((x) => Math.round(2 ** 52 * x)));
    const [a, b, c] = points.map((point) => point.map((x, d) => BigInt(x) - BigInt(points[3][d])));
    const term = (p, q, r) => (p[0] ** 2n + p[1] ** 2n) * (q[0] * r[1] - q[1] * r[0]);
    const inside = term(a, b, c) + term(b, c, a) + term(c, a, b) > 0n;
    expect(inCircle(Float64Array.from(points.flat()), 0, 1, 2, ...points[3])).toBe(inside);
    return inside;
  });
  expect(new Set(answers).size).toBe(2);
});

it('tells the corners of a rectangle from those that miss one by a last bit', () => {
  const corners = [
    [0.1, 0.3],
    [0.7, 0.3],
    [0.7, 0.9],
    [0.1, 0.9],
  ];
  const isInside = (points, fourth) => {
    const [a, b, c] = [1, 2, 3].map((k) => (fourth + k) % 4);
    const turns = [
      [a, b, c],
      [b, c, a],
      [c, a, b],
    ];
    return turns.map((turn) => inCircle(Float64Array.from(points.flat()), ...turn, ...points[fourth]));
  };
  for (let fourth = 0; fourth < 4; fourth++) {
    expect(isInside(corners, fourth)).toEqual([false, false, false]);
    // Drawing a corner in puts it inside the others' circle, and so does pushing out one beside it.
    for (const moved of [0, 1, 2, 3]) {
      for (const axis of [0, 1]) {
        const points = structuredClone(corners);
        const inward = (moved - fourth) % 2 === 0;
        points[moved][axis] += (inward ? 1 : -1) * Math.sign(0.5 - points[moved][axis]) * Number.EPSILON;
        expect(isInside(points, fourth)).toEqual([true, true, true]);
      }
    }
  }
});
