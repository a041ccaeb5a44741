import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { beforeAll } from 'vitest';
import { plainEnvironment } from '../support/installed.js';

/** An environment whose `PATH` has Node, npm, git and a shell, and nothing else. Call it at a test file's top level. */
export function withoutCompiler() {
  const { CC, CXX, ...env } = plainEnvironment;
  beforeAll(() => {
    const folders = env.PATH.split(delimiter);
    env.PATH = mkdtempSync(join(tmpdir(), 'shockmesh-path-'));
    for (const name of ['node', 'npm', 'npx', 'git', 'sh']) {
      const found = folders.map((folder) => join(folder, name)).find(existsSync);
      if (found) symlinkSync(found, join(env.PATH, name));
    }
    return () => rmSync(env.PATH, { recursive: true });
  });
  return env;
}
