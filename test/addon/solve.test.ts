import { describe, expect, test } from 'vitest';
import { runCase } from '../../src/case/run.js';
import { writeMesh } from '../../src/formats/index.js';
import { NativeBackend } from '../../src/kernels/native.js';
import { nodeHost } from '../../src/node/host.js';
import { boxMesh } from '../support/meshes.js';
import { addon, noAddon, tight } from './addon.js';

class TightBackend extends NativeBackend {
  allocate(type, length) {
    return tight(type, length);
  }
}

/** A channel with a wavy floor, periodic across its span in 3D. */
function channel(dimension, flow, more) {
  const map = ([x, y, ...z]) => [x, y + 0.02 * (1 - y) * Math.sin(Math.PI * x) ** 2, ...z];
  const mesh = boxMesh({ dimension, size: dimension === 2 ? 8 : 3, periodic: true, map });
  const types = ['inflow', 'outflow', 'wall', 'slip', 'periodic', 'periodic'];
  const boundaries = Object.fromEntries(mesh.boundaryNames.map((name, k) => [name, types[k]]));
  return { bytes: writeMesh(mesh, 'box.su2'), setup: { mesh: 'box.su2', flow, boundaries, ...more } };
}

const CASES = [
  channel(2, { model: 'rans', turbulence: 'sst', mach: 0.3, reynolds: 200 }, { output: { derivatives: true } }),
  channel(3, { model: 'euler', mach: 0.3 }, { solver: { preconditioner: 'sgs' } }),
];

function solve({ bytes, setup }, openBackend) {
  const host = { ...nodeHost({ backend: 'wasm', threads: 1 }), readFile: () => bytes, ...openBackend };
  return runCase(setup, host, {});
}

describe.skipIf(noAddon)('a small solve', () => {
  const expected = [];
  test.each(noAddon ? ['none'] : addon.instructionSets)("on %s gives the Wasm's forces", async (set) => {
    for (const [k, one] of CASES.entries()) {
      expected[k] ??= await solve(one, {});
      const result = await solve(one, { openBackend: async () => new TightBackend(2, addon, set) });
      expect(result).toMatchObject({ status: 'converged', backend: 'native' });
      expect(result.forces.cd).toBeCloseTo(expected[k].forces.cd, 6);
      expect(result.forces.cl).toBeCloseTo(expected[k].forces.cl, 6);
    }
  });
});
