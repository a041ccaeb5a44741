import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'build/stamp';

function sourceHash(): string {
  const sources = ['src', 'asm', 'native', 'scripts']
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)))
    .filter((file) => !/generated|^native.build/.test(file) && statSync(file).isFile());
  const hash = createHash('sha256');
  for (const file of [...sources.sort(), 'package.json', 'CMakeLists.txt', 'tsconfig.types.json'])
    hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/** Records which sources the build is of. */
export function stampBuild(): void {
  writeFileSync(STAMP, sourceHash());
}

export function isBuildCurrent(): boolean {
  return existsSync('dist/cli.cjs') && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === sourceHash();
}
