import { describe, expect, it } from 'vitest';
import { reshape, withShape } from '../../src/adapt/remesh.js';
import { Hierarchy } from '../../src/adapt/subdivide/hierarchy.js';
import { methodOf } from '../../src/case/adaptation/methods.js';
import { cornersOn, nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { meshQuality } from '../../src/mesh/quality.js';
import { runHere } from '../../src/node/host.js';
import { backendFor } from '../support/backends.js';
import { largest, simulationOn } from '../support/flows.js';
import { boxMesh } from '../support/meshes.js';
import { STAGGERED } from '../support/staggered-flows.js';
import { adaptBy, problemsOf, volumeOf } from './subdivide/support.js';

/** The mesh that follows one with this density in a gas at rest. */
async function nextMesh(mesh, densityAt, adapt = {}, boundaries = {}) {
  const keys = { flow: { mach: 0.5 }, scheme: STAGGERED, adapt: { method: 'staggered', ...adapt }, boundaries };
  const simulation = simulationOn(await backendFor(), withShape(mesh), keys);
  simulation.flow.fill((point) => [densityAt(point)]);
  simulation.flow.evaluate();
  const { setup } = simulation.bound;
  return methodOf(setup.adapt, setup).plan(simulation, { multipliers: [], budget: 0 })();
}

const pointsOf = (mesh) => Array.from({ length: nodeCount(mesh) }, (_, node) => nodePoint(mesh, node));

describe.each([2, 3])('in %iD', (dimension) => {
  const box = boxMesh({ dimension, size: dimension === 2 ? 16 : 7, jitter: 0.1 });
  const jump = ([x]) => (x > 0.53 ? 2 : 1);

  it('nodes are added at a jump and nowhere else', async () => {
    const { mesh } = await nextMesh(box, jump);
    const far = (own) => pointsOf(own).filter(([x]) => Math.abs(x - 0.5) > 0.28).length;
    expect(problemsOf(mesh)).toEqual([]);
    expect(volumeOf(mesh)).toBeCloseTo(1, 12);
    expect(nodeCount(mesh)).toBeGreaterThan(1.08 * nodeCount(box));
    expect(far(mesh) / far(box)).toBeCloseTo(1, 1);
  });

  it('a lower threshold marks more, as far as maxNodes allows', async () => {
    const bell = ([x, y]) => 1 + Math.exp(-20 * ((x - 0.5) ** 2 + (y - 0.5) ** 2));
    const maxNodes = Math.round(1.5 * nodeCount(box));
    const counts = [];
    for (const adapt of [{ threshold: 0.9 }, { threshold: 0.2 }, { threshold: 0.2, maxNodes }])
      counts.push(nodeCount((await nextMesh(box, bell, adapt)).mesh));
    expect(counts[1]).toBeGreaterThan(Math.max(maxNodes, counts[0]));
    expect(counts[2]).toBeLessThanOrEqual(maxNodes);
  });

  it('a uniform flow is left alone', async () => expect(await nextMesh(box, () => 1)).toBe('a uniform flow'));

  it('improvement mends the cells that closure leaves, and adds no node', () => {
    let mesh = withShape(box);
    for (let level = 0; level < 2; level++)
      mesh = adaptBy(Hierarchy.of(mesh, []), (a, b) => Number(jump(a) !== jump(b) && a[1] < 0.5)).mesh;
    const better = reshape(mesh);
    expect(problemsOf(better)).toEqual([]);
    expect(nodeCount(better)).toBe(nodeCount(mesh));
    expect(meshQuality(better).minAngle).toBeGreaterThan(1.3 * meshQuality(mesh).minAngle);
  });
});

it('new nodes lie on a sphere that the mesh gives only by its nodes', async () => {
  const onShell = ([x, y, z]) => [x - 0.5, y - 0.5, 1].map((c) => ((1 + z) * c) / Math.hypot(x - 0.5, y - 0.5, 1));
  const shell = boxMesh({ dimension: 3, size: [10, 10, 2], map: onShell });
  const { mesh } = await nextMesh(shell, ([x, y, z]) => 2 + x + 2 * y + z, { threshold: 0.02 }, { zmin: 'wall' });
  const onWall = (own) => [...new Set(cornersOn(own, [own.boundaryNames.indexOf('zmin')]))];
  expect(onWall(mesh).length).toBeGreaterThan(3 * onWall(shell).length);
  // A chord across a square of the first mesh is 0.0025 inside the sphere.
  expect(largest(onWall(mesh).map((node) => Math.hypot(...nodePoint(mesh, node)) - 1))).toBeLessThan(4e-4);
});

it('an airfoil adapts to the published forces', async () => {
  const content = {
    geometry: { airfoil: 'naca0012' },
    generate: { surfacePoints: 96 },
    flow: { mach: 0.8, alpha: 1.25 },
    scheme: STAGGERED,
    adapt: { method: 'staggered', maxCycles: 4 },
  };
  const { status, cycles, forces } = await runHere(content, { threads: 1 }, new AbortController().signal, () => {});
  expect(status).toBe('converged');
  expect(cycles[3].nodes).toBeGreaterThan(1.5 * cycles[0].nodes);
  // Vassberg and Jameson (2010) give CL 0.348-0.356 and CD 0.0225-0.0227.
  expect(Math.abs(forces.cl / 0.352 - 1)).toBeLessThan(0.05);
  expect(Math.abs(forces.cd / 0.0226 - 1)).toBeLessThan(0.1);
});
