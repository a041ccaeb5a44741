import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { prepareCase } from '../../../src/case/run.js';
import { measureCells } from '../../../src/mesh/measure.js';
import { nodeHost } from '../../../src/node/host.js';
import { sod, UNIT_GAS } from '../../support/exact-flows.js';
import { adaptedMachTen, blast, drifts, followed, memoryStore } from '../../support/followed-flows.js';
import { integralOf } from '../../support/in-time.js';
import { mpirun, noMpi, SHOCKMESH, startJob } from '../../support/mpi.js';
import { scratchFolder } from '../../support/scratch.js';
import { leastOf, SOD } from '../../support/time-studies.js';
import { ringMesh } from '../subdivide/support.js';

const CELL = { volumes: 'cell', flux: 'hllc' };
const VERTEX = { volumes: 'vertex' };
const QUICK = { levels: 2, layers: 2 };
const PERIODIC = { xmin: 'periodic', xmax: 'periodic', ymin: 'periodic', ymax: 'periodic' };
const tube = (cells, scheme, adapt) => ({
  ...SOD,
  geometry: { box: { cells, max: [1, 0.1] } },
  scheme,
  time: { end: 0.16, method: 'hancock' },
  adapt,
});
const errorOf = ({ after }) => integralOf(after, ({ at, density }) => Math.abs(density - sod((at[0] - 0.5) / 0.16)[0]));

describe('a mesh that follows a flow', () => {
  it.each([CELL, VERTEX])('is about as accurate as a fine one on $volumes volumes', async (scheme) => {
    const adapted = await followed(tube([20, 2], scheme, { layers: 4 }));
    const fine = await followed(tube([160, 16], scheme));
    expect(errorOf(adapted)).toBeLessThan(1.35 * errorOf(fine));
    expect(adapted.result.peakCells).toBeLessThan(0.65 * fine.result.mesh.cells);
  });

  it.each([
    ['triangles', blast([5, 5], CELL, { end: 0.5, method: 'hancock' }, QUICK)],
    ['triangles round nodes', blast([5, 5], VERTEX, { end: 0.5 }, QUICK), { backend: 'wasm' }],
    [
      'bisected triangles',
      blast([5, 5], { ...CELL, limiter: 'corners' }, { end: 0.4 }, { ...QUICK, closure: 'bisection' }),
    ],
    ['quadrilaterals', blast([5, 5], CELL, { end: 0.4 }, QUICK, 'brick')],
    ['tetrahedra', blast([4, 3, 3], CELL, { end: 0.3, method: 'hancock' }, { levels: 1, layers: 1 }), { threads: 2 }],
    [
      'periodic tetrahedra round nodes',
      { ...blast([4, 4, 3], VERTEX, { end: 0.3 }, { levels: 1, layers: 1 }), boundaries: PERIODIC },
    ],
    ['the staggered scheme', blast([5, 5], { volumes: 'staggered' }, { end: 0.4 }, QUICK)],
  ])('conserves mass and energy in a closed box: %s', async (_, content, options?) => {
    const { mass, energy, result } = await drifts(content, options);
    expect(result.adaptations).toBeGreaterThan(1);
    expect(Math.max(mass, energy)).toBeLessThan(1e-13);
  });

  it('conserves them while a curved wall gains and loses nodes', async () => {
    const { geometry: _, ...content } = blast([], CELL, { end: 0.3 }, QUICK);
    const mesh = ringMesh({ dimension: 2, shape: 'simplex', size: [8, 5] });
    const boundaries = Object.fromEntries(mesh.boundaryNames.map((name) => [name, 'slip']));
    const { mass, energy } = await drifts(
      { ...content, boundaries, initial: { where: 'y < 0.3', pressure: 5 } },
      { mesh },
    );
    expect(Math.max(mass, energy)).toBeLessThan(1e-13);
  });

  it.each([CELL, VERTEX])('keeps a Mach 10 reflection positive on $volumes volumes', async (scheme) => {
    const { after, incident } = await adaptedMachTen([16, 11], scheme, 'hancock', { levels: 2, layers: 4 });
    expect(leastOf(after)).toBeGreaterThan(0.9);
    expect(incident).toBeCloseTo(2, 1);
  });

  it.each([
    [CELL, { method: 'hancock' }],
    [VERTEX, { method: 'bdf2', step: 0.02 }],
  ])('goes on exactly from a checkpoint in mid-run: %o, %o', async (scheme, time) => {
    const content = { ...blast([5, 5], scheme, { end: 0.3, ...time }, QUICK), output: { averageFrom: 0.05 } };
    const whole = await followed(content);
    const store = memoryStore();
    let steps = 0;
    const signal = {
      get aborted() {
        return ++steps > whole.result.iterations / 2;
      },
    };
    await expect(followed(content, { store, signal })).rejects.toMatchObject({ code: 'cancelled' });
    const resumed = await followed(content, { store, restart: true });
    expect(resumed.saved.snapshot.arrays).toEqual(whole.saved.snapshot.arrays);
    expect(resumed.result.adaptations).toBe(whole.result.adaptations);
  });

  it('finds a region that falls between the first cells, and refuses one that is nowhere', async () => {
    const spark = (x) => ({
      ...blast([4, 4], CELL, { end: 0.01 }, {}),
      initial: { where: `(x - ${x})^2 + (y - 0.5)^2 < 0.002`, pressure: 9 },
    });
    const { after } = await followed(spark(0.5));
    expect(integralOf(after, ({ energy }) => energy) - 2.5).toBeCloseTo((Math.PI * 0.002 * 8) / 0.4, 1);
    await expect(followed(spark(3))).rejects.toThrow(/initial\.0.*holds no/);
  });

  it('says when maxNodes costs a level', async () => {
    const { result } = await followed(blast([5, 5], CELL, { end: 0.02 }, { levels: 12, maxNodes: 400 }));
    expect(result.mesh.nodes).toBeLessThanOrEqual(400);
    expect(result.notices.join()).toMatch(/adapt\.maxNodes \(400\)/);
  });

  it.skipIf(noMpi)('gives the same flow on two ranks', async () => {
    const folder = scratchFolder();
    const content = { ...blast([8, 8], CELL, { end: 0.15 }, QUICK), output: { probes: [[0.51, 0.22]], snapshots: 1 } };
    writeFileSync(join(folder, 'case.json'), JSON.stringify(content));
    const { status, stderr } = await startJob([...mpirun(2, true), ...SHOCKMESH, 'run', 'case.json', '--out', 'out'], {
      cwd: folder,
    }).ended;
    expect(status, stderr).toBe(0);
    const shared = JSON.parse(readFileSync(join(folder, 'out', 'result.json'), 'utf8'));
    const { result } = await followed(content);
    expect([shared.ranks, shared.mesh, shared.adaptations]).toEqual([2, result.mesh, result.adaptations]);
    expect(shared.probes[0].pressure).toBeCloseTo(result.probes[0].pressure, 8);
  });
});

describe('the case', () => {
  const prepared = (change) =>
    prepareCase({ ...blast([4, 4], CELL, { end: 1 }, {}), ...change }, nodeHost({}), () => {});
  const solids = (...list) => ({ geometry: { box: { cells: [4, 4], solids: list } } });

  it('leaves solids out of a box, and the sides that they cover', async () => {
    const { mesh } = (await prepared(solids({ min: [0.5, 0.5], max: [2, 2] }, { min: [0.75, 0], max: [1, 1] }))).bound;
    expect(measureCells(mesh).volumes.reduce((a, b) => a + b)).toBeCloseTo(0.625, 12);
    expect(mesh.boundaryNames).toEqual(['xmin', 'ymin', 'ymax', 'solid']);
  });

  it('starts the nodes of a wall from the side that is fluid', async () => {
    const initial = { where: 'x > 0.5', density: 2 };
    const { after } = await followed({
      ...solids({ min: [0, 0.5], max: [0.5, 1] }),
      flow: UNIT_GAS,
      initial,
      time: { end: 1e-9 },
    });
    const densityAt = (y) => after.find(({ at }) => at[0] === 0.5 && at[1] === y).density;
    expect([0, 0.25, 0.75].map((y) => Number(densityAt(y).toFixed(6)))).toEqual([1.5, 1.5, 2]);
  });

  it.each([
    [{ adapt: { method: 'goal' } }, /adapt\.method.*steady/],
    [{ adapt: { tolerance: { cd: 1e-3 } } }, /adapt\.tolerance.*steady/],
    [{ adapt: { levels: 1, uniformLevels: 2 } }, /adapt\.uniformLevels/],
    [{ adapt: { levels: 2 }, time: undefined, initial: undefined, flow: { mach: 0.5 } }, /adapt\.levels.*"time"/],
    [{ scheme: { limiter: 'corners' } }, /corners needs cell volumes/],
    [{ scheme: { ...CELL, limiter: 'corners' }, boundaries: PERIODIC }, /corners needs.*periodic/],
    [solids({ min: [0.3, 0], max: [1, 0.5] }), /solids\.0\.min.*0\.25 apart in x/],
    [solids({ min: [0, 0], max: [1, 1] }), /fill the box/],
  ])('refuses %j', (change, message) => expect(prepared(change)).rejects.toThrow(message));
});
