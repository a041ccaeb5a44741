import { createRequire } from 'node:module';
import { OVERREAD } from '../../src/kernels/codes.js';
import { loadAddon } from '../../src/node/backends.js';

/** scripts/sanitize.sh names its own build. */
const path = process.env.SHOCKMESH_TEST_ADDON;
export const addon = path ? createRequire(import.meta.url)(path) : loadAddon();
export const noAddon = typeof addon === 'string';

/** An array with no more room round it than the kernels may count on, so that the sanitizer sees any stray access. */
export function tight(type, values, spare = OVERREAD) {
  const length = values.length ?? values;
  const array = new type(new ArrayBuffer(length * type.BYTES_PER_ELEMENT + spare), 0, length);
  if (values.length) array.set(values);
  return array;
}
