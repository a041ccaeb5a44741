/** Files that come with a case, instead of from a disk. */
import { inputError } from '../../errors.js';
import { checkLimit } from '../../formats/limits.js';
import { bytesOf } from '../../formats/output.js';
import type { Host } from '../host.js';
import { sameName } from '../nearest.js';
import { type GivenFile, refuseOption } from './options.js';

export type Bytes = Uint8Array<ArrayBuffer>;
export type FileBytes = ReadonlyMap<string, Bytes>;
export type FileSource = Pick<Host, 'readFile' | 'readCompanion'>;

async function bytesIn(name: string, blob: Blob): Promise<Bytes> {
  checkLimit(blob.size, 'bytes', name);
  try {
    return new Uint8Array(await blob.arrayBuffer());
  } catch {
    throw inputError('file-access', name, 'cannot read it, as it has changed or is a folder', 'Choose the file again');
  }
}

function copyOf(name: string, content: GivenFile): Bytes | Blob {
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (ArrayBuffer.isView(content)) return bytesOf(content).slice();
  // Not `instanceof`, which fails for the objects of another frame.
  const kind = Object.prototype.toString.call(content);
  if (kind === '[object ArrayBuffer]') return new Uint8Array(content as ArrayBuffer).slice();
  if (/ (Blob|File)]/.test(kind)) return content as Blob;
  return refuseOption(`files.${name}`, 'this is not the content of a file', 'Give text, bytes or a Blob');
}

/** Copies that may be handed to another thread. Only Blobs are waited for, so the caller may reuse its arrays at once. */
export function copyFiles(files: Readonly<Record<string, GivenFile>> = {}): FileBytes | Promise<FileBytes> {
  if (typeof files !== 'object' || files === null || Symbol.iterator in files)
    refuseOption('files', 'it is not a plain object', 'Give each content under its name, as in { "wing.dat": text }');
  const copies = Object.entries(files).map(([name, content]) => [name, copyOf(name, content)] as const);
  if (copies.every(([, copy]) => copy instanceof Uint8Array)) return new Map(copies) as FileBytes;
  const read = copies.map(
    async ([name, copy]) => [name, copy instanceof Uint8Array ? copy : await bytesIn(name, copy)] as const,
  );
  return Promise.all(read).then((entries) => new Map(entries));
}

const plainPath = (path: string): string => path.replaceAll('\\', '/').replace(/^(\.\/)+/, '');

export const NO_DISK: FileSource = {
  readCompanion: () => undefined,
  readFile(path, key) {
    const or = key.endsWith('.airfoil') ? ', or a name such as naca2412' : '';
    throw inputError('file-access', path, `"${key}" names this file, but it was not given`, `Give it too${or}`);
  },
};

/** A path is looked for among the files, then on the disk, and last by its file name alone, as a picked file has no folder. */
export function givenFirst(files: FileBytes, disk: FileSource): FileSource {
  const given = new Map([...files].map(([name, bytes]) => [plainPath(name), bytes]));
  const byName = (path: string) => given.get(sameName(path.replace(/^.*[\\/]/, ''), [...given.keys()]) ?? '');
  const readCompanion = (path: string) => given.get(plainPath(path)) ?? disk.readCompanion(path) ?? byName(path);
  return { readCompanion, readFile: (path, key) => readCompanion(path) ?? disk.readFile(path, key) };
}
