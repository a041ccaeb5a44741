import { describe, expect, it } from 'vitest';
import { unitsOf } from '../../src/case/scale.js';
import { probeAt } from '../../src/post/probes.js';
import { nodeStates } from '../../src/post/states.js';
import { backendFor } from '../support/backends.js';
import { simulationOn } from '../support/flows.js';
import { boxMesh } from '../support/meshes.js';

const MACH = 0.5;
const close = (values) => Object.fromEntries(Object.entries(values).map(([key, x]) => [key, expect.closeTo(x, 11)]));

describe.each(['vertex', 'cell'])('on %s volumes', (volumes) => {
  /** The forces of gas at rest, at a pressure coefficient of 1. */
  async function pressed(dimension, walls, flow, reference) {
    const mesh = boxMesh({ dimension, size: 4, shape: 'mixed', jitter: 0.15 });
    const boundaries = Object.fromEntries(walls.map((name) => [name, 'wall']));
    const setup = { flow: { mach: MACH, ...flow }, scheme: { volumes }, boundaries, reference };
    const simulation = simulationOn(await backendFor(), mesh, setup);
    simulation.flow.fill((point) => [1, ...point.map(() => 0), 1 / 1.4 + 0.5 * MACH ** 2]);
    simulation.flow.evaluate();
    return simulation.forces();
  }

  it.each([
    [2, 'ymax'],
    [3, 'zmax'],
  ])('pressure under a plate lifts it, and pitches it nose down, in %iD', async (dimension, roof) => {
    const { cl, cd, cm } = await pressed(
      dimension,
      [roof],
      { alpha: 30 },
      { length: 2, area: 4, momentCenter: [0.1, 0] },
    );
    expect({ cl, cd }).toEqual(close({ cl: Math.sqrt(3) / 8, cd: 1 / 8 }));
    // A quadrilateral's force acts at the mean of its corners, which is near its centroid.
    expect(cm).toBeCloseTo(-0.4 / 8, dimension === 2 ? 11 : 4);
  });

  it('resolves a side force along the wind', async () => {
    expect(await pressed(3, ['ymax'], { sideslip: 30 })).toMatchObject(close({ cl: 0, cd: 0.5, cy: Math.sqrt(3) / 2 }));
  });

  it('revolves a face into a disc', async () => {
    expect(await pressed(2, ['xmax'], { axisymmetric: true }, { length: 2 })).toEqual(close({ cl: 0, cd: 1, cm: 0 }));
  });

  it.each([2, 3])('probes a linear field exactly, in SI units, in %iD', async (dimension) => {
    const at = [0.43, 0.58, 0.37].slice(0, dimension);
    const mesh = boxMesh({ dimension, size: 4, shape: 'mixed', jitter: 0.15 });
    const setup = {
      flow: { mach: MACH, pressure: 5e4, temperature: 250 },
      scheme: { volumes },
      output: { probes: [at] },
    };
    const { flow, bound } = simulationOn(await backendFor(), mesh, setup);
    flow.fill(([x, y, ...z]) => [1 + x, 0.3 * y, 0.4 * y, ...z.map(() => 0), (2 - y) / 1.4]);
    const probe = probeAt(at, bound.probes[0], nodeStates(flow, mesh), dimension + 2, unitsOf(bound.setup));
    const temperature = (250 * 1.42) / 1.43;
    expect(probe.pressure).toBeCloseTo(5e4 * 1.42, 6);
    expect(probe.temperature).toBeCloseTo(temperature, 8);
    expect(probe.density).toBeCloseTo((5e4 * 1.42) / (287.058 * temperature), 10);
    expect(probe.velocity[1]).toBeCloseTo(0.4 * 0.58 * Math.sqrt(1.4 * 287.058 * 250), 8);
    expect(probe.mach).toBeCloseTo(0.5 * 0.58 * Math.sqrt(250 / temperature), 10);
  });
});
