import { inputError } from '../errors.js';
import type { Field, Mesh } from '../mesh/mesh.js';
import type { FileMesh } from './assemble.js';
import type { Encoding, Reading, Writing } from './context.js';
import { readGmsh } from './gmsh.js';
import { writeGmsh } from './gmsh-writer.js';
import { writeMapbc } from './mapbc.js';
import { readMedit, writeMedit } from './medit.js';
import { readMeditSolution, writeMeditSolution } from './medit-solution.js';
import { readSu2, writeSu2 } from './su2.js';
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
  /** The file beside the mesh that holds the names of its boundaries. */
  readonly namesFile?: { readonly extension: string; readonly write: (writing: Writing) => Uint8Array };
  /** The extensions of files beside the mesh that hold its fields. The first that `suits` the fields is written. */
  readonly fieldFiles?: readonly string[];
  readonly suits?: (fields: readonly Field[], mesh: Mesh) => boolean;
  readonly eitherByteOrder?: boolean;
}

const MAPBC = { extension: '.mapbc', write: writeMapbc };
const MEDIT = { read: readMedit, write: writeMedit, namesFile: MAPBC };
const MEDIT_SOLUTION = { readFields: readMeditSolution, write: writeMeditSolution, holdsFields: true };

const FORMATS: readonly Format[] = [
  { extensions: ['.su2'], encodings: ['text'], read: readSu2, write: writeSu2 },
  { extensions: ['.msh'], encodings: ['text', 'binary'], read: readGmsh, write: writeGmsh, holdsFields: true },
  { extensions: ['.mesh'], encodings: ['text'], ...MEDIT, fieldFiles: ['.sol', '.solb'] },
  { extensions: ['.meshb'], encodings: ['binary'], ...MEDIT, fieldFiles: ['.solb', '.sol'] },
  { extensions: ['.sol'], encodings: ['text'], ...MEDIT_SOLUTION },
  { extensions: ['.solb'], encodings: ['binary'], ...MEDIT_SOLUTION },
  { extensions: ['.vtu'], encodings: ['binary'], write: writeVtu, holdsFields: true },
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
