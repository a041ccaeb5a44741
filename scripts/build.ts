/** Builds everything: the translated formulas, the Wasm, the addon where it can be compiled, the bundles and types. */
import { execFile } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { bundle, keepBytecode } from './bundle.js';
import { bundleBrowser } from './bundle-browser.js';
import { exampleMeshes } from './example-meshes.js';
import { stampBuild } from './stamp.js';
import { translateFormulas } from './translate/translate.js';

const runNode = (...args: string[]): Promise<unknown> => promisify(execFile)(process.execPath, args);

/** Leaves an unchanged file alone, so that the compilers see nothing to redo. */
function writeIfChanged(path: string, text: string): void {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

async function buildWasm(): Promise<void> {
  const output = 'build/kernels.wasm';
  await runNode(
    'node_modules/assemblyscript/bin/asc.js',
    ...`asm/pool.ts -o ${output} --optimizeLevel 2 --shrinkLevel 0 --noAssert --runtime stub --enable simd,threads`.split(
      ' ',
    ),
    ...'--disableWarning 112 --importMemory --sharedMemory --initialMemory 4 --maximumMemory 65536'.split(' '),
  );
  const base64 = readFileSync(output).toString('base64');
  writeIfChanged('src/kernels/generated/wasm.ts', `export const base64: string = '${base64}';\n`);
}

/** Tries CMake and then node-gyp. Failing both is no error, since the Wasm does the same work. */
async function buildAddon(): Promise<void> {
  const jobs = String(availableParallelism());
  const nodeGyp = process.env.npm_config_node_gyp;
  const attempts = [
    { folder: 'build/cmake', args: ['node_modules/cmake-js/bin/cmake-js', 'build', '-O', 'build/cmake', '-p', jobs] },
    ...(nodeGyp ? [{ folder: 'build', args: [nodeGyp, 'configure', 'build', '-j', jobs] }] : []),
  ];
  const failures: string[] = [];
  for (const { folder, args } of attempts) {
    try {
      const { stdout, stderr } = (await runNode(...args)) as { stdout: string; stderr: string };
      if (/warning:/.test(stdout + stderr)) console.warn(stdout + stderr);
      copyFileSync(`${folder}/Release/shockmesh.node`, 'dist/shockmesh.node');
      return;
    } catch (error) {
      const { stdout = '', message } = error as { stdout?: string; message: string };
      failures.push(stdout + message);
    }
  }
  writeFileSync('build/addon.log', failures.join('\n'));
  console.warn('The native addon was not built (see build/addon.log); shockmesh will run on Wasm.');
}

for (const [path, text] of Object.entries(translateFormulas(process.cwd()))) writeIfChanged(path, text);
for (const [path, bytes] of Object.entries(exampleMeshes())) writeFileSync(path, bytes);
rmSync('dist', { recursive: true, force: true });
for (const folder of ['dist', 'build']) mkdirSync(folder, { recursive: true });
const writeTypes = (): Promise<unknown> => runNode('node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json');
await Promise.all([buildWasm().then(bundle).then(bundleBrowser).then(writeTypes), buildAddon()]);
keepBytecode();
stampBuild();
