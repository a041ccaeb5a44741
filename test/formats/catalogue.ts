import { readFileSync } from 'node:fs';
import { nodeCount } from '../../src/mesh/mesh.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { readMeshFile } from '../../src/node/mesh-files.js';
import { dataPath, hasData } from '../support/data.js';

/** The files that the public data's own catalogue lists, with the counts that it gives. */
export const catalogue = (hasData ? readFileSync(dataPath('SOURCES.md'), 'utf8') : '')
  .split('\n')
  .map((line) => line.split('|').map((cell) => cell.trim()))
  .map(([, file = '', , , counts, names]) => ({ file, counts, names }));

export const sum = (text, kinds) =>
  [...text.matchAll(new RegExp(`(\\d[\\d,]*) (${kinds})`, 'gi'))].reduce(
    (total, [, n]) => total + Number(n.replace(',', '')),
    0,
  );

export const dataMeshes = () =>
  catalogue
    .map(({ file }) => file)
    .filter((file) => /^(formats|meshes)\/[^ ]*\.(?!cfg|mapbc|nmf|sol|q|dat)\w+$/.test(file));

const REFUSALS = [
  [/ADF/, /ADF container.*cgnsconvert/],
  [/NZONE/, /more than one zone/],
  [/\.ste?p /, /CAD geometry/],
];

/** Nodes, and cells or a surface's faces, where the catalogue has only a header or counts what is left out. */
const WORKED_OUT = {
  // 38 points lie on others, and one hexahedron with a collapsed edge becomes six cones.
  'bluntfinxyz.bin': [40 * 32 * 32 - 38, 39 * 31 * 31 + 5],
  'flatplate_clust2_4levelsdown_35x25.p3dfmt': [35 * 25, 34 * 24],
  ...Object.fromEntries(
    ['ascii', 'bin', 'bin-C'].map((form) => [`multi-${form}.xyz`, [15 * 12 * 12, 2 * 7 * 11 * 11]]),
  ),
  'multi-bin-2D.xyz': [21 * 17, 2 * 10 * 16],
  'shear_4levelsdown.p2dfmt': [41 * 33, 40 * 32],
  'm6_small.fmt': [undefined, 2 * 64 * 16 + 2 * 72 * 64 + 3 * 72 * 16 + 2 * 16 * 16],
  // The same grids as the SU2 files beside them.
  'n0012_113-33.p2dfmt': [3704, 3584],
  'n0012_225-65.p2dfmt': [14576, 14336],
  'mesh_wedge_inv.cgns': [3750, 3626],
  'office.binary.vtk': [8400, 20 * 19 * 19],
  'polyhedron2pieces.vtu': [18, 4],
  // These also show cells of lower dimension, which touch no volume.
  'tetra.vtu': [22, 1],
  'VTKCellTypes.vtk': [27, 3],
  'uGridEx.vtk': [27, 4],
};

function listedCounts({ file, counts }) {
  const named = (pattern) => Number(pattern.exec(counts)?.[1]);
  const [, ni, nj] = /header: 1 \/ (\d+) (\d+)$/.exec(counts) ?? [];
  return (
    WORKED_OUT[file.split('/').at(-1)] ??
    (ni
      ? [ni * nj, (ni - 1) * (nj - 1)]
      : [
          sum(counts, 'nodes|vertices') || named(/POINTS[= ](\d+)/i) || undefined,
          sum(counts, 'tet|prism|pyr|hex') || sum(counts, 'tri|quad') || named(/CELLS[= ](\d+)/i),
        ])
  );
}

/** Each way in which the reading of these files differs from the catalogue. */
export async function catalogueFaults(files) {
  const faults = [];
  for (const entry of catalogue.filter(({ file }) => files.includes(file))) {
    const { file, counts, names } = entry;
    const notices = [];
    const { mesh, message } = await readMeshFile(dataPath(file), (notice) => notices.push(notice)).catch(
      (error) => error,
    );
    const [, refusal] = REFUSALS.find(([pattern]) => pattern.test(`${file} ${counts}`)) ?? [];
    if (refusal || !mesh) {
      if (!refusal?.test(message)) faults.push(`${file}: ${message ?? 'not refused'}`);
      continue;
    }
    const nodes = nodeCount(mesh) + sum(notices.join(), 'nodes belong to no cell');
    const cells = mesh.cells.shapes.length;
    const [listedNodes = nodes, listedCells] = listedCounts(entry);
    if (nodes !== listedNodes || (cells || mesh.faces.shapes.length) !== listedCells)
      faults.push(`${file}: ${nodes} nodes and ${cells} cells`);
    const given = mesh.boundaryNames.filter((name) => !/^(unnamed|(boundary|curve|surface)-\d+)$/.test(name));
    if (/\.(su2|msh)$/.test(file) && !given.every((name) => names.split(', ').includes(name)))
      faults.push(`${file}: ${given}`);
    // This one is damaged as published: at 165 faces, both cells lie on the same side.
    if (cells > 0 && !file.includes('pragmatic_polar'))
      faults.push(...findMeshProblems(mesh).map(({ cause }) => `${file}: ${cause}`));
  }
  return faults;
}
