/** A frame on its way from the server to its own page: the length of some JSON, that JSON, and the arrays it points to. */
import { bytesOf } from '../../formats/output.js';
import type { Frame } from '../../post/frame.js';

const ARRAYS = [Uint8Array, Int32Array, Float64Array];
const ALIGNMENT = 8;

const paddingAfter = (length: number): number => (ALIGNMENT - (length % ALIGNMENT)) % ALIGNMENT;

export function encodeFrame(frame: Frame): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const json = JSON.stringify(frame, (_, value) => {
    const kind = ARRAYS.findIndex((type) => value instanceof type);
    if (kind < 0) return value;
    const array = [kind, size, value.length];
    pieces.push(bytesOf(value), new Uint8Array(paddingAfter(value.byteLength)));
    size += value.byteLength + paddingAfter(value.byteLength);
    return { array };
  });
  const text = new TextEncoder().encode(json);
  return [bytesOf(Float64Array.of(text.length)), text, new Uint8Array(paddingAfter(text.length)), ...pieces];
}

/** The frame's arrays share the buffer. */
export function decodeFrame(buffer: ArrayBuffer): Frame {
  const [length] = new Float64Array(buffer, 0, 1);
  const start = ALIGNMENT + length + paddingAfter(length);
  return JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, ALIGNMENT, length)), (_, value) => {
    if (!value?.array) return value;
    const [kind, offset, count] = value.array;
    return new ARRAYS[kind](buffer, start + offset, count);
  });
}
