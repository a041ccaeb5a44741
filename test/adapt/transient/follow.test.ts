import { describe, expect, it } from 'vitest';
import { Hierarchy } from '../../../src/adapt/subdivide/hierarchy.js';
import { followFlow } from '../../../src/adapt/transient/follow.js';
import { measureCells } from '../../../src/mesh/measure.js';
import { nodeCount } from '../../../src/mesh/mesh.js';
import { tryPairing } from '../../../src/mesh/periodic.js';
import { boxMesh } from '../../support/meshes.js';

const SETTINGS = { levels: 3, uniformLevels: 0, threshold: 0.1, layers: 4, maxNodes: 1e6 };
const FINE = 1 / 16 / 8;
const STILL = [1, 0, 0, 1 / 1.4];
const step = (place, behind) => (x) => (x < place ? behind : STILL);

/** Adapts to a flow that depends on x alone until the mesh has had time to settle. */
function settle(stateAt, { location = 'cell', from = undefined, ...settings } = {}) {
  let followed = { hierarchy: from ?? Hierarchy.of(boxMesh({ size: [16, 2], map: ([x, y]) => [x, y / 8] }), []) };
  for (let pass = 0; pass < 4; pass++) {
    const { mesh } = followed.hierarchy;
    const points = location === 'cell' ? measureCells(mesh).centroids : mesh.coordinates;
    const states = Float64Array.from([...points].flatMap((x, k) => (k % 2 ? [] : stateAt(x))));
    const flow = { states, width: 4, location, gamma: 1.4 };
    followed = followFlow(followed.hierarchy, flow, { ...SETTINGS, ...settings }, { elapsed: 1, least: 0 });
  }
  return followed;
}

/** The largest cell between two places, in cells of the finest level. */
function largestBetween({ hierarchy }, low, high) {
  const { volumes, centroids } = measureCells(hierarchy.mesh);
  return Math.max(...volumes.filter((_, k) => centroids[2 * k] > low && centroids[2 * k] < high)) / (FINE ** 2 / 2);
}

describe('following a flow', () => {
  it.each([
    ['a contact', [2, 0, 0, 1 / 1.4]],
    ['a jump in pressure alone', [1, 0, 0, 2]],
    ['a shear layer', [1, 0, 0.5, 1 / 1.4]],
    ['a sound wave of a thousandth', [1.001, 0.001, 0, 1.0014 / 1.4]],
  ])('refines %s as far as its waves can go before the next adaptation, and no farther', (_, behind) => {
    for (const location of ['cell', 'node']) {
      const followed = settle(step(0.43, behind), { location });
      const fastest = Math.max(1, Math.hypot(behind[1], behind[2]) + Math.sqrt((1.4 * behind[3]) / behind[0]));
      expect((followed.interval * fastest) / FINE).toBeCloseTo(SETTINGS.layers, 9);
      expect(largestBetween(followed, 0.43 - 4 * FINE, 0.43 + 4 * FINE)).toBeCloseTo(1, 9);
      expect(largestBetween(followed, 0.56, 0.62)).toBeCloseTo(64, 9);
    }
  });

  it('gives up every level where the wave has been', () => {
    const from = settle(step(0.2, [2, 0, 0, 1])).hierarchy;
    expect(settle(() => STILL, { from }).hierarchy.mesh).toBe(from.first);
  });

  it('takes no notice of rounding errors', () => {
    expect(settle((x) => [1 + 1e-13 * Math.sin(999 * x), 0, 0, 1]).hierarchy.depth).toBe(0);
  });

  it('gives a gentle slope only the levels that it needs', () => {
    expect(settle((x) => [Math.exp(1.8 * x), 0, 0, 1]).hierarchy.depth).toBe(1);
  });

  it('carries the layer across a periodic boundary', () => {
    const mesh = boxMesh({ size: [16, 2], map: ([x, y]) => [x, y / 8] });
    const from = Hierarchy.of(mesh, [tryPairing(mesh, 0, 1)]);
    const followed = settle((x) => (x > 0.5 && x < 0.98 ? [2, 0, 0, 1 / 1.4] : STILL), { from, layers: 12 });
    expect(largestBetween(followed, 0, 9 * FINE)).toBeCloseTo(1, 9);
  });

  it('keeps within maxNodes, and says so', () => {
    const free = settle(step(0.43, [2, 0, 0, 1]));
    const maxNodes = nodeCount(free.hierarchy.mesh) / 2;
    const held = settle(step(0.43, [2, 0, 0, 1]), { maxNodes });
    expect([free.capped, held.capped]).toEqual([false, true]);
    expect(nodeCount(held.hierarchy.mesh)).toBeLessThanOrEqual(maxNodes);
    expect(held.hierarchy.depth).toBeGreaterThan(0);
  });
});
