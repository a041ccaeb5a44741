/** Starts the command line from its one-file bundle, with the bytecode that the build kept for it. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function readInto(buffer: Buffer, path: string): Buffer {
  const file = openSync(path, 'r');
  let length = 0;
  for (let count = -1; count !== 0; length += count)
    count = readSync(file, buffer, length, buffer.length - length, null);
  closeSync(file);
  return buffer.subarray(0, length);
}

/** Names the Node that made the bytecode, by its version, platform, architecture and size. */
declare const BUILT_BY: string;

/**
 * V8 ignores bytecode that was made under other flags, and compiles the source instead. But it accepts that of
 * another build of its version, and crashes on it if the architecture differs.
 */
export function launch(): Script {
  const filename = join(__dirname, 'cli.cjs');
  const cache = join(__dirname, 'cli.cache');
  // One buffer takes both files in turn, since fresh memory costs more time than reading does.
  const buffer = Buffer.allocUnsafeSlow(Math.max(sizeOf(filename), sizeOf(cache)));
  const source = readInto(buffer, filename).toString('latin1');
  const { version, platform, arch, execPath } = process;
  const suits = BUILT_BY === [version, platform, arch, sizeOf(execPath)].join() && sizeOf(cache) > 0;
  const script = new Script(source, { filename, cachedData: suits ? readInto(buffer, cache) : undefined });
  // Code that comes from a cache cannot call `import` itself.
  script.runInThisContext()(require, pathToFileURL(filename).href, (name: string) => import(name));
  return script;
}
