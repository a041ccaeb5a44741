import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('shockmesh/package.json'));

/** A path inside this package, whether it runs from its bundle or from its source. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
