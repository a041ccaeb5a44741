/** Starts the command line from its one-file bundle, with the bytecode that the build kept for it. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

/** V8 ignores bytecode from another version of itself, or made under other flags, and compiles the source instead. */
export function launch(): Script {
  const filename = join(__dirname, 'cli.cjs');
  const cache = join(__dirname, 'cli.cache');
  const script = new Script(readFileSync(filename, 'latin1'), {
    filename,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  // Code that comes from a cache cannot call `import` itself.
  script.runInThisContext()(require, pathToFileURL(filename).href, (name: string) => import(name));
  return script;
}
