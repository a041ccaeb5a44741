/** Compiles addons into `dist/addons`. */
import { copyFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { hostTarget } from '../src/node/binaries.js';
import { runNode } from './steps.js';

const JOBS = String(availableParallelism());

export const addonFile = (target: string): string => `dist/addons/${target}.node`;

/** `options` are those of cmake-js. A failure rejects with an error that has the compiler's `stdout`. */
export async function compileWithCmake(target: string, folder: string, options: readonly string[] = []): Promise<void> {
  // The kernels are written in the vector extensions of GCC and Clang, which Microsoft's own compiler lacks.
  const toolset = process.platform === 'win32' ? ['--toolset', 'ClangCL'] : [];
  const common = ['--out', folder, `--CDDESTINATION=${resolve(addonFile(target))}`, ...toolset, ...options];
  const cmakeJs = (...args: string[]) => runNode('node_modules/cmake-js/bin/cmake-js', ...args, ...common);
  // CMake refuses the cache of a checkout that has moved, or whose tools have changed.
  await cmakeJs('configure').catch(() => cmakeJs('reconfigure'));
  const { stdout, stderr } = await cmakeJs('build', '--parallel', JOBS);
  if (/warning:/.test(stdout + stderr)) console.warn(stdout + stderr);
}

/** npm names its own node-gyp to the scripts that it runs. */
async function compileWithGyp(target: string): Promise<void> {
  const nodeGyp = process.env.npm_config_node_gyp;
  if (!nodeGyp || !existsSync(nodeGyp)) throw new Error('There is no node-gyp.');
  await runNode(nodeGyp, 'configure', 'build', '--jobs', JOBS);
  mkdirSync('dist/addons', { recursive: true });
  copyFileSync('build/Release/shockmesh.node', addonFile(target));
  rmSync('build/Release/shockmesh.node');
}

/** For this machine, by CMake or else by node-gyp. Failing both is no error, since the Wasm does the same work. */
export async function buildAddon(): Promise<boolean> {
  const target = hostTarget();
  const failures: string[] = [];
  for (const compile of [() => compileWithCmake(target, 'build/cmake'), () => compileWithGyp(target)]) {
    try {
      await compile();
      return true;
    } catch (error) {
      const { stdout = '', message } = error as { stdout?: string; message: string };
      failures.push(stdout + message);
    }
  }
  writeFileSync('build/addon.log', failures.join('\n'));
  console.warn('The native addon was not built (see build/addon.log); shockmesh will run on Wasm.');
  return false;
}
