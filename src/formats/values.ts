import type { Scanner } from './scanner.js';

/** A stream of numbers, so that one reader serves a format's text and binary forms. */
export interface Values {
  int(): number;
  /** A count or tag, which binary files may store in 64 bits. */
  size(): number;
  real(): number;
}

/** Numbers parted by blanks or line breaks. */
export function textValues(scanner: Scanner): Values {
  const int = (): number => (scanner.more() ? scanner.integer() : scanner.failTruncated());
  return { int, size: int, real: () => (scanner.more() ? scanner.real() : scanner.failTruncated()) };
}

/** 32-bit integers, sizes of `sizeBytes` and doubles, from the scanner's position on. */
export function binaryValues(scanner: Scanner, littleEndian: boolean, sizeBytes: number): Values {
  const { bytes } = scanner;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const take = (length: number): number => {
    if (scanner.at + length > bytes.length) scanner.failTruncated();
    scanner.at += length;
    return scanner.at - length;
  };
  const word = (at: number): number => view.getUint32(at, littleEndian);
  const long = (at: number): number => word(littleEndian ? at : at + 4) + 2 ** 32 * word(littleEndian ? at + 4 : at);
  return {
    int: () => view.getInt32(take(4), littleEndian),
    size: () => (sizeBytes === 4 ? word(take(4)) : long(take(8))),
    real: () => view.getFloat64(take(8), littleEndian),
  };
}
