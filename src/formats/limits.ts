import { inputError } from '../errors.js';

/** The most that a file may hold, by what is counted. Each is checked before memory is taken for it. */
export const LIMITS = {
  bytes: 2 ** 31 - 1,
  nodes: 200_000_000,
  elements: 200_000_000,
  boundaries: 50_000,
  blocks: 100_000,
  fields: 1000,
  components: 100,
  'corners of one polygon': 1000,
  'faces of one polyhedron': 1000,
  'levels of nesting': 32,
  'tags or groups': 1_000_000,
} as const;

export function checkLimit(count: number, what: keyof typeof LIMITS, place: string): number {
  if (count <= LIMITS[what]) return count;
  const cause = `${count} ${what} are more than the limit of ${LIMITS[what]}`;
  throw inputError('invalid-file', place, cause, 'Check that the file is whole, or export a smaller part of it');
}

/** The most that a compressed file may grow to. Real meshes shrink 3 to 30 times; a bomb shrinks 1,000 times. */
export function unpackedLimit(packedBytes: number): number {
  return Math.min(LIMITS.bytes, 2 ** 28 + 200 * packedBytes);
}

export function checkUnpacked(bytes: number, packedBytes: number, place: string): void {
  if (bytes <= unpackedLimit(packedBytes)) return;
  const cause = `it unpacks to more than ${unpackedLimit(packedBytes)} bytes, the limit for a file of its size`;
  throw inputError('invalid-file', place, cause, 'If the file is sound, save it without compression');
}
