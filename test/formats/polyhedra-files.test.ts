import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkMesh, dualMesh, splitPolyhedra } from '../../src/case/mesh-entry.js';
import { nodeCount } from '../../src/mesh/mesh.js';
import { perTile } from '../../src/mesh/polyhedra/values.js';
import { boxMesh } from '../support/meshes.js';
import { measureByFaces } from '../support/polyhedra.js';
import { scratchFolder } from '../support/scratch.js';
import { load, save, unstructuredForms } from './forms.js';
import { programs, python } from './oracles.js';

const vtkForms = unstructuredForms.filter(({ name }) => /\.vt[uk]$/.test(name));
const hasVtk = programs.find(({ program }) => program === 'VTK').present;

/** Each cell's type, its value, and its volume from the faces as VTK hands them out. */
const READ = `
  r = vtkXMLUnstructuredGridReader() if path.endswith('u') else vtkUnstructuredGridReader()
  r.SetFileName(path); r.Update(); g = r.GetOutput(); out = []
  points = lambda c: numpy.array([g.GetPoint(c.GetPointId(k)) for k in range(c.GetNumberOfPoints())])
  area = lambda x: numpy.cross(x, numpy.roll(x, -1, 0)).sum(0) / 2
  cone = lambda x: area(x) @ x.mean(0) / 3
  for k in range(g.GetNumberOfCells()):
    c = g.GetCell(k)
    size = sum(cone(points(c.GetFace(f))) for f in range(c.GetNumberOfFaces())) or area(points(c))[2]
    out.append([c.GetCellType(), g.GetCellData().GetArray('id').GetValue(k), size])`;
const IMPORTS = `import numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader`;

describe.each([2, 3])('in %iD', (dimension) => {
  // Shaken so hard that some of the dual's cells are not convex.
  const dual = dualMesh(boxMesh({ dimension, size: dimension === 2 ? 5 : 2, shape: 'mixed', jitter: 0.25 }));
  const mesh = splitPolyhedra(dual, { cells: [1, 4, 13] });
  const { volumes } = measureByFaces(mesh);
  const fields = [
    {
      name: 'x',
      location: 'node',
      components: 1,
      values: new Float64Array(nodeCount(mesh)).map((_, node) => mesh.coordinates[dimension * node]),
    },
    { name: 'id', location: 'cell', components: 1, values: perTile(mesh, Float64Array.from(volumes.keys()), 1) },
  ];

  it.each(vtkForms)('polyhedra come back whole from $label', async (form) => {
    const read = await load((await save(mesh, form, fields)).files);
    const { quality, volume, ...counts } = checkMesh(mesh);
    expect([checkMesh(read.mesh), read.notices]).toMatchObject([counts, '']);
    expect(measureByFaces(read.mesh).volumes).toEqual(volumes.map((own) => expect.closeTo(own, 14)));
    expect([...read.fields[1].values]).toEqual([...read.mesh.polyhedra.owners]);
    for (const node of read.mesh.faces.nodes)
      expect(read.fields[0].values[node]).toBeCloseTo(read.mesh.coordinates[dimension * node], 14);
  });

  it('other formats get the tiles, and say so', async () => {
    const { files, notices } = await save(mesh, { name: 'a.su2' });
    expect(notices).toMatch(`${volumes.length} were split into ${mesh.cells.shapes.length} ordinary cells`);
    expect(checkMesh((await load(files)).mesh).volume).toBeCloseTo(1, 13);
  });

  it.skipIf(!hasVtk)('VTK finds polygons and polyhedra, the right way out (needs python3-vtk9)', async () => {
    const folder = scratchFolder();
    const paths = ['a.vtu', 'a.vtk'].map((name) => join(folder, name));
    for (const name of paths) writeFileSync(name, (await save(mesh, { name }, fields)).files[name]);
    const expected = volumes.map((volume, k) => [dimension === 2 ? 7 : 42, k, expect.closeTo(volume, 12)]);
    expect(python(IMPORTS, READ, paths)).toEqual([expected, expected]);
  });
});
