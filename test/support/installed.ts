import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll } from 'vitest';
import { packagePath } from '../../src/node/package-files.js';

/** The environment without what `npm test` adds to it, which would point a second npm back at this checkout. */
export const plainEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_)|npm_config_(local_)?prefix$|NODE_PATH$)/i.test(name),
  ),
);

/** Gives what the program printed, and rejects if it fails. */
export async function output(program, args, cwd, env = plainEnvironment) {
  const shell = process.platform === 'win32' && /^np[mx]$/.test(program);
  return (await promisify(execFile)(program, args, { cwd, env, shell, maxBuffer: 1e8 })).stdout;
}

/** Makes `folder` an empty project of ES modules. */
export function emptyProject(folder) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return folder;
}

/**
 * Packs the present build and installs it with no scripts, once for the test file that calls this at its top level. By
 * the time that tests run, the result has `folder`, a project outside the checkout; `root`, the package inside it; and
 * `files`, the tarball's paths. With `optional`, the optional dependencies are installed too.
 */
export function installedPackage({ env = plainEnvironment, optional = false } = {}) {
  const installed = { folder: '', root: '', files: [] };
  beforeAll(async () => {
    const folder = emptyProject(mkdtempSync(join(tmpdir(), 'shockmesh-installed-')));
    Object.assign(installed, { folder, root: join(folder, 'node_modules', 'shockmesh') });
    const packing = ['pack', '--ignore-scripts', '--json', '--pack-destination', folder];
    const [{ filename, files }] = JSON.parse(await output('npm', packing, packagePath()));
    installed.files = files.map(({ path }) => path);
    const flags = ['--ignore-scripts', '--prefer-offline', '--no-audit', ...(optional ? [] : ['--omit=optional'])];
    await output('npm', ['install', ...flags, `./${filename}`], folder, env);
  }, 300_000);
  afterAll(() => installed.folder && rmSync(installed.folder, { recursive: true }));
  return installed;
}
