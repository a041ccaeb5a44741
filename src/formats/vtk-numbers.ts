import { viewOf } from './compression.js';
import type { Scanner } from './scanner.js';
import { excerpt } from './text.js';
import { getLong, textValues } from './values.js';

export type Numbers = Int32Array | Float64Array;

export interface NumberType {
  readonly bytes: number;
  /** Whether every value fits an `Int32Array`. */
  readonly small: boolean;
  get(view: DataView, at: number, littleEndian: boolean): number;
}

const LONG: NumberType = { bytes: 8, small: false, get: getLong };

/** By the names of the XML form and of the legacy one, in lower case. */
const TYPES: readonly [string, NumberType][] = [
  ['int8 char signed_char', { bytes: 1, small: true, get: (view, at) => view.getInt8(at) }],
  ['uint8 unsigned_char', { bytes: 1, small: true, get: (view, at) => view.getUint8(at) }],
  ['int16 short', { bytes: 2, small: true, get: (view, at, little) => view.getInt16(at, little) }],
  ['uint16 unsigned_short', { bytes: 2, small: true, get: (view, at, little) => view.getUint16(at, little) }],
  ['int32 int vtkidtype', { bytes: 4, small: true, get: (view, at, little) => view.getInt32(at, little) }],
  ['uint32 unsigned_int', { bytes: 4, small: false, get: (view, at, little) => view.getUint32(at, little) }],
  ['int64 uint64 long unsigned_long', LONG],
  ['float32 float', { bytes: 4, small: false, get: (view, at, little) => view.getFloat32(at, little) }],
  ['float64 double', { bytes: 8, small: false, get: (view, at, little) => view.getFloat64(at, little) }],
];

export function findNumberType(name: string): NumberType | undefined {
  const plain = name.toLowerCase().replace(/^vtktype/, '');
  return TYPES.find(([names]) => names.split(' ').includes(plain))?.[1];
}

export function numberType(scanner: Scanner, name: string): NumberType {
  return (
    findNumberType(name) ??
    scanner.fail(`arrays of type ${excerpt(name)} are not read`, 'Save the file without that array')
  );
}

export function decodeNumbers(
  bytes: Uint8Array,
  { bytes: width, small, get }: NumberType,
  littleEndian: boolean,
): Numbers {
  const view = viewOf(bytes);
  const count = Math.floor(bytes.length / width);
  const numbers = small ? new Int32Array(count) : new Float64Array(count);
  for (let k = 0; k < count; k++) numbers[k] = get(view, k * width, littleEndian);
  return numbers;
}

export function parseNumbers(scanner: Scanner, count: number): Float64Array {
  const { value } = textValues(scanner);
  const numbers = new Float64Array(scanner.checkCount(count, 1, 'numbers', 'bytes'));
  for (let k = 0; k < count; k++) numbers[k] = value();
  return numbers;
}
