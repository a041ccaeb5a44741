import { Gunzip, unzlibSync } from 'fflate';
import { inputError, ShockmeshError } from '../errors.js';
import { crc32 } from './crc.js';
import { checkUnpacked } from './limits.js';
import { joinBytes } from './output.js';

// fflate reads past checksums, so they are checked here: a damaged stream often unpacks to plausible numbers.

/** RFC 1950, section 9. */
function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let start = 0; start < bytes.length; start += 2048) {
    for (let k = start, end = Math.min(start + 2048, bytes.length); k < end; k++) {
      low += bytes[k];
      high += low;
    }
    low %= 65521;
    high %= 65521;
  }
  return (high << 16) | low;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;
}

/** Small enough that one step cannot unpack to more than some 64 MB. */
const STEP = 1 << 16;

export function gunzip(bytes: Uint8Array, place: string): Uint8Array {
  const pieces: Uint8Array[] = [];
  let length = 0;
  let crc = 0;
  const stream = new Gunzip((piece) => {
    length += piece.length;
    checkUnpacked(length, bytes.length, place);
    crc = crc32(piece, crc);
    pieces.push(piece);
  });
  const endMember = (end: number): void => {
    if (viewOf(bytes).getInt32(end - 8, true) !== crc) throw new Error('wrong checksum');
    crc = 0;
  };
  stream.onmember = endMember;
  try {
    for (let at = 0; at < bytes.length; at += STEP)
      stream.push(bytes.subarray(at, at + STEP), at + STEP >= bytes.length);
    endMember(bytes.length);
  } catch (error) {
    if (error instanceof ShockmeshError) throw error;
    throw inputError('invalid-file', place, 'the gzip data is truncated or damaged', 'Copy the whole file again');
  }
  return joinBytes(pieces);
}

/** Fills `out` from one zlib stream, and tells whether the stream was sound and of just that length. */
export function unzlibInto(packed: Uint8Array, out: Uint8Array): boolean {
  try {
    const { length } = unzlibSync(packed, { out });
    return length === out.length && adler32(out) === viewOf(packed).getInt32(packed.length - 4);
  } catch {
    return false;
  }
}
