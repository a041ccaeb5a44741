import { describe, expect, it } from 'vitest';
import { backendFor } from '../support/backends.js';
import { exactVortex, manufactured, observedOrders } from '../support/exact.js';

const PLANE = { dimension: 2, sizes: [10, 40] };
const SPACE = { dimension: 3, sizes: [4, 10] };

describe.each(['vertex', 'cell'])('on irregular %s volumes, every variable has order 1.8 or better', (volumes) => {
  it.each([
    ['a free vortex in 2D', exactVortex, {}, PLANE],
    [
      'a free vortex in 2D, with HLLC',
      exactVortex,
      { flux: 'hllc', limiter: 'venkatakrishnan' },
      { dimension: 2, sizes: [25, 75] },
    ],
    ['a free vortex in 2D, with Van Leer', exactVortex, { flux: 'van-leer', limiter: 'minmod' }, PLANE],
    ['a free vortex in 2D, with JST', exactVortex, { flux: 'jst' }, PLANE],
    ['a free vortex in 3D', exactVortex, {}, SPACE],
    ['viscous flow in 2D', manufactured(2), {}, PLANE],
    ['axisymmetric viscous flow', manufactured(2, true), {}, PLANE],
    ['viscous flow in 3D', manufactured(3), {}, SPACE],
  ])('for %s', async (_, solution, scheme, box) => {
    const orders = observedOrders(await backendFor(), solution, { volumes, ...scheme }, box);
    expect(Math.min(...orders), `${orders}`).toBeGreaterThanOrEqual(1.8);
  });
});

it('finds the first-order scheme to be of first order', async () => {
  const orders = observedOrders(await backendFor(), exactVortex, { order: 1 }, PLANE);
  expect(Math.min(...orders)).toBeGreaterThan(0.7);
  expect(Math.min(...orders)).toBeLessThan(1.3);
});
