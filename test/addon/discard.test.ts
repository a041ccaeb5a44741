import { expect, test } from 'vitest';
import { allocateDoubles } from '../../src/kernels/backend.js';
import { NativeBackend } from '../../src/kernels/native.js';
import { addon, noAddon } from './addon.js';

test.skipIf(noAddon || process.platform !== 'linux')(
  "discarding frees an array's memory, and spares its neighbours",
  () => {
    const backend = new NativeBackend(1, addon);
    const all = allocateDoubles(backend, 2 ** 23).fill(1);
    const [first, end] = [300_001, all.length - 300_001];
    const before = process.memoryUsage.rss();
    backend.discard(all.subarray(first, end));
    expect(before - process.memoryUsage.rss()).toBeGreaterThan(0.5 * all.byteLength);
    all.fill(1, first, end);
    expect(all.includes(0)).toBe(false);
    backend.close();
  },
);
