import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { gridConvergence } from '../../src/adapt/grid-convergence.js';
import { halve, prolong } from '../../src/adapt/prolong.js';
import { readMesh, writeMesh } from '../../src/formats/index.js';
import { generateMesh } from '../../src/generate/generate.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { runHere } from '../../src/node/host.js';
import { packagePath } from '../../src/node/package-files.js';
import { boxMesh } from '../support/meshes.js';
import { scratchFolder } from '../support/scratch.js';
import { diamond, karmanTrefftz } from '../support/sections.js';

const solve = (setup, settings = {}) =>
  runHere(setup, { threads: 1, ...settings }, new AbortController().signal, () => {});
const cli = (...args) =>
  JSON.parse(
    execFileSync(process.execPath, [packagePath('bin/shockmesh.js'), ...args, '--json'], { encoding: 'utf8' }),
  );
const atNodes = (mesh, f) => Float64Array.from({ length: nodeCount(mesh) }, (_, node) => f(...nodePoint(mesh, node)));

describe('adapting to a tolerance', () => {
  it('brackets the exact lift of a Karman-Trefftz section', async () => {
    const section = karmanTrefftz([-0.1, 0.08], 12);
    const out = scratchFolder();
    const result = await solve(
      { geometry: { airfoil: section.file }, flow: { mach: 0.02, alpha: 4 }, adapt: { tolerance: { cl: 0.01 } } },
      { out },
    );
    expect(result.status).toBe('converged');
    expect(result.residualDrop).toBeGreaterThanOrEqual(8);
    expect(result.errorEstimate.cl).toBeLessThanOrEqual(0.01);
    expect(Math.abs(result.forces.cl - section.lift(4))).toBeLessThan(result.errorEstimate.cl);
    // The first mesh's correction is most of its true error.
    const [first] = result.cycles;
    expect(first.correction.cl / (section.lift(4) - first.forces.cl)).toBeGreaterThan(0.6);
    expect(first.correction.cl / (section.lift(4) - first.forces.cl)).toBeLessThan(1.4);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('CL by cycle');
  });

  it.each([
    ['vertex', 'wasm'],
    ['cell', 'auto'],
  ])('brackets the wave drag of a diamond: %s volumes, %s', async (volumes, backend) => {
    const section = diamond(5);
    const setup = {
      geometry: { airfoil: section.file },
      flow: { mach: 2 },
      scheme: { volumes },
      adapt: { tolerance: { cd: 5e-4 } },
    };
    const { status, forces, errorEstimate } = await solve(setup, { backend });
    expect(status).toBe('converged');
    expect(Math.abs(forces.cd - section.forces(2, 0).cd)).toBeLessThan(errorEstimate.cd);
  });

  it('gives an inviscid mesh its wall layers by the law of the wall', async () => {
    const out = scratchFolder();
    const mesh = join(out, 'plain.su2');
    const sections = [{ ...nacaSection('naca0012'), name: 'wing' }];
    writeFileSync(mesh, writeMesh(generateMesh({ sections, farfield: 30 }, { surfacePoints: 96 }), mesh));
    const { status, forces, notices } = await solve({
      mesh,
      boundaries: { wing: 'wall', farfield: 'farfield' },
      flow: { mach: 0.3, reynolds: 1e6 },
      adapt: { method: 'hessian', maxCycles: 1, wallLaw: {} },
    });
    expect([status, notices]).toEqual(['converged', []]);
    // Both sides of a turbulent flat plate, by Prandtl and Schlichting.
    expect(Math.abs(forces.cdFriction / ((2 * 0.455) / 6 ** 2.58) - 1)).toBeLessThan(0.1);
  });

  it('says so when the budget ends first', async () => {
    const result = await solve({
      geometry: { airfoil: 'naca0012' },
      flow: { mach: 0.5 },
      adapt: { tolerance: { cd: 1e-7 }, maxNodes: 2000 },
    });
    expect(result.status).toBe('not-converged');
    expect(result.message).toMatch(/tolerance was not reached within adapt.maxNodes/);
    expect(result.mesh.nodes).toBeLessThanOrEqual(2000);
    expect(result.errorEstimate.cd).toBeGreaterThan(1e-7);
  });

  it('tries other meshes when the flow fails, and then gives up with the reason', async () => {
    const result = await solve({
      geometry: { airfoil: 'naca0012' },
      flow: { mach: 0.8 },
      solver: { maxIterations: 1 },
      adapt: {},
    });
    expect(result.status).toBe('not-converged');
    expect(result.message).toMatch(/4 meshes in a row/);
    expect(result.errorEstimate).toBeUndefined();
  });

  it('keeps frozen wall layers node for node', async () => {
    const outs = [scratchFolder(), scratchFolder()];
    const setup = {
      geometry: { airfoil: 'naca0012' },
      generate: { surfacePoints: 48 },
      flow: { mach: 0.5, reynolds: 2e4 },
    };
    for (const [k, out] of outs.entries())
      await solve({ ...setup, adapt: { method: 'hessian', walls: 'frozen', maxCycles: k + 1 } }, { out });
    const [before, after] = outs.map((out) => readMesh(readFileSync(join(out, 'solution.vtu')), 'solution.vtu'));
    const points = (mesh) => Array.from({ length: nodeCount(mesh) }, (_, node) => [...nodePoint(mesh, node)]);
    const layer = (mesh) =>
      points(mesh)
        .filter(([x, y]) => x > 0.25 && x < 0.35 && Math.abs(y) < 0.063)
        .map(String)
        .sort();
    expect(nodeCount(after)).not.toBe(nodeCount(before));
    expect(layer(before).length).toBeGreaterThan(10);
    expect(layer(after)).toEqual(layer(before));
  });
});

describe('adapting an imported mesh to a sensor', () => {
  it.each(['hessian', 'gradient', 'difference'])('%s draws nodes to an oblique shock', async (method) => {
    const out = scratchFolder();
    const boundaries = {
      inlet: 'supersonic-inflow',
      outlet: 'supersonic-outflow',
      floor: 'symmetry',
      ramp: 'wall',
      top: 'farfield',
    };
    const setup = {
      mesh: packagePath('examples/ramp.su2'),
      flow: { mach: 2 },
      boundaries,
      output: { probes: [[1.4, 0.3]] },
    };
    const result = await solve({ ...setup, adapt: { method, field: 'pressure', maxCycles: 2 } }, { out });
    expect(result.status).toBe('converged');
    expect(result.probes[0].pressure / 101325).toBeCloseTo(1.7066, 2);
    const mesh = readMesh(readFileSync(join(out, 'solution.vtu')), 'solution.vtu');
    // The shock leaves the corner at 39.31 degrees. This band holds under 7% of the first mesh's nodes.
    const inBand = atNodes(mesh, (x, y) => Number(Math.abs(0.6335 * (x - 0.5) - 0.7737 * y) < 0.04));
    expect(inBand.reduce((sum, flag) => sum + flag, 0) / inBand.length).toBeGreaterThan(0.14);
  });
});

describe('the halved mesh', () => {
  it('takes a quadratic exactly on triangles, and a linear field on quadrilaterals', () => {
    const mesh = boxMesh({ size: 4, jitter: 0.2 });
    const f = (x, y) => x * x + x * y + 2 * y * y;
    const slope = (from, to, changes) => {
      const [[x, y], [p, q]] = [nodePoint(mesh, from), nodePoint(mesh, to)];
      changes[0] = (2 * x + y) * (p - x) + (x + 4 * y) * (q - y);
    };
    const line = (x, y) => 3 * x - y;
    for (const [coarse, field, known] of [
      [mesh, f, slope],
      [boxMesh({ size: 6, shape: 'mixed', jitter: 0.2 }), line],
    ]) {
      const halved = halve(coarse);
      const exact = atNodes(halved.mesh, field);
      for (const [node, value] of prolong(halved, atNodes(coarse, field), 1, known).entries())
        expect(value).toBeCloseTo(exact[node], 12);
    }
  });

  it('keeps a density positive where its slopes point below zero', () => {
    const mesh = boxMesh({ size: 2 });
    const steep = (_from, _to, changes) => changes.fill(-1);
    const least = (positive) =>
      Math.min(
        ...prolong(
          halve(mesh),
          atNodes(mesh, () => 0.01),
          1,
          steep,
          positive,
        ),
      );
    expect(least([])).toBeLessThan(0);
    expect(least([0])).toBeCloseTo(0.005, 12);
  });
});

describe('the grid-convergence index', () => {
  it('finds the order and limit of a power law on unevenly spaced meshes', () => {
    const found = gridConvergence([0.5, 0.2, 0.13].map((size) => ({ size, value: 3 + 2 * size ** 1.7 })));
    expect(found.order).toBeCloseTo(1.7, 8);
    expect(found.extrapolated).toBeCloseTo(3, 8);
    expect(found.index).toBeCloseTo(1.25 * 2 * 0.13 ** 1.7, 8);
  });

  it('claims no order for values that swing', () => {
    expect(
      gridConvergence([
        { size: 1, value: 1 },
        { size: 2, value: 1.5 },
        { size: 4, value: 0.75 },
      ]),
    ).toEqual({ index: 1.5 });
  });

  it('brackets the zero drag of subsonic flow, from one run and from the folders of several', async () => {
    const setup = {
      geometry: { airfoil: 'naca0012' },
      generate: { surfacePoints: 32, growth: 1.3 },
      flow: { mach: 0.5 },
    };
    const { forces, gridConvergence: indices } = await solve({ ...setup, adapt: { method: 'uniform' } });
    expect(Math.abs(forces.cd)).toBeLessThan(indices.cd.index);
    const outs = [scratchFolder(), scratchFolder(), scratchFolder()];
    for (const [refinements, out] of outs.entries())
      await solve({ ...setup, generate: { ...setup.generate, refinements } }, { out });
    expect(cli('gci', ...outs).cd.index).toBeCloseTo(indices.cd.index, 7);
  });
});

describe('the adapt command', () => {
  let here;
  beforeEach(() => {
    here = scratchFolder();
  });
  const mesh = boxMesh({ size: 20 });
  const metricFile = (on, name) => {
    const rows = Array.from({ length: nodeCount(on) }, () => '2500 0 100');
    writeFileSync(
      join(here, name),
      `MeshVersionFormatted 2\nDimension 2\nSolAtVertices\n${rows.length}\n1 3\n${rows.join('\n')}\nEnd\n`,
    );
    return join(here, name);
  };

  it('follows a metric, as check then measures', () => {
    const [from, to] = [join(here, 'box.su2'), join(here, 'new.su2')];
    writeFileSync(from, writeMesh(mesh, from));
    const made = cli('adapt', from, '--metric', metricFile(mesh, 'old.sol'), '-o', to);
    expect(made.volume).toBeCloseTo(1, 12);
    expect(made.boundaries.xmin / 10).toBeCloseTo(1, 0);
    expect(made.boundaries.ymin / 50).toBeCloseTo(1, 0);
    expect(
      cli('check', to, '--metric', metricFile(readMesh(readFileSync(to), to), 'new.sol')).conformity.unitFraction,
    ).toBeGreaterThan(0.9);
  });

  it('meets a node count for a field, and names the fields when one is misspelt', () => {
    const from = join(here, 'front.vtu');
    const values = atNodes(mesh, (x, y) => Math.tanh(12 * (x - y)));
    writeFileSync(from, writeMesh(mesh, from, [{ name: 'front', location: 'node', components: 1, values }]));
    const { nodes } = cli(
      'adapt',
      from,
      '--field',
      'front',
      '--nodes',
      '1500',
      '-o',
      join(here, 'front.su2'),
      '--quiet',
    );
    expect(Math.abs(nodes / 1500 - 1)).toBeLessThan(0.2);
    const refused = spawnSync(process.execPath, [
      packagePath('bin/shockmesh.js'),
      'adapt',
      from,
      '--field',
      'frnt',
      '-o',
      join(here, 'x.su2'),
    ]);
    expect([refused.status, String(refused.stderr)]).toEqual([2, expect.stringContaining('front')]);
  });
});
