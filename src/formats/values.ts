import { viewOf } from './compression.js';
import type { Scanner } from './scanner.js';

/** A stream of numbers, so that one reader serves a format's text and binary forms. */
export interface Values {
  int(): number;
  /** A count or tag, which binary files may store in 64 bits. */
  size(): number;
  /** A finite number. */
  real(): number;
  /** A field's value, which may be infinite or not a number. */
  value(): number;
}

/** Integers have 4 bytes, sizes as many as integers, and reals 8, unless it says otherwise. */
export interface BinaryLayout {
  readonly littleEndian: boolean;
  readonly intBytes?: number;
  readonly sizeBytes?: number;
  readonly realBytes?: number;
}

/** Numbers parted by blanks, line breaks or comments that begin with the byte `comment`. */
export function textValues(scanner: Scanner, comment = -1): Values {
  const int = (): number => (scanner.more(comment) ? scanner.integer() : scanner.failTruncated());
  return {
    int,
    size: int,
    real: () => (scanner.more(comment) ? scanner.real() : scanner.failTruncated()),
    value: () => (scanner.more(comment) ? scanner.anyReal() : scanner.failTruncated()),
  };
}

/** A signed 64-bit integer, rounded if it is beyond 2^53. */
export function getLong(view: DataView, at: number, littleEndian: boolean): number {
  const [low, high] = littleEndian ? [at, at + 4] : [at + 4, at];
  return view.getUint32(low, littleEndian) + 2 ** 32 * view.getInt32(high, littleEndian);
}

/** Binary numbers from the scanner's position on. */
export function binaryValues(scanner: Scanner, layout: BinaryLayout): Values {
  const { littleEndian, intBytes = 4, sizeBytes = intBytes, realBytes = 8 } = layout;
  const view = viewOf(scanner.bytes);
  const short = (): number => view.getInt32(scanner.take(4), littleEndian);
  const long = (): number => getLong(view, scanner.take(8), littleEndian);
  const value = (): number =>
    realBytes === 4 ? view.getFloat32(scanner.take(4), littleEndian) : view.getFloat64(scanner.take(8), littleEndian);
  const real = (): number => {
    const x = value();
    return Number.isFinite(x) ? x : scanner.fail(`a number in ${scanner.section} is not finite`);
  };
  return { int: intBytes === 4 ? short : long, size: sizeBytes === 4 ? short : long, real, value };
}

/** Reads an element's node numbers, which count from 1, and puts its corners in our order. */
export function readCorners(
  scanner: Scanner,
  next: () => number,
  type: { readonly nodes: number; readonly order: readonly number[] },
  nodeCount: number,
  corners: Int32Array,
): void {
  for (let k = 0; k < type.nodes; k++) {
    const node = next();
    if (node < 1 || node > nodeCount) {
      scanner.fail(`one of ${scanner.section} uses node ${node}, but the nodes run from 1 to ${nodeCount}`);
    }
    if (k < type.order.length) corners[type.order[k]] = node - 1;
  }
}
