import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/package/slow/*.slow.ts'], maxWorkers: 2, testTimeout: 900_000, hookTimeout: 900_000 },
});
