import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { prepareCase } from '../../src/case/run.js';
import { writeMesh } from '../../src/formats/index.js';
import { caseFromFile, withCase } from '../../src/node/commands/case-input.js';
import { nodeHost } from '../../src/node/host.js';
import { boxMesh } from '../support/meshes.js';
import { configText, EULER, scratchFiles } from './samples.js';

const write = scratchFiles();
const NAMES = ['inlet', 'outlet', 'floor', 'roof', 'front', 'back'];

/** Three long and two wide, with a sloping last side. */
function writeBox(name, dimension) {
  const map = ([x, y, z]) => (dimension === 2 ? [3 * x, y + x] : [3 * x, 2 * y, z + x]);
  const mesh = boxMesh({ dimension, size: 3, map });
  return write(name, writeMesh({ ...mesh, boundaryNames: NAMES.slice(0, 2 * dimension) }, name));
}
const box = writeBox('box.su2', 2);

async function setupOf(keys, ...settings) {
  const input = caseFromFile(write('a.CFG', configText({ ...EULER, ...keys })));
  const prepare = (content) => prepareCase(content, nodeHost(input), () => {});
  return (await withCase(input, settings, prepare)).bound.setup;
}

test('the mesh is found beside the file, in the working folder, or by --set', async () => {
  expect((await setupOf({})).mesh).toBe('box.su2');
  expect((await setupOf({ MESH_FILENAME: 'examples/channel.su2' })).mesh).toMatch(/.examples.channel.su2$/);
  const absent = { MESH_FILENAME: 'absent.su2' };
  await expect(setupOf(absent)).rejects.toThrow(/a.CFG:7: MESH_FILENAME: .*neither beside.*--set mesh/);
  expect((await setupOf(absent, `mesh=${relative('.', box)}`)).boundaries.floor.type).toBe('wall');
});

test('--set changes the translated case', async () => {
  const setup = await setupOf({}, 'flow.alpha=3', 'scheme.flux=jst', 'boundaries.outlet.pressure=9e4');
  expect(setup).toMatchObject({
    flow: { alpha: 3 },
    scheme: { flux: 'jst' },
    boundaries: { outlet: { pressure: 9e4 } },
  });
});

test.each([
  [{ MACH_NUMBER: 1e-9 }, /a.CFG:2: MACH_NUMBER: .*at least 0.001/],
  [{ MARKER_OUTLET: '( outlet, -1 )' }, /a.CFG:6: MARKER_OUTLET: .*more than 0/],
  [{ MARKER_EULER: '( floor, rof )' }, /a.CFG:4: MARKER_EULER: .*nearest name is "roof"/],
  [{ MARKER_EULER: '( floor )' }, /a.CFG: .*MARKER_FAR.*no condition is given for the boundary "roof"/],
  [{ AXISYMMETRIC: 'YES' }, /a.CFG:3: AOA: .*no angle of attack/],
])('a fault in the translated case names the line that it came from: %j', async (keys, message) => {
  await expect(setupOf(keys)).rejects.toThrow(message);
});

test('REF_AREA= 0 takes the shadow of the monitored walls', async () => {
  expect((await setupOf({ REF_AREA: 0 })).reference.area).toBeCloseTo(3, 12);
  expect((await setupOf({ REF_AREA: 0 }, 'reference.area=7')).reference.area).toBe(7);
  const solid = { REF_AREA: 0, MESH_FILENAME: writeBox('solid.su2', 3), MARKER_EULER: 'floor, roof, front, back' };
  expect((await setupOf(solid)).reference.area).toBeCloseTo(6, 12);
  await expect(setupOf({ ...solid, MARKER_MONITORING: 'floor' })).rejects.toThrow(/REF_AREA: .*they have none/);
});
