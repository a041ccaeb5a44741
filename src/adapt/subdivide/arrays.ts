/** A copy of an array with exactly `length` entries, of which the added ones are 0. */
export function widened<T extends Float64Array | Int32Array | Uint16Array | Uint8Array>(array: T, length: number): T {
  const wider = new (array.constructor as new (length: number) => T)(length);
  wider.set(array);
  return wider;
}
