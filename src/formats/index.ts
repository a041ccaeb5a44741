import { inputError, type Notify } from '../errors.js';
import { type Field, type Mesh, nodeCount } from '../mesh/mesh.js';
import { tidyMesh } from '../mesh/tidy.js';
import { readGmsh } from './gmsh.js';
import { writeGmsh } from './gmsh-writer.js';
import { readSu2, writeSu2 } from './su2.js';
import { writeVtu } from './vtu.js';

export type { Field, Mesh } from '../mesh/mesh.js';
export { readAirfoil } from './airfoil.js';

interface MeshFormat {
  readonly extensions: readonly string[];
  readonly read?: (bytes: Uint8Array, place: string, notify: Notify) => Mesh;
  readonly write?: (mesh: Mesh, fields: readonly Field[]) => Uint8Array;
  readonly holdsFields?: boolean;
}

const FORMATS: readonly MeshFormat[] = [
  { extensions: ['.su2'], read: readSu2, write: writeSu2 },
  { extensions: ['.msh'], read: readGmsh, write: writeGmsh, holdsFields: true },
  { extensions: ['.vtu'], write: writeVtu, holdsFields: true },
];

/** What `offer` takes from the format of this file name. `job` says what was wanted, for when there is nothing. */
function findFormat<T>(fileName: string, job: string, offer: (format: MeshFormat) => T | undefined): T {
  const able = FORMATS.filter(offer);
  const format = able.find(({ extensions }) => extensions.some((end) => fileName.toLowerCase().endsWith(end)));
  const found = format && offer(format);
  if (found) return found;
  const choices = able.flatMap(({ extensions }) => extensions).join(', ');
  throw inputError('invalid-file', fileName, `${job} with this extension`, `Use one of these formats: ${choices}`);
}

/** Reads a mesh in the format that its name gives, and tidies it. The mesh is not validated. */
export function readMesh(bytes: Uint8Array, fileName: string, options: { onNotice?: Notify } = {}): Mesh {
  const notify = options.onNotice ?? (() => {});
  const read = findFormat(fileName, 'a mesh cannot be read from a file', (format) => format.read);
  return tidyMesh(read(bytes, fileName, notify), fileName, notify);
}

/** The bytes of a mesh, and of any fields on it, in the format that the name gives. */
export function writeMesh(mesh: Mesh, fileName: string, fields: readonly Field[] = []): Uint8Array {
  for (const { name, location, components, values } of fields) {
    const count = location === 'node' ? nodeCount(mesh) : mesh.cells.shapes.length;
    if (components >= 1 && values.length === count * components) continue;
    const cause = `field "${name}" has ${values.length} values for ${count} ${location}s`;
    throw inputError('invalid-mesh', fileName, cause, `Give each ${location} one value per component`);
  }
  const job = `${fields.length > 0 ? 'fields' : 'a mesh'} cannot be written to a file`;
  const write = findFormat(fileName, job, (f) => (f.holdsFields || fields.length === 0 ? f.write : undefined));
  return write(mesh, fields);
}
