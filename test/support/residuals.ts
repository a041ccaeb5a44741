import { Shadows } from '../../src/kernels/shadows.js';
import { tangentKernel } from '../../src/kernels/stages.js';
import { largest, simulationOn } from './flows.js';
import { boxMesh, seededRandom } from './meshes.js';

/** The largest residual of the free stream over a volume's own fluxes, on bent, irregular cells of every shape. */
export function uniformFlowError(backend, dimension, scheme, flow = {}) {
  const map = ([x, y, ...z]) => [x + 0.1 * y * y, y * (1 + 0.2 * Math.sin(3 * x)), ...z.map((w) => w + 0.1 * x * y)];
  const mesh = boxMesh({ dimension, size: dimension === 2 ? 9 : 4, shape: 'mixed', jitter: 0.15, map });
  const setup = flow.axisymmetric
    ? { flow: { mach: 0.6, ...flow }, boundaries: { ymin: 'symmetry' } }
    : { flow: { mach: 0.6, alpha: 25, sideslip: dimension === 3 ? 10 : undefined, ...flow } };
  const { loops, residual, rates } = simulationOn(backend, mesh, { ...setup, scheme }).flow;
  return largest(loops.vector(residual).map((r, k) => r / rates.values[Math.floor(k / residual.width)]));
}

/** A box with most kinds of boundary, whose state is rough enough to set every limiter to work. */
export function roughFlow(backend, dimension, scheme, flow = {}) {
  const mesh = boxMesh({ dimension, size: dimension === 2 ? 6 : 3, shape: 'mixed', jitter: 0.15, periodic: true });
  const boundaries = {
    xmin: 'inflow',
    xmax: 'outflow',
    ...(flow.axisymmetric && { ymin: 'symmetry' }),
    [flow.axisymmetric ? 'ymax' : 'ymin']: { type: 'wall', temperature: flow.reynolds && 300 },
    ...(dimension === 3 && { zmin: 'periodic', zmax: 'periodic' }),
  };
  const discretisation = simulationOn(backend, mesh, { flow: { mach: 0.4, ...flow }, scheme, boundaries }).flow;
  const { state, graph } = discretisation;
  const random = seededRandom(5);
  // In the mesh's order, so that the state does not depend on the number of threads.
  for (const row of graph.rowOf) {
    for (let k = 0; k < state.width; k++) {
      const size = k < dimension + 2 ? 1 : state.values[row * state.width + k];
      state.values[row * state.width + k] += 0.2 * size * (random() - 0.5);
    }
  }
  discretisation.evaluate();
  return discretisation;
}

/** A random direction for the state, with each scalar's change in proportion to the scalar. */
export function randomDirection({ loops, state, graph }) {
  const random = seededRandom(6);
  return loops.vector(state).map((q, k) => (k % state.width < graph.dimension + 2 ? 1 : q) * (random() - 0.5));
}

/** The worst mismatch of the residual's Jacobian product and its central difference, over the size of its equation. */
export function derivativeError(backend, dimension, scheme, flow) {
  const discretisation = roughFlow(backend, dimension, scheme, flow);
  const { loops, state, residual, stages, evaluate } = discretisation;
  const shadows = new Shadows(backend);
  const direction = randomDirection(discretisation);
  shadows.of(state).values.set(direction);
  tangentKernel(stages, shadows)();
  const product = loops.vector(shadows.of(residual));

  const start = loops.vector(state).slice();
  const step = 1e-7;
  const [ahead, behind] = [step, -step].map((h) => {
    state.values.set(start.map((q, k) => q + h * direction[k]));
    evaluate();
    return loops.vector(residual).slice();
  });
  const { width } = state;
  // The median, since a wall's hold on its volumes dwarfs every other term.
  const usual = Array.from({ length: width }, (_, equation) => {
    const sizes = product.filter((_, k) => k % width === equation).map(Math.abs);
    return sizes.sort()[sizes.length >> 1];
  });
  return largest(product.map((p, k) => (p - (ahead[k] - behind[k]) / (2 * step)) / (usual[k % width] + Math.abs(p))));
}
