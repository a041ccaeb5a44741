import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readGmsh } from '../../src/formats/gmsh.js';
import { readMesh, writeMesh } from '../../src/formats/index.js';
import { measureCells } from '../../src/mesh/measure.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { boxMesh } from '../support/meshes.js';

const PYTHON = '/usr/bin/python3';
const hasModule = (name) =>
  spawnSync(PYTHON, ['-c', `import importlib.util as u; assert u.find_spec("${name}")`]).status === 0;
const hasGmsh = spawnSync('gmsh', ['--version']).status === 0;
const folder = mkdtempSync(join(tmpdir(), 'shockmesh-formats-'));
afterAll(() => rmSync(folder, { recursive: true }));

const NAME = 'p <&> é';
const meshes = [2, 3].map((dimension) =>
  boxMesh({ dimension, size: 3, shape: 'mixed', map: ([x, y, ...z]) => [x + y / 3, y, ...z] }),
);
const padded = ({ dimension, coordinates }) =>
  [...coordinates].flatMap((x, k) => (dimension === 2 && k % 2 ? [x, 0] : x));

function save(mesh, extension) {
  const path = join(folder, `${mesh.dimension}.${extension}`);
  const fields = [
    { name: 'position', location: 'node', components: mesh.dimension, values: mesh.coordinates },
    { name: NAME, location: 'cell', components: 1, values: measureCells(mesh).volumes },
  ];
  writeFileSync(path, writeMesh(mesh, path, extension === 'su2' ? [] : fields));
  return path;
}

/** Runs `body` on each path, and returns what it puts in `out`. */
function python(imports, body, paths) {
  const script = `import json, sys\n${imports}\nall = []\nfor path in sys.argv[1:]:${body}\n  all.append(out)\nprint(json.dumps(all))`;
  return JSON.parse(
    execFileSync(PYTHON, ['-c', script, ...paths], { encoding: 'utf8', stdio: 'pipe' })
      .trim()
      .split('\n')
      .at(-1),
  );
}

test.skipIf(!hasModule('vtkmodules'))('VTK reads our VTU, with the same positive volumes', () => {
  const imports = `from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter`;
  const body = `
  reader = vtkXMLUnstructuredGridReader(); reader.SetFileName(path)
  sizes = vtkCellSizeFilter(); sizes.SetInputConnection(reader.GetOutputPort()); sizes.Update()
  grid = sizes.GetOutput(); cells = grid.GetCellData()
  arrays = [grid.GetPoints().GetData(), grid.GetPointData().GetArray('position'), cells.GetArray('${NAME}')]
  arrays.append(cells.GetArray('Area' if path.endswith('2.vtu') else 'Volume'))
  out = [[a.GetValue(k) for k in range(a.GetNumberOfValues())] for a in arrays]`;
  const found = python(
    imports,
    body,
    meshes.map((mesh) => save(mesh, 'vtu')),
  );
  meshes.forEach((mesh, k) => {
    const volumes = [...measureCells(mesh).volumes];
    expect(found[k]).toEqual([padded(mesh), padded(mesh), volumes, volumes.map((v) => expect.closeTo(v, 12))]);
  });
});

test.skipIf(!hasModule('meshio'))('meshio reads all that we write', () => {
  const body = `
  m = meshio.read(path); top = max(c.dim for c in m.cells)
  out = dict(points=m.points.ravel().tolist(), cells=sum(len(c) for c in m.cells if c.dim == top), names=list(m.field_data))
  if m.point_data: out.update(position=m.point_data['position'].ravel().tolist(), volumes=[v for b in m.cell_data['${NAME}'] for v in b.tolist()])`;
  const jobs = meshes.flatMap((mesh) => ['vtu', 'msh', 'su2'].map((extension) => ({ mesh, extension })));
  const found = python(
    'import meshio',
    body,
    jobs.map(({ mesh, extension }) => save(mesh, extension)),
  );
  jobs.forEach(({ mesh, extension }, k) => {
    const { points, cells, names, position, volumes } = found[k];
    expect([points, cells]).toEqual([
      extension === 'su2' ? [...mesh.coordinates] : padded(mesh),
      mesh.cells.shapes.length,
    ]);
    if (extension === 'msh') expect(names).toEqual([...mesh.boundaryNames, 'fluid']);
    if (extension !== 'su2')
      expect([position, volumes.slice(0, cells)]).toEqual([padded(mesh), [...measureCells(mesh).volumes]]);
  });
});

function runGmsh(...options) {
  const path = join(folder, 'out.msh');
  execFileSync('gmsh', [...options, '-o', path], { stdio: 'pipe' });
  return readFileSync(path);
}

function expectUnitBox(bytes, names) {
  const mesh = readMesh(bytes, 'out.msh');
  expect([findMeshProblems(mesh), mesh.boundaryNames.toSorted()]).toEqual([[], names.toSorted()]);
  expect(measureCells(mesh).volumes.reduce((a, b) => a + b)).toBeCloseTo(1, 10);
  return mesh;
}

test.skipIf(!hasGmsh).each(['msh22', 'msh41', 'msh22 -bin', 'msh41 -bin'])('Gmsh saves our mesh as %s', (format) => {
  for (const mesh of meshes) {
    const bytes = runGmsh(save(mesh, 'msh'), '-save', '-format', ...format.split(' '));
    expect(expectUnitBox(bytes, mesh.boundaryNames).cells.shapes.toSorted()).toEqual(mesh.cells.shapes.toSorted());
  }
});

test.skipIf(!hasGmsh).each(['1', '2', '3'])("Gmsh's own cells of order %s come the right way out", (order) => {
  const geometry = join(folder, 'box.geo');
  writeFileSync(
    geometry,
    `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMin = 0.5;
Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; }
Physical Volume(1) = {1}; Physical Volume(2) = {1}; Physical Surface("skin") = {1:6}; Physical Surface("lid") = {6};
`,
  );
  const bytes = runGmsh(geometry, '-3', '-order', order, '-format', order === '2' ? 'msh41' : 'msh22');
  expectUnitBox(bytes, ['skin']);
  const { xyz, elements } = readGmsh({ bytes, place: 'out.msh', notify: () => {} });
  const untidied = { dimension: 3, coordinates: xyz, cells: elements.lists[3].elements() };
  expect(Math.min(...measureCells(untidied).volumes)).toBeGreaterThan(0);
});
