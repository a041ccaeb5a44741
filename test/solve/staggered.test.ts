import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readCaseText } from '../../src/case/case-text.js';
import { parseCase } from '../../src/case/parse.js';
import { prepareCase } from '../../src/case/run.js';
import { Shadows } from '../../src/kernels/shadows.js';
import { adjointKernel, tangentKernel } from '../../src/kernels/stages.js';
import { cellVolumes } from '../../src/mesh/measure.js';
import { cornersOf, meanPoint } from '../../src/mesh/mesh.js';
import { packagePath } from '../../src/node/package-files.js';
import { dot, mean, minus, shifted } from '../../src/physics/algebra.js';
import { conservedOf, eulerFlux, stateOf } from '../../src/physics/gas.js';
import { flatStaggeredFlux } from '../../src/physics/staggered.js';
import { diamondGraph, faceFinder } from '../../src/volumes/staggered/diamonds.js';
import { backendFor } from '../support/backends.js';
import { converge, largest, largestDifference, overBump, simulationOn } from '../support/flows.js';
import { marched } from '../support/in-time.js';
import { boxMesh, seededRandom } from '../support/meshes.js';
import {
  closedBoxDrift,
  doubleRarefaction,
  leastOf,
  machReflection,
  STAGGERED,
  sodCase,
  sodErrors,
  vortexError,
} from '../support/staggered-flows.js';

it('at first order, the flux is two staggered Lax-Friedrichs steps on a line', () => {
  const gas = { gamma: 1.4 };
  const normal = [1, 0];
  const states = [
    [1, 0.3, 0.1, 1],
    [0.5, -0.2, 0.4, 0.7],
    [0.8, 0.6, 0, 0.2],
  ];
  // Cells of width 1, whose pieces have the volume 1/2.
  const step = 0.15;
  const fluxOf = (content) => eulerFlux(stateOf(content, gas), normal, gas);
  const stagger = (row) =>
    row.slice(1).map((right, k) => shifted(mean(row[k], right), -step, minus(fluxOf(right), fluxOf(row[k]))));
  const [expected] = stagger(stagger(states.map((state) => conservedOf(state, gas))));
  const [entering, leaving] = [0, 1].map((k) =>
    flatStaggeredFlux({ left: states[k], right: states[k + 1] }, 0.5 / step, { normal, area: 1 }, gas),
  );
  const found = shifted(conservedOf(states[1], gas), -2 * step, minus(leaving, entering));
  expect(largestDifference(found, expected)).toBeLessThan(1e-14);
});

const orders = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) => orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]));

const bent = ([x, y, ...z]) => [x + 0.1 * y * y, y * (1 + 0.2 * Math.sin(3 * x)), ...z];

describe.each([2, 3])('in %iD', (dimension) => {
  const mesh = boxMesh({ dimension, size: dimension === 2 ? 7 : 3, jitter: 0.15, map: bent });
  const flowOn = async (engine = 'auto', threads = 1, keys = {}) =>
    simulationOn(await backendFor(engine, threads), mesh, {
      flow: { mach: 0.6, alpha: 20 },
      scheme: STAGGERED,
      ...keys,
    }).flow;

  it('a diamond is the parts of the barycentric subdivision along its edge', async () => {
    const { graph, convection } = await flowOn();
    const { sizes } = convection.diamonds;
    const faceBetween = faceFinder(graph);
    const [volumes, moments] = [new Float64Array(sizes.length), new Float64Array(dimension * sizes.length)];
    cellVolumes(mesh).forEach((volume, cell) => {
      const parts = orders([...cornersOf(mesh.cells, cell)]);
      for (const nodes of parts) {
        const edge = faceBetween(graph.rowOf[nodes[0]], graph.rowOf[nodes[1]]);
        volumes[edge] += volume / parts.length;
        for (let k = 1; k <= nodes.length; k++)
          for (const [d, x] of meanPoint(mesh, nodes.slice(0, k)).entries())
            moments[edge * dimension + d] += (x * volume) / parts.length / nodes.length;
      }
    });
    const centroids = moments.map((moment, k) => moment / volumes[Math.floor(k / dimension)]);
    expect(largestDifference(sizes, volumes)).toBeLessThan(1e-14);
    expect(largestDifference(diamondGraph(graph, convection.diamonds).centres, centroids)).toBeLessThan(1e-13);
  });

  it('a linear density passes through the diamonds undamped, at the boundary too', async () => {
    const flow = await flowOn('auto', 1, { scheme: { ...STAGGERED, limiter: 'none' } });
    const { graph, convection, state, residual, problem } = flow;
    const slope = [0.1, -0.2, 0.15].slice(0, dimension);
    flow.fill((point) => [1 + dot(slope, point)]);
    flow.evaluate();
    const { centres } = diamondGraph(graph, convection.diamonds);
    const densities = convection.diamondStates.values.filter((_, k) => k % state.width === 0);
    const exact = densities.map((_, k) => 1 + dot(slope, [...centres.subarray(k * dimension, (k + 1) * dimension)]));
    expect(largestDifference(densities, exact)).toBeLessThan(1e-13);
    const open = new Set(graph.boundaryFaces.volume);
    const inner = [...graph.sizes.keys()].filter((row) => !open.has(row));
    const loss = dot(slope, problem.freeStream.slice(1, -1));
    expect(largest(inner.map((row) => residual.values[row * state.width] / graph.sizes[row] - loss))).toBeLessThan(
      1e-12,
    );
  });

  it.each(['wasm', 'auto'])('the derivatives agree with differences, on %s and three threads', async (engine) => {
    const { backend, loops, state, residual, stages, evaluate } = await flowOn(engine, 3, {
      boundaries: { ymin: 'wall' },
    });
    const random = seededRandom(4);
    const start = loops.vector(state).map((q) => q + 0.2 * (random() - 0.5));
    const [change, weights] = [0, 1].map(() => start.map(() => random() - 0.5));
    const [ahead, behind] = [1e-6, -1e-6, 0].map((h) => {
      state.values.set(shifted(start, h, change));
      evaluate();
      return dot(weights, loops.vector(residual));
    });
    const [forward, backward] = [new Shadows(backend), new Shadows(backend)];
    forward.of(state).values.set(change);
    tangentKernel(stages, forward)();
    backward.of(state);
    const reverse = adjointKernel(stages, backward);
    backward.of(residual).values.set(weights);
    reverse();
    const expected = (ahead - behind) / 2e-6;
    expect(dot(weights, forward.of(residual).values) / expected).toBeCloseTo(1, 6);
    expect(dot(change, backward.of(state).values) / expected).toBeCloseTo(1, 6);
  });

  it('a closed box keeps its mass and energy, alike on both back ends and any threads', async () => {
    const size = dimension === 2 ? [16, 16] : [6, 6, 3];
    const densities = [];
    for (const options of [{}, { backend: 'wasm', threads: 2 }]) {
      const { drift, after } = await closedBoxDrift(size, options);
      expect(drift).toBeLessThan(1e-13);
      densities.push(Float64Array.from(after, ({ density }) => density).sort());
    }
    expect(largestDifference(...densities)).toBeLessThan(1e-9);
  });

  it.each([2, 10])('streams that part at the speed %i keep density and pressure positive', async (speed) => {
    const { after } = await doubleRarefaction(dimension === 2 ? [80, 3] : [50, 2, 2], speed);
    for (const name of ['density', 'pressure']) expect(leastOf(after, name)).toBeGreaterThan(0);
    expect(leastOf(after, 'density')).toBeLessThan(0.06);
  });
});

it("the example has Sod's plateaus within 3% at every node, and its error falls under refinement", async () => {
  const file = packagePath('examples/shock-tube-staggered.yaml');
  const { content } = readCaseText(readFileSync(file, 'utf8'), file);
  const fine = sodErrors((await marched(content)).after);
  const coarse = sodErrors((await marched({ ...content, geometry: { box: { cells: [100, 2, 2] } } })).after);
  expect(fine.plateaus).toBeLessThan(0.03);
  expect(fine.l1).toBeLessThan(0.65 * coarse.l1);
});

it('the damping does not grow as the step shrinks, and other methods in time agree', async () => {
  const errorWith = async (time) =>
    sodErrors((await marched(sodCase({ geometry: { box: { cells: [60, 2] } }, time: { end: 0.16, ...time } }))).after)
      .l1;
  const usual = await errorWith({});
  for (const time of [{ cfl: 0.05 }, { method: 'runge-kutta' }, { method: 'bdf2', step: 0.002 }])
    expect((await errorWith(time)) / usual).toBeLessThan(1.2);
});

it('a vortex is carried at second order', async () => {
  expect(Math.log2((await vortexError(2, 32)) / (await vortexError(2, 64)))).toBeGreaterThan(1.9);
});

it('a Mach 10 reflection stays positive, and leaves the gas ahead of it alone', async () => {
  const { after } = await machReflection([50, 25]);
  expect(leastOf(after, 'density')).toBeGreaterThan(0.95 * 1.4);
  expect(leastOf(after, 'pressure')).toBeGreaterThan(0.9);
});

it('the steady solvers reach one state', async () => {
  const mesh = boxMesh({ size: [24, 8], map: overBump });
  const boundaries = { xmin: 'inflow', xmax: 'outflow', ymin: 'wall', ymax: 'slip' };
  const lifts = [];
  for (const method of ['newton', 'implicit', 'explicit']) {
    const setup = { flow: { mach: 0.6 }, boundaries, scheme: STAGGERED, solver: { method } };
    lifts.push(converge(simulationOn(await backendFor(), mesh, setup)).forces().cl);
  }
  expect(Math.max(...lifts) - Math.min(...lifts)).toBeLessThan(1e-6);
});

describe('it refuses', () => {
  const steady = { geometry: { airfoil: 'naca0012' }, flow: { mach: 0.5 }, scheme: STAGGERED };
  it.each([
    [{ flow: { mach: 0.5, reynolds: 100 } }, /scheme.volumes.*Euler flow/],
    [
      { geometry: undefined, mesh: 'cone.su2', flow: { mach: 0.5, axisymmetric: true } },
      /scheme.volumes.*axisymmetric/,
    ],
    [{ scheme: { ...STAGGERED, flux: 'roe' } }, /scheme.flux.*no choice/],
    [{ scheme: { ...STAGGERED, limiter: 'minmod' } }, /scheme.limiter.*venkatakrishnan or none/],
    [{ time: { end: 1, method: 'hancock' } }, /time.method.*upwind/],
    [{ scheme: {}, time: { end: 1, method: 'staggered' } }, /time.method.*diamond cells/],
    [{ scheme: {}, adapt: { method: 'staggered' } }, /adapt.method.*scheme.volumes/],
    [{ adapt: { method: 'staggered', tolerance: { cl: 0.01 } } }, /adapt.tolerance.*no effect/],
    [{ adapt: { method: 'staggered' }, time: { end: 1 } }, /adapt.method/],
  ])('%j', (keys, message) => expect(() => parseCase({ ...steady, ...keys })).toThrow(message));

  it('other cells than simplices', async () => {
    const content = sodCase({ geometry: { box: { cells: [4, 4, 4], shape: 'brick' } } });
    await expect(prepareCase(content, {}, () => {})).rejects.toThrow(/tetrahedra alone.*hexahedron/);
  });

  it('several ranks', () =>
    expect(prepareCase(steady, { ranks: { count: 2 } }, () => {})).rejects.toThrow(/several ranks.*--threads/));
});
