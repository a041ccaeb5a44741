import { base64 } from './generated/wasm.js';

/** The compiled kernels. They travel as text inside the code, since bundlers lose separate files. */
export function wasmBytes(): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}
