import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readGmsh } from '../../src/formats/gmsh.js';
import { measureCells } from '../../src/mesh/measure.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { boxMesh } from '../support/meshes.js';
import { contentOf, faceCounts, load, sampleFields, save, unstructuredForms, volumeOf } from './forms.js';
import { cgnscheck, countsOf, hasCgnscheck, programs, python, runGmsh, saveToDisk } from './oracles.js';

const folder = mkdtempSync(join(tmpdir(), 'shockmesh-formats-'));
afterAll(() => rmSync(folder, { recursive: true }));
const [meshio, vtk, gmsh] = programs;
const SLOW = 60_000;

const box = (dimension, shape) => boxMesh({ dimension, size: 3, shape, map: ([x, y, ...z]) => [x + y / 3, y, ...z] });
const meshes = [box(2, 'mixed'), box(3, 'mixed')];
const cube = meshes[1];

for (const { program, present, forms, structuredForms = [], takes = () => true, fits = () => true, read } of programs) {
  test.skipIf(!present)(
    `${program} finds the same counts and volume in all that it reads of ours`,
    { timeout: SLOW },
    async () => {
      const jobs = [
        ...(program === 'Gmsh' ? [cube] : meshes)
          .flatMap((mesh) => forms.map((form) => ({ mesh, form })))
          .filter(({ mesh, form }) => fits(form, mesh)),
        ...structuredForms.map((form) => ({ mesh: box(3, 'box'), form })),
      ];
      const paths = [];
      for (const { mesh, form } of jobs)
        paths.push(
          await saveToDisk(
            folder,
            mesh,
            form,
            sampleFields(mesh).filter((field) => takes(form, field)),
          ),
        );
      const expected = jobs.map(({ mesh, form }) => [
        form.label,
        { ...countsOf(mesh), volume: expect.closeTo(1, form.name === 'a.dat' ? 5 : 6) },
      ]);
      expect(read(paths).map((found, k) => [jobs[k].form.label, found])).toEqual(expected);
    },
  );
}

test.skipIf(!hasCgnscheck)('cgnscheck finds no error', async () => {
  for (const mesh of meshes) {
    const { nodes, cells } = countsOf(mesh);
    expect(cgnscheck(await saveToDisk(folder, mesh, { name: 'a.cgns' }, sampleFields(mesh)))).toEqual({
      errors: [],
      nodes,
      cells,
    });
  }
});

test.skipIf(!meshio.present)(
  'meshio finds our names and values, and we read what it writes',
  { timeout: SLOW },
  async () => {
    const fields = sampleFields(cube);
    const names = ['b.vtu', 'b.vtk', 'b.meshb'];
    const body = `
  m = meshio.read(path)
  out = [list(m.field_data), m.point_data['velocity'].ravel().tolist(), [v for b in m.cell_data['size'] for v in b.tolist()]]
  for name in ${JSON.stringify(names)}:
    meshio.write('${folder}/' + name, meshio.Mesh(m.points, m.cells, cell_data={'gmsh:physical': m.cell_data['gmsh:physical']}))`;
    const [[groups, velocity, sizes]] = python('import meshio', body, [
      await saveToDisk(folder, cube, { name: 'a.msh' }, fields),
    ]);
    expect([groups, velocity]).toEqual([[...cube.boundaryNames, 'fluid'], [...fields[1].values]]);
    expect(sizes.slice(0, cube.cells.shapes.length)).toEqual([...fields[3].values]);
    for (const name of names) {
      const { mesh } = await load({ [name]: readFileSync(join(folder, name)) });
      expect([contentOf(mesh).cells, Object.values(faceCounts(mesh))], name).toEqual([
        contentOf(cube).cells,
        Object.values(faceCounts(cube)),
      ]);
    }
  },
);

test.skipIf(!vtk.present)('we read all that VTK makes of our file', { timeout: SLOW }, async () => {
  const fields = sampleFields(cube);
  const imports = 'from vtkmodules.vtkIOXML import *\nfrom vtkmodules.vtkIOLegacy import vtkUnstructuredGridWriter';
  const body = `
  r = vtkXMLUnstructuredGridReader(); r.SetFileName(path); r.Update(); grid = r.GetOutput()
  out = [list(grid.GetPointData().GetArray('metric').GetTuple(0))]; grid.GetPoints().GetData().GetRange(-1)
  for k in range(18):
    w = vtkXMLUnstructuredGridWriter() if k < 16 else vtkUnstructuredGridWriter()
    out.append(f'{path}{k}.vt' + 'uk'[k >> 4]); w.SetFileName(out[-1]); w.SetInputData(grid)
    if k >= 16: w.SetFileType(k - 15)
    else:
      w.SetDataMode([0, 1, 2, 2][k & 3]); w.SetEncodeAppendedData(k & 1); w.SetCompressorType(k >> 2 & 1); w.SetBlockSize(256)
      w.SetHeaderType(64 if k & 8 else 32); w.SetByteOrder(k >> 3)
    w.Write()`;
  const [[tensor, ...paths]] = python(imports, body, [await saveToDisk(folder, cube, { name: 'a.vtu' }, fields)]);
  const [xx, xy, xz, yy, yz, zz] = fields[2].values;
  expect(tensor).toEqual([xx, yy, zz, xy, yz, xz]);
  for (const path of paths) {
    const back = await load({ [path]: readFileSync(path) });
    // Legacy text has too few digits to be exact.
    if (path.endsWith('16.vtk')) expect([faceCounts(back.mesh), back.fields.length]).toEqual([faceCounts(cube), 5]);
    else expect(contentOf(back.mesh, back.fields), path).toEqual(contentOf(cube, fields));
  }
});

async function meshGeometry(script, ...options) {
  const path = join(folder, 'box.geo');
  writeFileSync(
    path,
    `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMin = 0.3;\n${script}\n`,
  );
  const bytes = runGmsh(path, ...options);
  const { mesh } = await load({ 'a.msh': bytes });
  expect([findMeshProblems(mesh), volumeOf(mesh)]).toEqual([[], expect.closeTo(1, 10)]);
  return { bytes, mesh };
}

test.skipIf(!gmsh.present).each(['1', '2', '3'])(
  "Gmsh's own cells of order %s come the right way out",
  async (order) => {
    const script = `Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; }
Physical Volume(1) = {1}; Physical Volume(2) = {1}; Physical Surface("skin") = {1:6}; Physical Surface("lid") = {6};`;
    const { bytes, mesh } = await meshGeometry(
      script,
      '-3',
      '-order',
      order,
      '-format',
      order === '2' ? 'msh41' : 'msh22',
      ...(order === '3' ? [] : ['-bin']),
    );
    expect(mesh.boundaryNames).toEqual(['skin']);
    const { xyz, elements } = readGmsh({ bytes, place: 'a.msh', notify: () => {} });
    const untidied = { dimension: 3, coordinates: xyz, cells: elements.lists[3].elements() };
    expect(Math.min(...measureCells(untidied).volumes)).toBeGreaterThan(0);
  },
);

test.skipIf(!gmsh.present).each([
  ['Physical Curve("in") = {4}; Physical Curve("out") = {2};', 'out', 'in'],
  ['Physical Curve("all") = {1:4};', 'all-curve-2', 'all-curve-4'],
  ['Physical Curve("walls") = {1, 3};', 'curve-2', 'curve-4'],
])('a periodic link has usable names and survives, with %s', { timeout: SLOW }, async (groups, boundary, source) => {
  const { mesh } = await meshGeometry(
    `Periodic Curve{2} = {4} Translate{1, 0, 0}; Physical Surface(1) = {1}; ${groups}`,
    '-2',
  );
  const periodic = [{ boundary, source, transform: [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] }];
  expect(mesh.periodic).toEqual(periodic);
  expect((await save(mesh, { name: 'a.su2' })).notices).toMatch(/only Gmsh files keep periodic links/);
  for (const form of unstructuredForms.filter(({ name }) => name === 'a.msh')) {
    const path = await saveToDisk(folder, mesh, form);
    // Gmsh drops the links of any 2.2 file that it saves again.
    const bytes = source === 'in' && form.options.gmshVersion === '4.1' ? runGmsh(path, '-save') : readFileSync(path);
    expect((await load({ 'a.msh': bytes })).mesh.periodic, form.label).toEqual(periodic);
  }
});
