/** A strict TypeScript consumer of the installed package, which checks the package's declarations too. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/node/package-files.js';
import { installedPackage } from '../support/installed.js';

const installed = installedPackage();

// The lines that must fail show that no type has decayed to `any`.
const CONSUMER = `
import { type Case, type Progress, type Result, type RunOptions, run, ShockmeshError } from 'shockmesh';
import { readMesh, writeMesh } from 'shockmesh/formats';
import { checkMesh, type Mesh, nacaSection } from 'shockmesh/mesh';

export async function use(bytes: Uint8Array): Promise<number> {
  const setup: Case = { geometry: { airfoil: 'naca0012' }, flow: { model: 'euler', mach: 0.8 }, adapt: {} };
  const onProgress = (progress: Progress): number => (progress.stage === 'solve' ? progress.iteration : 0);
  const options: RunOptions = { onProgress, signal: new AbortController().signal, backend: 'wasm' };
  const result: Result = await run(setup, options);
  const mesh: Mesh = readMesh(bytes, 'wing.su2');
  const written: Uint8Array = writeMesh(mesh, 'wing.vtu');

  // @ts-expect-error
  await run({ geometry: { airfoil: 'naca0012' }, flow: { mach: 'fast' } });
  // @ts-expect-error
  await run({ geometry: { airfoil: 'naca0012' }, flow: { mach: 0.8, mahc: 0.8 } });
  // @ts-expect-error
  await run({ ...setup, scheme: { flux: 'none' } });
  // @ts-expect-error
  result.forces.lift;
  // @ts-expect-error
  new ShockmeshError('no-such-code', '');
  // @ts-expect-error
  nacaSection(12);
  // @ts-expect-error
  checkMesh(written);
  return checkMesh(mesh).valid ? result.forces.cd + (result.errorEstimate?.cd ?? 0) : 0;
}
`;

const STRICT = {
  strict: true,
  skipLibCheck: false,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noEmit: true,
  target: 'ES2022',
};
const NODE_NEXT = { module: 'NodeNext' };
const BUNDLER = { module: 'ESNext', moduleResolution: 'bundler' };
const NODE_TYPES = { lib: ['ES2022'], types: ['node'], typeRoots: [packagePath('node_modules', '@types')] };
const DOM_TYPES = { lib: ['ES2022', 'DOM'], types: [] };

it.each([
  ["NodeNext, with Node's types", 'use.ts', { ...NODE_NEXT, ...NODE_TYPES }],
  ["NodeNext, without Node's types", 'use.ts', { ...NODE_NEXT, ...DOM_TYPES }],
  ['NodeNext, from CommonJS', 'use.cts', { ...NODE_NEXT, ...NODE_TYPES }],
  ["a bundler, with Node's types", 'use.ts', { ...BUNDLER, ...NODE_TYPES }],
  ["a bundler, without Node's types", 'use.ts', { ...BUNDLER, ...DOM_TYPES }],
  ['a bundler, for browsers', 'use.ts', { ...BUNDLER, ...DOM_TYPES, customConditions: ['browser'] }],
])('compiles under %s', (_, file, options) => {
  const { folder } = installed;
  writeFileSync(join(folder, file), CONSUMER);
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions: { ...STRICT, ...options }, files: [file] }),
  );
  const tsc = packagePath('node_modules', 'typescript', 'bin', 'tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
