import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { writeIfChanged } from './steps.js';

const BORROWED = ['napi.h', 'napi-inl.h', 'napi-inl.deprecated.h', 'LICENSE.md'];

/** A hash of the addon's C++, whatever its line ends. */
function fingerprintOfSources(): string {
  const files = ['native', 'native/generated']
    .flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`))
    .filter((file) => /(?<!fingerprint)\.(h|cpp)$/.test(file));
  const hash = createHash('sha256');
  for (const file of files.sort()) hash.update(file).update(readFileSync(file, 'utf8').replaceAll('\r\n', '\n'));
  return hash.digest('hex').slice(0, 16);
}

/** Completes `native`, after the formulas are translated, so that an installed package can compile it as it stands. */
export function writeAddonSources(): void {
  const fingerprint = fingerprintOfSources();
  writeIfChanged('native/generated/fingerprint.cpp', `extern const char FINGERPRINT[] = "${fingerprint}";\n`);
  writeIfChanged('src/kernels/generated/fingerprint.ts', `export const fingerprint: string = '${fingerprint}';\n`);
  for (const name of BORROWED)
    writeIfChanged(
      `native/generated/node-addon-api/${name}`,
      readFileSync(`node_modules/node-addon-api/${name}`, 'utf8'),
    );
}
