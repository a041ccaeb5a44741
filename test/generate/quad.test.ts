import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadMesh } from '../../src/case/load-mesh.js';
import { parseCase } from '../../src/case/parse.js';
import { generateMesh } from '../../src/generate/generate.js';
import { planMesh } from '../../src/generate/plan.js';
import { assemble } from '../../src/generate/quad/assemble.js';
import { baseTree, fitTree } from '../../src/generate/quad/mesh-quads.js';
import { domainOf, resizer } from '../../src/generate/quad/resize.js';
import { circle } from '../../src/geometry/circle.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { nodeHost, runHere } from '../../src/node/host.js';
import { lake, sectionOf, threeElements } from '../support/coasts.js';
import { scratchFolder } from '../support/scratch.js';
import { areaOf, geometryError, turbulent, wallHeights } from './measures.js';
import { quadMeasures } from './quad-measures.js';

const COARSE = { method: 'quad', surfacePoints: 48 };
const disc = (name, x, radius) => ({ name, curves: [circle([x, 0], radius)] });
const polygon = (name, ...xy) => sectionOf(xy, name);
const naca = { sections: [{ ...nacaSection('naca0012'), name: 'airfoil' }], farfield: 20 };

function expectSound(mesh) {
  const measures = quadMeasures(mesh);
  expect(measures).toMatchObject({ problems: [], openSides: 0, cellsAcross: 3 });
  expect(measures.minAngle).toBeGreaterThan(45 - 1e-9);
  expect(measures.maxAngle).toBeLessThan(135 + 1e-9);
  expect(measures.quadShare).toBeGreaterThan(0.75);
  expect(geometryError(mesh)).toBeLessThan(1e-9);
}

describe('the quad mesher', () => {
  it.each([
    ['a three-element airfoil', () => threeElements(101)],
    ['a ragged coast with islands', () => lake(102, { points: 90, islands: 3 })],
    ['discs a ten-thousandth apart', () => ({ sections: [disc('a', 0, 0.5), disc('b', 1.0001, 0.5)], farfield: 2 })],
    ['a speck beside a disc', () => ({ sections: [disc('a', 0, 0.5), disc('b', 0.5003, 1e-4)], farfield: 1e5 })],
    ['a wedge of 3 degrees', () => ({ sections: [], farfield: polygon('wedge', 0, 0, 1, 0.1, 1, 0.153) })],
    [
      'walls along the lines of the tree',
      () => ({ sections: [polygon('a', 1, 1, 2, 1, 2, 2, 1, 2)], farfield: polygon('b', 0, 0, 4, 0, 4, 4, 0, 4) }),
    ],
  ])('keeps its bounds on %s', (_, domain) => expectSound(generateMesh(domain(), COARSE)));

  it('has measures that see a mesh without those bounds', () => {
    const mesh = generateMesh(
      { sections: [], farfield: polygon('wedge', 0, 0, 1, 0.1, 1, 0.153) },
      { surfacePoints: 48 },
    );
    expect(quadMeasures(mesh).cellsAcross).toBeLessThan(3);
    expect(quadMeasures(mesh).minAngle).toBeLessThan(45);
  });

  it("approaches an annulus's area at second order", () => {
    const annulus = { sections: [disc('inner', 0.2, 0.3)], farfield: disc('outer', 0, 1) };
    const [coarse, fine] = [64, 256].map((surfacePoints) =>
      Math.abs(areaOf(generateMesh(annulus, { method: 'quad', surfacePoints })) - 0.91 * Math.PI),
    );
    expect(fine).toBeLessThan(1e-3);
    expect(fine).toBeLessThan(coarse / 8);
  });

  it('splits a sound ring into layers of the first spacing asked for', () => {
    const [domain, settings] = [threeElements(103), { ...COARSE, firstSpacing: 1e-5 }];
    const plan = planMesh(domain, settings, turbulent(8, 5e6));
    expectSound(assemble(plan.region.borders, fitTree(baseTree(plan), plan)).toMesh());
    const mesh = generateMesh(domain, settings, turbulent(8, 5e6));
    expect(findMeshProblems(mesh)).toEqual([]);
    const heights = wallHeights(mesh);
    expect(heights[heights.length >> 1] / 1e-5).toBeCloseTo(1, 1);
    expect(heights.at(-1)).toBeLessThan(1.2e-5);
  });

  it('gives layers to hollow corners, in triangles too', () => {
    const domain = { sections: [], farfield: polygon('room', 0, 0, 2, 0, 2, 1, 1, 0.6, 0.9, 1) };
    for (const layerCells of ['quadrilaterals', 'triangles']) {
      const mesh = generateMesh(domain, { ...COARSE, firstSpacing: 1e-4, layerCells });
      expect(findMeshProblems(mesh)).toEqual([]);
      expect(areaOf(mesh)).toBeCloseTo(1.33, 10);
    }
  });

  it('refines where sizes ask, within its bounds, and undoes that when they no longer do', () => {
    const first = generateMesh(naca, COARSE);
    const resized = (mesh, sizeAt) => {
      const sizes = new Float64Array(nodeCount(mesh)).map((_, node) => sizeAt(...nodePoint(mesh, node)));
      return resizer(planMesh(domainOf(mesh, 20), COARSE, { alpha: 0 }), mesh, sizes)(1);
    };
    const second = resized(first, (x, y) => 0.002 + 0.3 * Math.hypot(x - 0.6, Math.max(0, Math.abs(y) - 0.2)));
    expectSound(second);
    expect(second.boundaryNames).toEqual(first.boundaryNames);
    expect(nodeCount(second)).toBeGreaterThan(1.2 * nodeCount(first));
    expect(resized(second, () => 1e3).coordinates).toEqual(first.coordinates);
  });
});

describe('a coast from files', () => {
  async function meshOf(shapes) {
    const directory = scratchFolder();
    for (const [name, points] of Object.entries(shapes))
      writeFileSync(join(directory, `${name}.csv`), points.map((point) => point.join(',')).join('\n'));
    const [outline, ...airfoil] = Object.keys(shapes).map((name) => `${name}.csv`);
    const setup = parseCase({ geometry: { outline, airfoil }, generate: COARSE, flow: { mach: 0.1 } });
    const notices = [];
    return { mesh: await loadMesh(setup, nodeHost({ directory }), (text) => notices.push(text)), notices };
  }
  const ring = (x, radius, count) =>
    Array.from({ length: count }, (_, k) => [
      x + radius * Math.cos((2 * Math.PI * (k + 0.5)) / count),
      radius * Math.sin((2 * Math.PI * (k + 0.5)) / count),
    ]);

  it('keeps a map that runs from 0 to 100 at its size', async () => {
    const { mesh, notices } = await meshOf({ shore: ring(50, 50, 60), isle: ring(30, 5, 30), rock: ring(70, 5, 30) });
    expect([mesh.boundaryNames, notices]).toEqual([['isle', 'rock', 'outline'], []]);
    expect(areaOf(mesh) / (Math.PI * 2450)).toBeCloseTo(1, 1);
  });

  it('has straight sides if splines would cross, and is refused if those do too', async () => {
    const shore = ring(0, 5, 30);
    const { mesh, notices } = await meshOf({ shore, west: ring(-0.98, 1, 10), east: ring(0.98, 1, 10) });
    expect(notices).toEqual([expect.stringContaining('straight lines')]);
    expectSound(mesh);
    await expect(meshOf({ shore, west: ring(-0.5, 1, 10), east: ring(0.5, 1, 10) })).rejects.toThrow(/overlap at/);
  });
});

describe('flow on a quad mesh', () => {
  const solve = (setup, settings) =>
    runHere(
      { geometry: { airfoil: 'naca0012', farfield: 20 }, generate: { method: 'quad', surfacePoints: 64 }, ...setup },
      { threads: 1, ...settings },
      new AbortController().signal,
      () => {},
    );

  it.each(['vertex', 'cell'])("needs far fewer steps on the tree's levels, with %s volumes", async (volumes) => {
    const setup = { flow: { mach: 0.6, alpha: 2 }, scheme: { volumes, flux: 'jst' } };
    const solver = { method: 'explicit', residualDrop: 6, maxIterations: 400 };
    const levels = await solve({ ...setup, solver: { ...solver, multigrid: 'quadtree' } }, { backend: 'wasm' });
    expect(levels).toMatchObject({ status: 'converged', notices: [] });
    expect((await solve({ ...setup, solver: { ...solver, multigrid: 'none' } })).residualDrop).toBeLessThan(3);
    expect(levels.forces.cl).toBeCloseTo((await solve(setup)).forces.cl, 3);
  });

  it('has no lift on a symmetric section, since the mesh is symmetric', async () => {
    const { status, forces } = await solve({ flow: { model: 'laminar', mach: 0.5, reynolds: 500 } });
    expect(status).toBe('converged');
    expect(Math.abs(forces.cl)).toBeLessThan(1e-6);
  });

  it('loses its spurious drag as it adapts, and restarts where it stopped', async () => {
    const [flow, out] = [{ mach: 0.5, alpha: 2 }, scratchFolder()];
    const adapt = (maxCycles) => ({ method: 'hessian', maxCycles });
    const { cycles, mesh } = await solve({ flow, adapt: adapt(3) });
    expect(Math.abs(cycles[2].forces.cd)).toBeLessThan(0.5 * cycles[0].forces.cd);
    expect(mesh.cells).toBeLessThan(1.2 * mesh.nodes);
    await solve({ flow, adapt: adapt(2) }, { out });
    const resumed = await solve({ flow, adapt: adapt(3) }, { out, restart: true });
    expect(resumed.cycles.map(({ nodes }) => nodes).slice(0, 2)).toEqual([cycles[0].nodes, cycles[1].nodes]);
    expect(resumed.mesh.nodes / mesh.nodes).toBeCloseTo(1, 1);
  });

  it.each([
    [{ generate: {}, solver: { multigrid: 'quadtree' } }, /solver.multigrid.*generate.method to quad/],
    [{ adapt: { maxAspectRatio: 10 } }, /adapt.maxAspectRatio.*other than quad/],
  ])('refuses %j', (setup, message) => expect(solve({ flow: { mach: 0.5 }, ...setup })).rejects.toThrow(message));
});
