import { gzipSync } from 'fflate';
import { inputError, type Notify } from '../errors.js';
import { type Field, type Mesh, nodeCount } from '../mesh/mesh.js';
import { tilesOf } from '../mesh/polyhedra/values.js';
import type { Encoding, Writing } from './context.js';
import { quoteNames } from './fields.js';
import { numberedName } from './mapbc.js';
import { type ReadFile, withinMemory } from './read.js';
import { companionPaths, findFormat, loaded, lookUpFormat, type NamedFormat } from './registry.js';

export interface WriteOptions {
  /** Hears of whatever the format cannot keep. */
  readonly onNotice?: Notify;
  readonly encoding?: Encoding;
  readonly gmshVersion?: '2.2' | '4.1';
  /** For binary PLOT3D. */
  readonly bigEndian?: boolean;
}

export interface OutputFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

function checkFields(mesh: Mesh, fields: readonly Field[], path: string): void {
  for (const { name, location, components, values } of fields) {
    const count = location === 'node' ? nodeCount(mesh) : mesh.cells.shapes.length;
    if (components >= 1 && values.length === count * components) continue;
    const cause = `field "${name}" has ${values.length} values for ${count} ${location}s`;
    throw inputError('invalid-mesh', path, cause, `Give each ${location} one value per component`);
  }
}

function startWriting(
  path: string,
  named: NamedFormat,
  mesh: Mesh,
  fields: readonly Field[],
  options: WriteOptions,
): Writing {
  const { format, extension } = named;
  const { encoding = format.encodings[0], gmshVersion = '4.1', bigEndian = false } = options;
  const refuse = (cause: string, remedy: string): never => {
    throw inputError('invalid-option', path, cause, remedy);
  };
  if (!format.encodings.includes(encoding)) {
    refuse(
      `a ${extension} file cannot have the encoding "${encoding}"`,
      `Use ${format.encodings.join(' or ')}, or another extension`,
    );
  }
  if (options.gmshVersion && extension !== '.msh') refuse('only a .msh file has a Gmsh version', 'Leave it out');
  if (gmshVersion !== '2.2' && gmshVersion !== '4.1')
    refuse(`Gmsh version ${gmshVersion} is not written`, 'Use 2.2 or 4.1');
  if (bigEndian && (!format.eitherByteOrder || encoding === 'text')) {
    refuse(
      'the byte order can be chosen only for binary PLOT3D',
      'Leave it out; for UGRID, use the extension .b8.ugrid',
    );
  }
  if (format.readFields && fields.length === 0)
    refuse('there are no fields to write', 'Give fields, or name a mesh format');
  checkFields(mesh, fields, path);
  const notify: Notify = (notice) => options.onNotice?.(`${path}: ${notice}`);
  if (mesh.periodic?.length && extension !== '.msh' && !format.readFields) {
    notify('only Gmsh files keep periodic links; the linked boundaries keep their names');
  }
  const keepsPolyhedra = extension === '.vtu' || extension === '.vtk';
  const own = keepsPolyhedra ? mesh : tilesOf(mesh, notify, 'only VTK files keep polygons and polyhedra');
  return { mesh: own, fields: [...fields], place: path, notify, extension, encoding, gmshVersion, bigEndian };
}

function writeAs({ format: { write }, gzip }: NamedFormat, writing: Writing): Uint8Array {
  if (!write)
    throw inputError('invalid-option', writing.place, 'this format is loaded on demand', 'Call writeMeshFiles');
  return withinMemory(writing.place, () => (gzip ? gzipSync(write(writing), { level: 4, mtime: 0 }) : write(writing)));
}

/** The bytes of one file with a mesh, and any fields on it, in the format that the name gives. */
export function writeMesh(
  mesh: Mesh,
  fileName: string,
  fields: readonly Field[] = [],
  options: WriteOptions = {},
): Uint8Array {
  const job = `${fields.length > 0 ? 'fields' : 'a mesh'} cannot be written to a file`;
  const named = findFormat(fileName, job, (f) => (f.write ?? f.load) && (f.holdsFields || fields.length === 0));
  const writing = startWriting(fileName, named, mesh, fields, options);
  const { namesFile } = named.format;
  if (namesFile && mesh.boundaryNames.some((name) => name !== numberedName(Number(name.slice('boundary-'.length))))) {
    writing.notify(
      `the names of the boundaries are lost without a ${namesFile.extension} file; writeMeshFiles makes one`,
    );
  }
  return writeAs(named, writing);
}

const sameBytes = (a: Uint8Array, b: Uint8Array): boolean =>
  a.length === b.length && a.every((byte, k) => byte === b[k]);

/**
 * As `writeMesh`, but for every format, and with the companion files that hold names and fields. Fields that have no
 * place are left out, with a notice. `existing` shows what is already there, so that no companion replaces a file
 * that may belong to another mesh.
 */
export async function writeMeshFiles(
  path: string,
  mesh: Mesh,
  fields: readonly Field[] = [],
  options: WriteOptions & { readonly existing?: ReadFile } = {},
): Promise<OutputFile[]> {
  const named = await loaded(
    findFormat(path, 'a mesh cannot be written to a file', (f) => f.write ?? f.load),
    path,
  );
  const { holdsFields, namesFile, fieldFiles = [] } = named.format;
  const writing = startWriting(path, named, mesh, fields, options);
  const files = [{ path, bytes: writeAs(named, writing) }];
  const addCompanion = (extension: string, bytes: Uint8Array): void => {
    if (bytes.length === 0) return;
    const [own, shared] = companionPaths(named, path, extension);
    const old = options.existing?.(shared);
    const taken = old !== undefined && !sameBytes(old, bytes);
    if (taken) writing.notify(`${shared} is a different file and was left alone; this mesh's is ${own}`);
    else files.push({ path: shared, bytes });
    if (taken || options.existing?.(own)) files.push({ path: own, bytes });
  };
  if (namesFile) addCompanion(namesFile.extension, namesFile.write(writing));

  if (fields.length === 0 || holdsFields) return files;
  const solution = fieldFiles.map(lookUpFormat).find((other) => other?.format.suits?.(fields, mesh) ?? true);
  if (solution) addCompanion(solution.extension, writeAs(solution, writing));
  else writing.notify(`this format holds no fields, so ${quoteNames(fields)} were left out`);
  return files;
}
