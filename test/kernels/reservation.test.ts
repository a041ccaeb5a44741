import { expect, it, onTestFinished, vi } from 'vitest';
import { openWasmBackend } from '../../src/kernels/wasm.js';

/** As a phone does, refuses to set more than some megabytes aside. */
function allowOnly(megabytes) {
  const { Memory } = WebAssembly;
  // biome-ignore lint/complexity/useArrowFunction: it is called with `new`.
  const spy = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function (limits) {
    if (limits.maximum > 16 * megabytes) throw new RangeError('Out of memory');
    return new Memory(limits);
  });
  onTestFinished(() => spy.mockRestore());
}

it('makes do with the memory that a device will set aside, and says when that is used up', async () => {
  allowOnly(100);
  const backend = await openWasmBackend(1, () => {}, 5000);
  expect(backend.allocate(Float64Array, 1e7)).toHaveLength(1e7);
  expect(() => backend.allocate(Float64Array, 1e7)).toThrow(expect.objectContaining({ code: 'out-of-memory' }));
});

it('refuses clearly where there is none', async () => {
  allowOnly(0);
  await expect(openWasmBackend(1, () => {}, 5000)).rejects.toMatchObject({ code: 'out-of-memory' });
});
