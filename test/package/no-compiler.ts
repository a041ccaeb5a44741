import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { beforeAll } from 'vitest';
import { plainEnvironment } from '../support/installed.js';

const KEPT = 'node npm npx git sh sed basename uname tr'.split(' ');

/** An environment whose `PATH` has only what npm and git need. Call it at a test file's top level. */
export function withoutCompiler() {
  const { CC, CXX, ...env } = plainEnvironment;
  beforeAll(() => {
    const folders = env.PATH.split(delimiter);
    env.PATH = mkdtempSync(join(tmpdir(), 'shockmesh-path-'));
    for (const name of KEPT) {
      const found = folders.map((folder) => join(folder, name)).find(existsSync);
      if (found) symlinkSync(found, join(env.PATH, name));
    }
    return () => rmSync(env.PATH, { recursive: true });
  });
  return env;
}
