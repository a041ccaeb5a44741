import { openBackend } from '../src/node/backends.js';
import { exactVortex, manufactured, observedOrders } from '../test/support/exact.js';
import { derivativeError, uniformFlowError } from '../test/support/residuals.js';
import { atMost, between } from './checks.js';

/** Runs `checksOn` for both kinds of volume. */
const onBothVolumes = (name, checksOn) => ({
  name,
  needsData: false,
  async run() {
    const backend = await openBackend('auto', 1);
    try {
      return ['vertex', 'cell'].flatMap((volumes) => checksOn(backend, volumes));
    } finally {
      backend.close();
    }
  },
});

const PLANE = { dimension: 2, sizes: [32, 96] };
const SPACE = { dimension: 3, sizes: [8, 16] };

/** Each of `problems` is a label, a solution and the boxes to solve it on. */
const orders = (name, source, problems) =>
  onBothVolumes(name, (backend, volumes) =>
    problems.map(([label, solution, box]) =>
      between(
        `least order of any variable, ${label}, ${volumes}`,
        source,
        2,
        [1.8, Infinity],
        Math.min(...observedOrders(backend, solution, { volumes }, box)),
      ),
    ),
  );

const viscousAt = (reynolds) => [
  ['2D', manufactured(2, false, reynolds), PLANE],
  ['axisymmetric', manufactured(2, true, reynolds), PLANE],
  ['3D', manufactured(3, false, reynolds), SPACE],
];

const eulerOn = (shape) => [
  ['2D', exactVortex, { ...PLANE, shape }],
  ['3D', exactVortex, { ...SPACE, shape }],
];

export const accuracy = [
  orders('order-euler', 'free vortex', eulerOn('simplex')),
  orders('order-mixed-cells', 'free vortex', eulerOn('mixed')),
  orders('order-viscous', 'manufactured, Re 200', viscousAt(200)),
  orders('order-creeping', 'manufactured, Re 20', viscousAt(20)),
  onBothVolumes('uniform-flow', (backend, volumes) =>
    [2, 3].map((dimension) =>
      atMost(
        `residual over flux, ${dimension}D, ${volumes}`,
        'round-off',
        1e-13,
        uniformFlowError(backend, dimension, { volumes }),
      ),
    ),
  ),
  onBothVolumes('derivatives', (backend, volumes) =>
    [2, 3].map((dimension) =>
      atMost(
        `error of a Jacobian product, SA, ${dimension}D, ${volumes}`,
        'finite differences',
        1e-6,
        derivativeError(backend, dimension, { volumes }, { reynolds: 1e3, turbulence: 'sa' }),
      ),
    ),
  ),
];
