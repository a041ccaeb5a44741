import { describe, expect, test } from 'vitest';
import { readFields, readMesh, writeMesh } from '../../src/formats/index.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { boxMesh } from '../support/meshes.js';
import { encodings } from './files.js';
import { contentOf, load, sampleFields, save, structuredForms, unstructuredForms } from './forms.js';

const meshOf = (shape, size) => boxMesh({ dimension: size.length, size, shape, jitter: 0.2 });
const mixed = [meshOf('mixed', [2, 3]), meshOf('mixed', [2, 3, 1])];
const boxes = [meshOf('box', [2, 3]), meshOf('box', [2, 3, 2])];
const cube = mixed[1];
const holdsFields = ({ name }) => !/su2|ugrid/i.test(name);

describe.each(unstructuredForms)('$label', (form) => {
  test('keeps coordinates, cells, names and fields exactly, or says what it lost', async () => {
    for (const mesh of mixed) {
      const fields = sampleFields(mesh);
      const { files, notices } = await save(mesh, form, fields);
      const back = await load(files);
      expect([back.mesh.coordinates, findMeshProblems(back.mesh)]).toEqual([mesh.coordinates, []]);
      expect(contentOf(back.mesh, back.fields)).toEqual(contentOf(mesh, holdsFields(form) ? fields : []));
      expect(notices).toMatch(holdsFields(form) ? /^$/ : /holds no fields, so "p <&> 1", .* were left out/);
    }
  });

  test('keeps a surface and its names', async () => {
    const { mesh: surface } = await load((await save(cube, { name: 'a.stl' })).files);
    const { mesh } = await load((await save(surface, form)).files);
    expect(contentOf(mesh)).toEqual(contentOf(surface));
    expect([mesh.cells.shapes.length, mesh.boundaryNames.length]).toEqual([0, 6]);
  });

  test('takes awkward names as text, and keeps them apart', async () => {
    const boundaryNames = ['../../x', '<a b="c">&', 'é 漢', 'a\nb', 'a b', 'Zone'];
    const { files } = await save({ ...cube, boundaryNames }, form);
    expect(Object.keys(files).every((path) => /^a\.[\w.]+$/.test(path))).toBe(true);
    const { mesh } = await load(files);
    expect(new Set(mesh.boundaryNames).size).toBe(6);
    if (!form.name.includes('cgns')) expect(mesh.boundaryNames).toEqual(expect.arrayContaining(['../../x', 'é 漢']));
  });
});

test.each(structuredForms)('$label keeps a mesh of boxes, with its names and its solution', async (form) => {
  for (const mesh of boxes) {
    const [scalar, vector] = sampleFields(mesh);
    const fields = [
      { ...scalar, name: 'density' },
      { ...vector, name: 'momentum' },
      { ...scalar, name: 'energy', values: scalar.values.toReversed() },
    ];
    const back = await load((await save(mesh, form, fields)).files);
    expect([contentOf(back.mesh, back.fields), findMeshProblems(back.mesh)]).toEqual([contentOf(mesh, fields), []]);
    const { files, notices } = await save(mesh, form, [scalar]);
    const other = await load(files);
    expect(contentOf(other.mesh, other.fields)).toEqual(contentOf(mesh, [{ ...scalar, name: 'function-1' }]));
    expect(notices).toMatch(/holds no names; its functions are "p <&> 1"/);
  }
});

const textForms = ['a.mesh', 'a.ugrid', 'a.stl', 'a.vtk', 'a.vtu', 'a.xyz', 'a.msh'];
test.each(textForms)('%s and its companions read the same in any encoding', async (name) => {
  const mesh = boxes[1];
  const { files } = await save(mesh, { name, options: { encoding: 'text' } }, sampleFields(mesh));
  const clean = await load(files);
  const changes = [...encodings.map(([, encode]) => encode), (text) => text.replace(/(?<=\d) (?=[\d-])/g, ' \t')];
  for (const change of changes) {
    const changed = Object.entries(files).map(([path, bytes]) => [path, change(Buffer.from(bytes).toString())]);
    expect(await load(Object.fromEntries(changed))).toEqual(clean);
  }
});

test('single precision rounds, and says so', async () => {
  for (const name of ['a.b4.ugrid', 'a.lr4.ugrid']) {
    const { files, notices } = await save(cube, { name });
    expect((await load(files)).mesh.coordinates).toEqual(cube.coordinates.map(Math.fround));
    expect(notices).toMatch(/single precision/);
  }
});

test('values that are not finite survive as text', async () => {
  const values = cube.coordinates.map((_, k) => [Number.NaN, Infinity, -Infinity][k % 3]);
  const fields = [{ name: 'odd', location: 'node', components: 3, values }];
  for (const name of ['a.msh', 'a.vtk', 'a.vtu', 'a.mesh']) {
    expect((await load((await save(cube, { name, options: { encoding: 'text' } }, fields)).files)).fields).toEqual(
      fields,
    );
  }
});

test('fields come from another file only if it has the same mesh', async () => {
  const fields = sampleFields(cube);
  const bytes = writeMesh(cube, 'a.vtu', fields);
  expect(await readFields('a.vtu', () => bytes, cube)).toEqual(fields);
  const moved = { ...cube, coordinates: cube.coordinates.with(7, 9) };
  await expect(readFields('a.vtu', () => bytes, moved)).rejects.toThrow(/node 2 is not where the mesh has it/);
});

test('what cannot be done is refused with what can', () => {
  expect(() => writeMesh(cube, 'a.su2', [], { encoding: 'binary' })).toThrow(/cannot have the encoding.*Use text/);
  expect(() => writeMesh(cube, 'a.vtu', [], { gmshVersion: '2.2' })).toThrow(/only a .msh file/);
  expect(() => writeMesh(cube, 'a.xyz')).toThrow(/only quadrilaterals or hexahedra.*unstructured format/);
  expect(() => writeMesh(cube, 'a.sol')).toThrow(/no fields to write/);
  expect(() => readMesh(Buffer.from(''), 'a.cgns')).toThrow(/readMeshFiles/);
  expect(() => readMesh(Buffer.from('version https://git-lfs.example/spec/v1'), 'a.ugrid')).toThrow(/git lfs pull/);
});
