import type { Notify } from '../errors.js';
import type { Field, Mesh } from '../mesh/mesh.js';

export interface MeshData {
  readonly mesh: Mesh;
  readonly fields: Field[];
}

/** A file's content, and its name for messages. */
export interface Source {
  readonly bytes: Uint8Array;
  readonly place: string;
}

/** What a reader is given. */
export interface Reading extends Source {
  /** Puts the file's name before each notice. */
  readonly notify: Notify;
  /** The extension in lower case, with its variant: `.lb8.ugrid`, say. */
  readonly extension: string;
  readonly keep3d: boolean;
  /** The file beside this one that has its name and the given extension. */
  companion(extension: string): Source | undefined;
}

export type Encoding = 'text' | 'binary' | 'compressed' | 'fortran';

/** What a writer is given. */
export interface Writing extends MeshData {
  readonly place: string;
  readonly notify: Notify;
  readonly extension: string;
  readonly encoding: Encoding;
  readonly bigEndian: boolean;
  readonly gmshVersion: '2.2' | '4.1';
}

/** A surface has boundary faces and no cells. */
export function isSurface(mesh: Mesh): boolean {
  return mesh.cells.shapes.length === 0;
}
