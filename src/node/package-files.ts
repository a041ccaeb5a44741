import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const packageOver = (folder: string): string =>
  existsSync(join(folder, 'package.json')) || folder === dirname(folder) ? folder : packageOver(dirname(folder));

const root = packageOver(dirname(fileURLToPath(import.meta.url)));

/** A path inside this package, whether it runs from its bundle or from its source. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
