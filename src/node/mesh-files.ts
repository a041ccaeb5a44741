import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Notify } from '../errors.js';
import {
  type Field,
  type Mesh,
  type MeshData,
  type ReadFile,
  type ReadOptions,
  readFields,
  readMeshFiles,
  type WriteOptions,
  writeMeshFiles,
} from '../formats/index.js';
import { checkLimit } from '../formats/limits.js';
import { makeFolder, readBytes, writeWhole } from './files.js';

export function sizeOfFile(path: string): number | undefined {
  try {
    const entry = statSync(path);
    return entry.isFile() ? entry.size : undefined;
  } catch {
    return undefined;
  }
}

/** Reads from the disk. Any file may be missing but `wanted`, for which the reason is thrown. */
export function diskReader(wanted?: string): ReadFile {
  return (path) => {
    const size = sizeOfFile(path);
    checkLimit(size ?? 0, 'bytes', path);
    return size === undefined && path !== wanted ? undefined : readBytes(path);
  };
}

/** A mesh in any format, with the names and fields in it and beside it. */
export function readMeshFile(path: string, notify: Notify, options: ReadOptions = {}): Promise<MeshData> {
  return readMeshFiles(path, diskReader(path), { ...options, onNotice: notify });
}

export function readFieldFile(path: string, mesh: Mesh, notify?: Notify): Promise<Field[]> {
  return readFields(path, diskReader(path), mesh, { onNotice: notify });
}

/** Writes a mesh with its companion files, each of them whole or not at all, and gives their paths. */
export async function writeMeshFile(
  path: string,
  mesh: Mesh,
  fields: readonly Field[],
  notify: Notify,
  options: WriteOptions = {},
): Promise<string[]> {
  const files = await writeMeshFiles(path, mesh, fields, { ...options, onNotice: notify, existing: diskReader() });
  makeFolder(dirname(path));
  for (const file of files) writeWhole(file.path, file.bytes);
  return files.map((file) => file.path);
}
