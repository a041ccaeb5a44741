import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { convertCommand } from '../../src/node/commands/convert.js';
import { readFieldFile, readMeshFile, writeMeshFile } from '../../src/node/mesh-files.js';
import { boxMesh } from '../support/meshes.js';
import { contentOf, sampleFields } from './forms.js';

const folder = mkdtempSync(join(tmpdir(), 'shockmesh-convert-'));
afterAll(() => rmSync(folder, { recursive: true }));
const at = (name) => join(folder, name);
const ignore = () => {};
const mesh = boxMesh({ dimension: 3, size: 2, jitter: 0.1 });
const fields = sampleFields(mesh);

async function convert(input, output, flags = {}) {
  const log = vi.spyOn(console, 'log').mockImplementation(ignore);
  try {
    expect(await convertCommand(at(input), at(output), { ...flags, json: true, quiet: true })).toBe(0);
    return JSON.parse(log.mock.calls[0][0]);
  } finally {
    log.mockRestore();
  }
}

test('a chain of conversions keeps everything, and the one that loses fields says so', async () => {
  await writeMeshFile(at('a.vtu'), mesh, fields, ignore);
  const chain = ['a.vtu', 'new/b.meshb.gz', 'c.cgns', 'd.msh', 'e.vtk'];
  for (let k = 1; k < chain.length; k++) await convert(chain[k - 1], chain[k]);
  const back = await readMeshFile(at('e.vtk'), ignore);
  expect(contentOf(back.mesh, back.fields)).toEqual(contentOf(mesh, fields));
  expect(await convert('e.vtk', 'f.su2')).toMatchObject({
    nodes: 27,
    cells: 48,
    notices: [expect.stringMatching(/holds no fields/)],
  });
  expect((await convert('e.vtk', 'f.su2', { fields: false })).notices).toEqual([]);
  await expect(convert('new/b.solb', 'alone.sol')).rejects.toThrow(/values in cells cannot be converted alone/);
  await convert('f.su2', 'g.vtu', { fields: [at('new/b.solb')] });
  expect((await readMeshFile(at('g.vtu'), ignore)).fields).toEqual(fields);
});

test('a solution at the nodes converts without its mesh', async () => {
  await writeMeshFile(at('m.sol'), mesh, fields.slice(0, 3), ignore);
  await convert('m.sol', 'm.solb');
  expect(await readFieldFile(at('m.solb'), mesh)).toEqual(fields.slice(0, 3));
});

test("a companion never replaces another mesh's file", async () => {
  await writeMeshFile(at('wing.su2'), mesh, [], ignore);
  writeFileSync(at('wing.mapbc'), '1\n1 3000 mine\n');
  const { notices } = await convert('wing.su2', 'wing.lb8.ugrid');
  expect([readFileSync(at('wing.mapbc'), 'utf8'), notices]).toEqual([
    '1\n1 3000 mine\n',
    expect.arrayContaining([expect.stringMatching(/left alone/)]),
  ]);
  expect((await readMeshFile(at('wing.lb8.ugrid'), ignore)).mesh.boundaryNames).toEqual(mesh.boundaryNames);
});

test('a failure names the file, and writes nothing', async () => {
  await expect(convert('none.su2', 'out.vtu')).rejects.toThrow(/none.su2: cannot read it, as there is no such file/);
  await writeMeshFile(at('tets.su2'), mesh, [], ignore);
  await expect(convert('tets.su2', 'out.xyz')).rejects.toThrow(/out.xyz: PLOT3D holds only/);
  expect(existsSync(at('out.xyz'))).toBe(false);
});
