import { inputError } from '../errors.js';
import type { Field, Mesh } from '../mesh/mesh.js';
import type { FileMesh } from './assemble.js';
import { readCgns } from './cgns.js';
import { loadHdf5 } from './cgns-tree.js';
import { writeCgns } from './cgns-writer.js';
import type { Encoding, Reading, Writing } from './context.js';
import { readGmsh } from './gmsh.js';
import { writeGmsh } from './gmsh-writer.js';
import { writeMapbc } from './mapbc.js';
import { readMedit, writeMedit } from './medit.js';
import { readMeditSolution, writeMeditSolution } from './medit-solution.js';
import { writeNeutralMap } from './neutral-map-writer.js';
import { readPlot3d, readPlot3dFields } from './plot3d.js';
import { isPlot3dSolution, writePlot3d, writePlot3dFunctions, writePlot3dSolution } from './plot3d-writer.js';
import { readStl, writeStl } from './stl.js';
import { readSu2, writeSu2 } from './su2.js';
import { writeTecplot } from './tecplot.js';
import { BINARY_UGRID, readUgrid, writeUgrid } from './ugrid.js';
import { readVtk } from './vtk.js';
import { writeVtk } from './vtk-writer.js';
import { readVtu } from './vtu.js';
import { writeVtu } from './vtu-writer.js';

export interface Format {
  readonly extensions: readonly string[];
  /** What it can be written as. The first is the default. */
  readonly encodings: readonly Encoding[];
  readonly read?: (reading: Reading) => FileMesh;
  /** For a file that has values, but no mesh. */
  readonly readFields?: (reading: Reading, mesh: Mesh) => Field[];
  readonly write?: (writing: Writing) => Uint8Array;
  /** Gives `read` and `write` for a format whose library is loaded on demand. */
  readonly load?: (place: string) => Promise<Pick<Format, 'read' | 'write'>>;
  readonly holdsFields?: boolean;
  /** The file beside the mesh that holds the names of its boundaries. No bytes mean no file. */
  readonly namesFile?: { readonly extension: string; readonly write: (writing: Writing) => Uint8Array };
  /** The extensions of files beside the mesh that hold its fields. The first that `suits` the fields is written. */
  readonly fieldFiles?: readonly string[];
  readonly suits?: (fields: readonly Field[], mesh: Mesh) => boolean;
  readonly eitherByteOrder?: boolean;
}

const MAPBC = { extension: '.mapbc', write: writeMapbc };
const MEDIT = { read: readMedit, write: writeMedit, namesFile: MAPBC };
const MEDIT_SOLUTION = { readFields: readMeditSolution, write: writeMeditSolution, holdsFields: true };
const UGRID = { read: readUgrid, write: writeUgrid, namesFile: MAPBC };
const PLOT3D = {
  read: readPlot3d,
  write: writePlot3d,
  namesFile: { extension: '.nmf', write: writeNeutralMap },
  fieldFiles: ['.q', '.f', '.fun'],
  eitherByteOrder: true,
};
const PLOT3D_FIELDS = {
  encodings: ['binary', 'fortran', 'text'],
  readFields: readPlot3dFields,
  holdsFields: true,
  eitherByteOrder: true,
} as const;

async function loadCgns(place: string): Promise<Pick<Format, 'read' | 'write'>> {
  const hdf5 = await loadHdf5(place);
  return { read: (reading) => readCgns(hdf5, reading), write: (writing) => writeCgns(hdf5, writing) };
}

const FORMATS: readonly Format[] = [
  { extensions: ['.su2'], encodings: ['text'], read: readSu2, write: writeSu2 },
  { extensions: ['.msh'], encodings: ['text', 'binary'], read: readGmsh, write: writeGmsh, holdsFields: true },
  { extensions: ['.mesh'], encodings: ['text'], ...MEDIT, fieldFiles: ['.sol', '.solb'] },
  { extensions: ['.meshb'], encodings: ['binary'], ...MEDIT, fieldFiles: ['.solb', '.sol'] },
  { extensions: ['.sol'], encodings: ['text'], ...MEDIT_SOLUTION },
  { extensions: ['.solb'], encodings: ['binary'], ...MEDIT_SOLUTION },
  { extensions: BINARY_UGRID, encodings: ['binary'], ...UGRID },
  { extensions: ['.ugrid'], encodings: ['text'], ...UGRID },
  { extensions: ['.fgrid'], encodings: [], read: readUgrid },
  { extensions: ['.cgns'], encodings: ['binary'], load: loadCgns, holdsFields: true },
  {
    extensions: ['.vtu'],
    encodings: ['binary', 'compressed', 'text'],
    read: readVtu,
    write: writeVtu,
    holdsFields: true,
  },
  { extensions: ['.vtk'], encodings: ['binary', 'text'], read: readVtk, write: writeVtk, holdsFields: true },
  {
    extensions: ['.xyz', '.xy', '.x', '.g', '.p3d', '.p2d', '.grd', '.bin'],
    encodings: ['binary', 'fortran', 'text'],
    ...PLOT3D,
  },
  { extensions: ['.p3dfmt', '.p2dfmt', '.fmt'], encodings: ['text'], ...PLOT3D },
  { extensions: ['.ufmt', '.unf'], encodings: ['fortran'], ...PLOT3D },
  { extensions: ['.q'], ...PLOT3D_FIELDS, write: writePlot3dSolution, suits: isPlot3dSolution },
  { extensions: ['.f', '.fun'], ...PLOT3D_FIELDS, write: writePlot3dFunctions },
  { extensions: ['.stl'], encodings: ['text', 'binary'], read: readStl, write: writeStl },
  { extensions: ['.dat', '.tec'], encodings: ['text'], write: writeTecplot, holdsFields: true },
];

export interface NamedFormat {
  readonly format: Format;
  readonly extension: string;
  /** The path without its extension, and without `.gz`. */
  readonly stem: string;
  readonly gzip: boolean;
}

export function lookUpFormat(path: string): NamedFormat | undefined {
  const plain = path.replace(/\.gz$/i, '');
  for (const format of FORMATS) {
    const extension = format.extensions.find((end) => plain.toLowerCase().endsWith(end));
    if (extension) return { format, extension, stem: plain.slice(0, -extension.length), gzip: plain !== path };
  }
  return undefined;
}

/** The format of this file name, if it is `able` to do the job. `job` says what was wanted, for when it is not. */
export function findFormat(path: string, job: string, able: (format: Format) => unknown): NamedFormat {
  const named = lookUpFormat(path);
  if (named && able(named.format)) return named;
  const choices = new Set(FORMATS.filter(able).map(({ extensions }) => extensions[0].replace(/.*\./, '.')));
  throw inputError(
    'invalid-file',
    path,
    `${job} with this extension`,
    `Use one of these formats: ${[...choices].join(', ')}`,
  );
}

/** Where a companion may be: under the mesh's whole name, which only it can claim, or under its stem. */
export function companionPaths(
  { stem, extension: own }: NamedFormat,
  path: string,
  extension: string,
): [string, string] {
  return [path.slice(0, stem.length + own.length) + extension, stem + extension];
}

/** The format with its library loaded. */
export async function loaded(named: NamedFormat, path: string): Promise<NamedFormat> {
  return { ...named, format: { ...named.format, ...(await named.format.load?.(path)) } };
}
