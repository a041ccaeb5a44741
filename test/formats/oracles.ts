/** Other programs' readings of the files that we write. */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMesh } from '../../src/formats/index.js';
import { nodeCount } from '../../src/mesh/mesh.js';
import { Shape } from '../../src/mesh/shapes.js';
import { save, structuredForms, unstructuredForms, volumeOf } from './forms.js';

const PYTHON = '/usr/bin/python3';
const hasModule = (name) =>
  spawnSync(PYTHON, ['-c', `import importlib.util as u; assert u.find_spec("${name}")`]).status === 0;
const hasCommand = (name) => spawnSync(name, ['--version']).error === undefined;

/** Runs `body` on each path, and returns what it puts in `out`. */
export function python(imports, body, paths) {
  const script = `import json, sys\n${imports}\nall = []\nfor path in sys.argv[1:]:${body}\n  all.append(out)\nprint(json.dumps(all))`;
  const printed = execFileSync(PYTHON, ['-c', script, ...paths], { encoding: 'utf8', stdio: 'pipe' });
  return JSON.parse(printed.trim().split('\n').at(-1));
}

/** Signed volumes, by simplices in meshio's own order of corners. They are exact if the faces are flat. */
const MESHIO = `
  m = meshio.read(path); top = [c for c in m.cells if c.dim == max(c.dim for c in m.cells)]
  parts = dict(triangle='012', quad='012 023', tetra='0123', pyramid='0124 0234', wedge='0123 1234 2345', hexahedron='0126 0236 0376 0746 0456 0516')
  volume = 0
  for c in top:
    if c.type == 'wedge' and path.endswith('su2'): c.data = c.data[:, [0, 2, 1, 3, 5, 4]]  # meshio leaves it in VTK's order
    for part in parts[c.type].split():
      x = m.points[c.data[:, [int(k) for k in part]]][:, :, :c.dim].astype(float)
      volume += numpy.linalg.det(x[:, 1:] - x[:, :1]).sum() / (2 if c.dim == 2 else 6)
  out = dict(nodes=len(m.points), cells=sum(len(c) for c in top), volume=volume)`;

const VTK_IMPORTS = `from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOGeometry import vtkTecplotReader
from vtkmodules.vtkIOParallel import vtkMultiBlockPLOT3DReader
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter`;
const VTK = `
  kind = path.split('.')[-1]
  reader = dict(vtu=vtkXMLUnstructuredGridReader, vtk=vtkUnstructuredGridReader, dat=vtkTecplotReader).get(kind, vtkMultiBlockPLOT3DReader)()
  reader.SetFileName(path)
  if kind in ('xyz', 'ufmt'):
    head = open(path, 'rb').read(4)
    reader.SetBinaryFile(0 in head); reader.SetMultiGrid(1); reader.SetDoublePrecision(1); reader.SetHasByteCount(4 in head)
    reader.SetByteOrder(int(head[0] > 0))
  reader.Update(); grid = reader.GetOutput()
  if grid.IsA('vtkMultiBlockDataSet'): grid = grid.GetBlock(0)
  sizes = vtkCellSizeFilter(); sizes.SetInputData(grid); sizes.Update()
  a = sizes.GetOutput().GetCellData().GetArray('Area' if grid.GetCell(0).GetCellDimension() == 2 else 'Volume')
  out = dict(nodes=grid.GetNumberOfPoints(), cells=grid.GetNumberOfCells(), volume=sum(a.GetValue(k) for k in range(a.GetNumberOfValues())))`;

export const countsOf = (mesh) => ({ nodes: nodeCount(mesh), cells: mesh.cells.shapes.length, volume: volumeOf(mesh) });

export function runGmsh(input, ...options) {
  execFileSync('gmsh', [input, ...options, '-o', `${input}.out.msh`], { stdio: 'pipe' });
  return readFileSync(`${input}.out.msh`);
}

const matching = (pattern) => unstructuredForms.filter(({ name }) => pattern.test(name));
const TECPLOT = { name: 'a.dat', label: 'a.dat' };

/** Each program with the forms that it reads, and the counts and volume that it finds in some files. */
export const programs = [
  {
    program: 'meshio',
    present: hasModule('meshio'),
    forms: [...matching(/\.(su2|msh|meshb?|ugrid|vtk|vtu)$/), TECPLOT],
    // It cannot read cell fields in Gmsh 2.2, whoever wrote them, nor some names in Tecplot.
    takes: ({ options }, { location, name }) =>
      !name.includes(' ') && (location === 'node' || options?.gmshVersion !== '2.2'),
    read: (paths) => python('import meshio, numpy', MESHIO, paths),
  },
  {
    program: 'VTK',
    present: hasModule('vtkmodules'),
    forms: [...matching(/\.(vtk|vtu)$/), TECPLOT],
    structuredForms,
    read: (paths) => python(VTK_IMPORTS, VTK, paths),
  },
  {
    program: 'Gmsh',
    present: hasCommand('gmsh'),
    forms: matching(/\.(msh|mesh|vtk)$/),
    // Its Medit reader passes over prisms and pyramids.
    fits: ({ name }, { cells }) => name !== 'a.mesh' || cells.shapes.every((shape) => shape < Shape.prism),
    read: (paths) => paths.map((path) => countsOf(readMesh(runGmsh(path, '-save', '-save_all'), 'a.msh'))),
  },
];

export const hasCgnscheck = hasCommand('cgnscheck');

/** What `cgnscheck` objects to, but for the lack of units and of standard names, and the counts that it reports. */
export function cgnscheck(path) {
  const { stdout, stderr, status } = spawnSync('cgnscheck', ['-v', path], { encoding: 'utf8' });
  const [, nodes, cells] = /Vertex Size=\[(\d+)\]\s*Cell Size=\[(\d+)/.exec(stdout) ?? [];
  // In a mixed section it doubts that faces are on the boundary, though not the same faces in sections of one shape.
  const harmless = stdout.includes('Type=MIXED') ? /dataclass|data-name|not boundary elements/ : /dataclass|data-name/;
  const errors = `${stdout}${stderr}`.split('\n').filter((line) => /ERROR|WARNING/.test(line) && !harmless.test(line));
  return { errors: status === 0 ? errors : [...errors, stderr], nodes: Number(nodes), cells: Number(cells) };
}

let saved = 0;

/** Writes a mesh into a new folder within `folder`, and gives the path of its main file. */
export async function saveToDisk(folder, mesh, form, fields = []) {
  const own = join(folder, `${saved++}`);
  mkdirSync(own);
  for (const [name, bytes] of Object.entries((await save(mesh, form, fields)).files))
    writeFileSync(join(own, name), bytes);
  return join(own, form.name);
}
