import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { inputError } from '../errors.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Iteration } from './result.js';

const CHECKPOINT_VERSION = 1;

/** All that a run needs in order to go on. Arrays are in the mesh's own order, so they suit any back end and threads. */
export interface Checkpoint {
  /** Identifies the mesh and the kind of volume. */
  readonly volumes: string;
  /** Identifies the equations and the solver. While it is the same, the march goes on exactly where it stopped. */
  readonly problem: string;
  readonly history: readonly Iteration[];
  readonly controls: { readonly cfl: number; readonly ceiling: number; readonly circulation: number };
  /** The state, and then the stepper's memory. */
  readonly arrays: readonly Float64Array[];
}

function bytesOf(array: Float64Array | Int32Array): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** FNV-1a, taken a 32-bit word at a time. */
function hashOf(arrays: readonly (Float64Array | Int32Array)[]): number {
  let hash = 0x811c9dc5;
  for (const array of arrays) {
    const words = new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4);
    for (let k = 0; k < words.length; k++) hash = Math.imul(hash ^ words[k], 0x01000193);
  }
  return hash >>> 0;
}

export function volumesKey(mesh: Mesh, kind: string): string {
  return `${kind} ${mesh.cells.shapes.length} ${hashOf([mesh.coordinates, mesh.cells.nodes])}`;
}

/** A zip archive of `checkpoint.json` and one file of little-endian doubles for each array. */
export function encodeCheckpoint({ arrays, ...rest }: Checkpoint): Uint8Array {
  const header = { formatVersion: CHECKPOINT_VERSION, ...rest, arrays: arrays.length, hash: hashOf(arrays) };
  const files = Object.fromEntries(arrays.map((array, k) => [`${k}.f64`, bytesOf(array)]));
  return zipSync({ 'checkpoint.json': strToU8(JSON.stringify(header)), ...files }, { level: 0 });
}

export function decodeCheckpoint(bytes: Uint8Array, place: string): Checkpoint {
  let version: unknown;
  try {
    const files = unzipSync(bytes, { filter: ({ compression }) => compression === 0 });
    const { formatVersion, hash, ...header } = JSON.parse(strFromU8(files['checkpoint.json']));
    version = formatVersion;
    const arrays = Object.keys(files)
      .slice(1)
      .map((_, k) => new Float64Array(new Uint8Array(files[`${k}.f64`]).buffer));
    if (version === CHECKPOINT_VERSION && arrays.length === header.arrays && hash === hashOf(arrays))
      return { ...header, arrays };
  } catch {
    // Every way of failing to unpack means the same to the user.
  }
  if (Number(version) > CHECKPOINT_VERSION)
    throw inputError('invalid-file', place, 'a newer shockmesh wrote it', 'Upgrade shockmesh');
  throw inputError('invalid-file', place, 'the checkpoint is damaged', 'Run without --restart');
}
