import { onTestFinished } from 'vitest';
import { NativeBackend } from '../../src/kernels/native.js';
import { loadAddon, openBackend } from '../../src/node/backends.js';

const addon = loadAddon();

export const hasAddon = typeof addon !== 'string';

/** Wasm, and each instruction set of the addon that this processor can run. */
export const engines = ['wasm', ...(hasAddon ? addon.instructionSets : [])];

/** Opens one of `engines`, or the best there is, until the test ends. */
export async function backendFor(engine = 'auto', threads = 1) {
  const backend = ['auto', 'wasm'].includes(engine)
    ? await openBackend(engine, threads)
    : new NativeBackend(threads, addon, engine);
  onTestFinished(() => backend.close());
  return backend;
}
