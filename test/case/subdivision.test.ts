import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { carryConserved } from '../../src/case/adaptation/carry.js';
import { firstHierarchy } from '../../src/case/adaptation/subdivision.js';
import { decodeCheckpoint, encodeCheckpoint } from '../../src/case/checkpoint.js';
import { prepareCase } from '../../src/case/run.js';
import { Session } from '../../src/case/session.js';
import { writeMesh } from '../../src/formats/index.js';
import { nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { nodeHost, runHere } from '../../src/node/host.js';
import { conservedOf } from '../../src/physics/gas.js';
import { boxMesh } from '../support/meshes.js';
import { scratchFolder } from '../support/scratch.js';
import { diamond } from '../support/sections.js';

const solve = (setup, settings = {}, watch = () => {}, signal = new AbortController().signal) =>
  runHere(setup, { threads: 1, ...settings }, signal, watch);
const savedIn = (out) => decodeCheckpoint(readFileSync(join(out, 'checkpoint.zip')), 'it');

/** Mach 2 over a ramp of 10 degrees. The shock leaves its foot at 39.31 degrees, and raises the pressure 1.7066-fold. */
function ramp(adapt, { dimension = 2, shape = 'simplex', slope = Math.tan(Math.PI / 18), ...rest } = {}) {
  const map = ([s, t, ...across]) => [
    1.5 * s,
    t + (1 - t) * slope * Math.max(0, 1.5 * s - 0.5),
    ...across.map((z) => z / 8),
  ];
  const mesh = join(scratchFolder(), 'ramp.su2');
  writeFileSync(
    mesh,
    writeMesh(boxMesh({ dimension, shape, size: dimension === 2 ? [18, 12] : [12, 9, 1], map }), mesh),
  );
  return {
    mesh,
    flow: { mach: 2, pressure: 1e5 },
    boundaries: {
      xmin: 'supersonic-inflow',
      xmax: 'supersonic-outflow',
      ymin: 'wall',
      ymax: 'farfield',
      ...(dimension === 3 && { zmin: 'symmetry', zmax: 'symmetry' }),
    },
    adapt: { method: 'subdivide', maxCycles: 3, ...adapt },
    output: { probes: [[1.35, 0.35, 0.05].slice(0, dimension)] },
    ...rest,
  };
}

/** Each node's distance behind the exact shock. */
const depthsIn = (mesh) =>
  Array.from({ length: nodeCount(mesh) }, (_, node) => {
    const [x, y] = nodePoint(mesh, node);
    return (x - 0.5) * Math.sin(0.6861) - y * Math.cos(0.6861);
  });

describe('subdividing at an oblique shock', () => {
  it.each([
    [2, 'simplex', 'vertex', 'wasm', 'pressure'],
    [2, 'box', 'cell', 'auto', 'velocity'],
    [2, 'mixed', 'cell', 'wasm', 'density'],
    [2, 'mixed', 'vertex', 'auto', 'total-pressure'],
    [3, 'mixed', 'vertex', 'wasm', 'mach'],
    [3, 'box', 'cell', 'auto', 'pressure'],
  ])('%iD, %s cells, %s volumes, %s, by %s', async (dimension, shape, volumes, backend, field) => {
    const out = scratchFolder();
    const result = await solve(ramp({ field }, { dimension, shape, scheme: { volumes } }), { backend, out });
    expect(result).toMatchObject({ status: 'converged', notices: [] });
    expect(Math.abs(result.probes[0].pressure / 170660 - 1)).toBeLessThan(0.015);
    expect(result.mesh.nodes / result.cycles[0].nodes).toBeGreaterThan(2.5);
    expect(result.mesh.nodes / result.cycles[0].nodes).toBeLessThan(7);
    expect(result.seconds.remesh).toBeGreaterThan(0);
    // The band is under a third of the domain.
    const near = depthsIn(savedIn(out).mesh).filter((depth) => Math.abs(depth) < 0.15);
    expect(near.length / result.mesh.nodes).toBeGreaterThan(0.55);
  });

  it('undoes its uniform levels where the stream is undisturbed', async () => {
    const ahead = async (adapt) => {
      const out = scratchFolder();
      await solve(ramp({ threshold: 0.2, ...adapt }), { out });
      return depthsIn(savedIn(out).mesh).filter((depth) => depth < -0.4).length;
    };
    const first = await ahead({ maxCycles: 1 });
    expect(await ahead({ uniformLevels: 1, maxCycles: 1 })).toBeGreaterThan(3 * first);
    expect(await ahead({ uniformLevels: 1, maxCycles: 2 })).toBe(first);
  });

  it.each([undefined, 0.001])('fills maxNodes and no more, with a threshold of %s', async (threshold) => {
    const { status, cycles } = await solve(ramp({ threshold, maxNodes: 800, maxCycles: 30 }));
    expect(status).toBe('converged');
    expect(Math.max(...cycles.map(({ nodes }) => nodes))).toBeLessThanOrEqual(800);
    expect(cycles.at(-1).nodes).toBeGreaterThan(650);
  });

  it('ends by itself when the shock has reached minSize, or there is nothing to refine', async () => {
    const { status, cycles } = await solve(ramp({ threshold: 0.15, minSize: 0.05, maxCycles: 20 }, { shape: 'box' }));
    expect(status).toBe('converged');
    expect(cycles.length).toBeLessThan(8);
    expect(cycles.at(-1).nodes).toBeLessThan(37 * 25);
    expect(await solve(ramp({}, { slope: 0 }))).toMatchObject({ status: 'converged', cycles: [{ nodes: 19 * 13 }] });
  });
});

it('brackets the wave drag of a diamond within a tolerance', async () => {
  const section = diamond(5);
  const adapt = { method: 'subdivide', tolerance: { cd: 5e-4 } };
  const { status, forces, errorEstimate } = await solve({
    geometry: { airfoil: section.file },
    flow: { mach: 2 },
    adapt,
  });
  expect(status).toBe('converged');
  expect(Math.abs(forces.cd - section.forces(2, 0).cd)).toBeLessThan(errorEstimate.cd);
});

it.each([
  ['vertex', false],
  ['cell', false],
  ['vertex', true],
  ['cell', true],
])('starts %s volumes with the same mass and energy (axisymmetric: %s)', async (volumes, axisymmetric) => {
  const session = new Session(nodeHost({ threads: 1 }), {});
  onTestFinished(() => session.close());
  const setup = ramp({ uniformLevels: 1 }, { shape: 'mixed', scheme: { volumes }, flow: { mach: 2, axisymmetric } });
  const { bound } = await prepareCase(setup, session.host, () => {});
  const before = firstHierarchy(bound);
  const after = before.adapt(
    Int8Array.from({ length: before.edges().ends.length / 2 }, (_, edge) => (edge % 29 ? -1 : 1)),
  );
  const from = await session.simulate(bound.setup, before.mesh, before);
  const to = await session.simulate(bound.setup, after.mesh, after);
  await session.march(from, { residualDrop: 2 });
  carryConserved(from, to);
  const totalOf = ({ flow: { graph, state, problem } }, k) =>
    graph.sizes
      .subarray(0, graph.count)
      .reduce(
        (sum, size, row) => sum + size * conservedOf([...state.values.subarray(4 * row, 4 * row + 4)], problem.gas)[k],
        0,
      );
  for (const k of [0, 1, 2, 3]) expect(totalOf(to, k) / totalOf(from, k)).toBeCloseTo(1, 10);
});

describe('a restart', () => {
  const cascade = {
    geometry: { cascade: { cells: 2 } },
    flow: { mach: 0.5 },
    adapt: { method: 'subdivide', uniformLevels: 1, maxCycles: 3 },
  };
  const airfoil = {
    geometry: { airfoil: 'naca0012', farfield: 10 },
    generate: { surfacePoints: 32 },
    flow: { mach: 0.5, alpha: 2 },
    adapt: { method: 'subdivide', maxCycles: 3 },
  };

  it.each([
    ['cascade', cascade],
    ['airfoil', airfoil],
  ])('takes the %s from its second mesh to the same bits', async (_, setup) => {
    const whole = await solve(setup);
    const out = scratchFolder();
    const stop = new AbortController();
    let cycles = 0;
    const watch = ({ stage, iteration }) => {
      if (stage === 'cycle') cycles++;
      if (cycles === 1 && iteration === 2) stop.abort();
    };
    await expect(solve(setup, { out }, watch, stop.signal)).rejects.toMatchObject({ code: 'cancelled' });
    expect(whole.cycles).toHaveLength(3);
    expect((await solve(setup, { out, restart: true })).cycles).toEqual(whole.cycles);
  });

  it("starts another case's uniform levels from the saved flow, and refuses a damaged hierarchy", async () => {
    const out = scratchFolder();
    const setup = ramp({ uniformLevels: 1, maxCycles: 1 });
    await solve({ ...setup, adapt: undefined }, { out });
    const warm = await solve(setup, { out, restart: true });
    expect(warm.iterations).toBeLessThan((await solve(setup)).iterations);

    const saved = savedIn(out);
    const halved = Object.entries(saved.hierarchy).map(([name, array]) => [name, array.slice(0, array.length >> 1)]);
    for (const hierarchy of [undefined, Object.fromEntries(halved)]) {
      writeFileSync(join(out, 'checkpoint.zip'), Buffer.concat(encodeCheckpoint({ ...saved, hierarchy })));
      await expect(solve(setup, { out, restart: true })).rejects.toThrow(/checkpoint is damaged/);
    }
  });
});

it.each([
  [{ gradation: 2 }, 'gradation'],
  [{ maxAspectRatio: 2 }, 'maxAspectRatio'],
  [{ walls: 'frozen' }, 'walls'],
  [{ tolerance: { cd: 1e-3 }, threshold: 0.1 }, 'threshold'],
  [{ tolerance: { cd: 1e-3 }, field: 'mach' }, 'field'],
  [{ method: 'hessian', threshold: 0.1 }, 'threshold'],
  [{ method: 'goal', minSize: 0.1 }, 'minSize'],
  [{ method: 'uniform', uniformLevels: 1 }, 'uniformLevels'],
  [{ uniformLevels: 3, maxNodes: 5000 }, 'uniformLevels'],
])('refuses %j before it solves', (adapt, key) =>
  expect(prepareCase(ramp(adapt), nodeHost({}), () => {})).rejects.toThrow(`adapt.${key}`),
);
