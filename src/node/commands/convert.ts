import type { WriteOptions } from '../../formats/index.js';
import { readBareSolution } from '../../formats/read.js';
import { cellCount, cornerCount } from '../../mesh/mesh.js';
import { diskReader, readFieldFile, readMeshFile, writeMeshFile } from '../mesh-files.js';

export interface ConvertFlags extends Omit<WriteOptions, 'onNotice'> {
  /** Files of fields on the mesh, in place of those in it or beside it; or false for no fields. */
  readonly fields?: readonly string[] | boolean;
  readonly keep3d?: boolean;
  readonly quiet?: boolean;
  readonly json?: boolean;
}

export async function convertCommand(input: string, output: string, flags: ConvertFlags): Promise<number> {
  const { fields: chosen = true, keep3d, encoding, gmshVersion, bigEndian } = flags;
  const notices: string[] = [];
  const notify = (text: string): void => {
    notices.push(text);
    if (!flags.quiet) console.error(`Note: ${text}`);
  };
  const { mesh, fields: own } = [input, output].every((path) => /\.solb?(\.gz)?$/i.test(path))
    ? readBareSolution(input, diskReader(input))
    : await readMeshFile(input, notify, { keep3d, solutions: chosen === true });
  const fields = chosen === true ? own : [];
  for (const path of typeof chosen === 'boolean' ? [] : chosen)
    fields.push(...(await readFieldFile(path, mesh, notify)));
  const files = await writeMeshFile(output, mesh, fields, notify, { encoding, gmshVersion, bigEndian });

  const summary = {
    files,
    dimension: mesh.dimension,
    nodes: cornerCount(mesh),
    cells: cellCount(mesh),
    faces: mesh.faces.shapes.length,
    notices,
  };
  const counts = `${summary.dimension}D, ${summary.nodes} nodes, ${summary.cells} cells, ${summary.faces} boundary faces`;
  console.log(flags.json ? JSON.stringify(summary, null, 2) : `${files.join(', ')}: ${counts}`);
  return 0;
}
