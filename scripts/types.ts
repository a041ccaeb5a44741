import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { runNode } from './steps.js';

const FOLDER = 'dist/types';

/** Writes the declarations that the package's entries reach. The compiler emits the inner modules' too. */
export async function writeTypes(): Promise<void> {
  await runNode('node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json');
  const entries = readFileSync('package.json', 'utf8').match(/dist\/types\/[^"]+/g) ?? [];
  const reached = new Set(entries.map(normalize));
  for (const file of reached) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/['"](\.\.?\/[^'"]+)\.js['"]/g))
      reached.add(join(dirname(file), `${path}.d.ts`));
  }
  for (const name of readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })) {
    if (name.endsWith('.d.ts') && !reached.has(join(FOLDER, name))) rmSync(join(FOLDER, name));
  }
}
