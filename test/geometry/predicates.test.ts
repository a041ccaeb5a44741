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
