/** Input files in Redis, under the hash of their content. */
import type { Redis } from 'ioredis';
import { type InputFile, sha256 } from '../sweep/protocol.js';
import { PREFIX } from './job.js';

/** In pieces, since Redis serves nobody else while it takes one, and refuses any over 512 MB. */
const PIECE = 2 ** 23;
/** Seconds for which a file outlives the last sweep that wanted it. */
const LIFE = 86_400;

const keysOf = ({ hash, size }: InputFile): string[] =>
  Array.from({ length: Math.ceil(size / PIECE) }, (_, k) => `${PREFIX}:file:${hash}:${k}`);

/** Sends the pieces that Redis lacks, or with `afresh` all of them, and prolongs the rest. */
export async function storeFile(redis: Redis, file: InputFile, read: () => Uint8Array, afresh = false): Promise<void> {
  let bytes: Uint8Array | undefined;
  for (const [k, key] of keysOf(file).entries()) {
    if (!afresh && (await redis.expire(key, LIFE))) continue;
    bytes ??= read();
    await redis.set(key, Buffer.from(bytes.subarray(k * PIECE, (k + 1) * PIECE)), 'EX', LIFE);
  }
}

/** Gives nothing unless the whole file is there, with the right hash. */
export async function fetchFile(redis: Redis, file: InputFile): Promise<Uint8Array | undefined> {
  const pieces: Buffer[] = [];
  for (const key of keysOf(file)) {
    const piece = await redis.getrangeBuffer(key, 0, PIECE - 1);
    if (piece.length === 0) return undefined;
    pieces.push(piece);
  }
  const bytes = Buffer.concat(pieces);
  return bytes.length === file.size && sha256(bytes) === file.hash ? bytes : undefined;
}
