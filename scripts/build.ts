/** Builds everything: the translated formulas, the Wasm, the addon where it can be compiled, the bundles and types. */
import { execFile } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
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

/** The licences of the libraries that these bundled files come from. */
function licencesOf(files: readonly string[]): string {
  const folders = new Set(files.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const texts = [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
  });
  return texts.join('\n\n');
}

async function bundle(): Promise<void> {
  const { metafile } = await build({
    entryPoints: {
      index: 'src/node/index.ts',
      cli: 'src/node/cli.ts',
      'run-worker': 'src/node/run-worker.ts',
      'kernel-worker': 'src/node/kernel-worker.ts',
      mesh: 'src/case/mesh-entry.ts',
      formats: 'src/formats/index.ts',
    },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    mainFields: ['module', 'main'],
    target: 'node20',
    metafile: true,
    // Loading a library's many files takes longer than solving a small case, so all are bundled that can be.
    external: ['node:*', 'commander', 'cli-progress', 'h5wasm'],
  });
  writeFileSync('dist/LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));
  await runNode('node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json');
}

for (const [path, text] of Object.entries(translateFormulas(process.cwd()))) writeIfChanged(path, text);
for (const [path, bytes] of Object.entries(exampleMeshes())) writeFileSync(path, bytes);
rmSync('dist', { recursive: true, force: true });
for (const folder of ['dist', 'build']) mkdirSync(folder, { recursive: true });
await Promise.all([buildWasm().then(bundle), buildAddon()]);
stampBuild();
