import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { inputError, type ShockmeshError } from '../errors.js';
import type { FileContent } from '../formats/output.js';

const CAUSES: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ['there is no such file or folder', 'Check the path'],
  EACCES: ['permission is denied', 'Change its permissions, or choose another place'],
  EROFS: ['the disk is read-only', 'Choose another place'],
  EISDIR: ['it is a folder', 'Name a file'],
  ENOTDIR: ['part of the path is a file', 'Check the path'],
  EEXIST: ['a file of that name is in the way', 'Choose another place'],
  ENOSPC: ['the disk is full', 'Free some space, or choose another place'],
  EDQUOT: ['your disk quota is used up', 'Free some space, or choose another place'],
  EFBIG: ['the file may not grow any larger', 'Free some space, or choose another place'],
};

export function accessError(path: string, action: string, error: unknown, remedy?: string): ShockmeshError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  const [cause, usual] = CAUSES[code] ?? [message, 'Check the path'];
  return inputError('file-access', path, `cannot ${action}, as ${cause}`, code === 'ENOENT' && remedy ? remedy : usual);
}

/** `ifMissing` is the remedy for a file that is not there. */
export function readBytes(path: string, ifMissing?: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw accessError(path, 'read it', error, ifMissing);
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw accessError(path, 'make this folder', error);
  }
}

/** Machines that share a folder may have the same process ids. */
const WRITER = `${process.pid}${Math.floor(1e9 * Math.random())}`;

/** Writes beside the file and then renames, so that a crash or a full disk leaves the old file whole. */
export function writeWhole(path: string, content: FileContent, durable = false): void {
  const draft = `${path}.${WRITER}.part`;
  let opened = false;
  try {
    const file = openSync(draft, 'w');
    opened = true;
    try {
      for (const piece of [content].flat()) writeFileSync(file, piece);
      if (durable) fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(draft, path);
  } catch (error) {
    if (opened) rmSync(draft, { force: true });
    throw accessError(path, 'write it', error);
  }
}
