import { describe, expect, it } from 'vitest';
import { parseCase } from '../../src/case/parse.js';
import { runHere } from '../../src/node/host.js';
import { packagePath } from '../../src/node/package-files.js';
import { scratchFolder } from '../support/scratch.js';

const run = (setup, settings = {}) =>
  runHere(
    setup,
    { directory: packagePath('examples'), threads: 1, ...settings },
    new AbortController().signal,
    () => {},
  );
const geometry = { airfoil: 'naca0012' };
const flow = { mach: 0.8, alpha: 1.25 };
const depths = { file: 'basin.asc', positive: 'down' };

it("gives the default mesher's forces", async () => {
  const [usual, tree] = await Promise.all(
    ['frontal', 'tritree'].map((method) => run({ geometry, flow, generate: { method, surfacePoints: 128 } })),
  );
  expect(tree.status).toBe('converged');
  for (const output of ['cl', 'cd'])
    expect(Math.abs(tree.forces[output] / usual.forces[output] - 1)).toBeLessThan(0.02);
});

it('adapts within its limit of nodes, and goes on from a checkpoint with the same tree', async () => {
  const setup = (maxCycles) => ({
    geometry,
    flow,
    generate: { surfacePoints: 24 },
    adapt: { method: 'tritree', maxCycles, maxNodes: 2200 },
  });
  const nodesOf = ({ cycles }) => cycles.map(({ nodes }) => nodes);
  const whole = await run(setup(3));
  const [first, second, third] = nodesOf(whole);
  expect([whole.status, second > 1.7 * first, third > second, third <= 2200]).toEqual(['converged', true, true, true]);

  const out = scratchFolder();
  await run(setup(2), { out });
  const resumed = await run(setup(3), { out, restart: true });
  expect(resumed.notices).toEqual([]);
  expect(nodesOf(resumed)[2] / third).toBeCloseTo(1, 1);
  expect(resumed.forces.cl).toBeCloseTo(whole.forces.cl, 2);
});

it('solves the flow through a strait, with its coast as walls and its ends open', async () => {
  const setup = { geometry: { depths: { ...depths, size: 100 } }, flow: { mach: 0.1, reynolds: 0.05 } };
  const { status, probes } = await run({ ...setup, output: { probes: [[2700, 1800]] } });
  expect(status).toBe('converged');
  expect(probes[0].velocity[0]).toBeGreaterThan(5);
});

describe('refuses', () => {
  const adapt = { method: 'tritree' };
  it.each([
    [{ mesh: 'a.su2', adapt }, 'adapt.method: tritree adapts only its own meshes'],
    [{ geometry, generate: { method: 'frontal' }, adapt }, 'adapt.method: tritree adapts only its own meshes'],
    [{ geometry, flow: { mach: 0.3, reynolds: 1e6 }, adapt }, 'tritree does not adapt wall layers'],
    [{ geometry, adapt: { ...adapt, gradation: 2 } }, 'adapt.gradation: it has no effect'],
    [{ geometry: { ...geometry, depths } }, 'geometry.airfoil: a grid of depths takes no other shape'],
    [{ geometry: { depths }, generate: { method: 'frontal' } }, 'frontal takes no grid of depths'],
    [{ geometry: { depths }, generate: { surfacePoints: 99 } }, 'generate.surfacePoints: it has no effect'],
    [{ geometry: { depths: { ...depths, exaggeration: 9 } } }, 'unless the dimension is 3'],
    [{ geometry: { depths: { ...depths, dimension: 3 } }, adapt }, 'does not adapt a basin in 3D'],
    [{ geometry: { depths }, flow: { mach: 0.3, reynolds: 1e6 } }, 'no wall layers'],
  ])('case %#', (setup, message) => {
    expect(() => parseCase({ flow, ...setup })).toThrow(message);
  });
});
