/** Finds the native addon that suits this machine and this build. */
import { existsSync } from 'node:fs';
import { toNamespacedPath } from 'node:path';
import { fingerprint } from '../kernels/generated/fingerprint.js';
import type { Addon } from '../kernels/native.js';
import { faultOfLibrary, hostTarget } from './binaries.js';
import { packagePath } from './package-files.js';

export interface AddonSearch {
  readonly addon?: Addon;
  readonly path?: string;
  /** What became of each file that was tried. */
  readonly reason: string;
}

/** Where node-gyp leaves its work, in a package and in a checkout. */
const OWN_BUILDS = ['native/build/Release/shockmesh.node', 'build/Release/shockmesh.node'];

/** Compiles the first of those. */
export const compileCommand = (): string => `npm run compile --prefix "${packagePath()}"`;

/** The addon, or what is wrong with the file. */
function open(path: string): Addon | string {
  const module = { exports: {} as Addon };
  try {
    const fault = faultOfLibrary(path);
    if (fault) return fault;
    process.dlopen(module, toNamespacedPath(path));
  } catch (error) {
    return `does not load (${(error as Error).message.replace(/\s+/g, ' ').trim()})`;
  }
  return module.exports.fingerprint === fingerprint ? module.exports : 'is from another build of the kernels';
}

function search(): AddonSearch {
  const target = hostTarget();
  const prebuilt = `dist/addons/${target}.node`;
  const findings: string[] = [];
  for (const file of [...OWN_BUILDS, prebuilt]) {
    const path = packagePath(file);
    if (existsSync(path)) {
      const addon = open(path);
      if (typeof addon !== 'string') return { addon, path, reason: [...findings, `${file} loads`].join('; ') };
      findings.push(`${file} ${addon}`);
    } else if (file === prebuilt) findings.push(`the package has no addon for ${target}`);
  }
  return { reason: findings.join('; ') };
}

let found: AddonSearch | undefined;

export function findAddon(): AddonSearch {
  found ??= search();
  return found;
}
