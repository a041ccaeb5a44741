/** Readies a checkout for `npm pack`: builds if need be, cross-compiles for the other Linux, and says what is left out. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { hostTarget } from '../src/node/binaries.js';
import { addonFile, buildAddon, compileWithCmake } from './addon.js';
import './prepare.js';

const LINUX = [
  { arch: 'x64', processor: 'x86_64' },
  { arch: 'arm64', processor: 'aarch64' },
];

const isInstalled = (program: string): boolean => spawnSync(program, ['--version']).status === 0;

/** Gives the reason, if the addon cannot be had. A compiler that is there and fails stops the packing. */
async function provide(target: string, arch: string, processor: string): Promise<string | undefined> {
  if (existsSync(addonFile(target))) return undefined;
  if (target === hostTarget())
    return (await buildAddon()) ? undefined : 'it could not be compiled (see build/addon.log)';
  if (process.platform !== 'linux') return 'it is compiled on Linux only';
  const compiler = `${processor}-linux-gnu-g++`;
  if (!isInstalled(compiler))
    return `there is no ${compiler} (Debian's package g++-${processor.replace('_', '-')}-linux-gnu)`;
  if (!isInstalled('cmake')) return 'there is no cmake';
  console.warn(`Compiling the addon for ${target}`);
  const settings = { CMAKE_SYSTEM_NAME: 'Linux', CMAKE_SYSTEM_PROCESSOR: processor, CMAKE_CXX_COMPILER: compiler };
  const options = Object.entries(settings).map(([name, value]) => `--CD${name}=${value}`);
  await compileWithCmake(target, `build/${target}`, ['--arch', arch, ...options]);
}

// Standard output belongs to npm, which prints the tarball's name there.
for (const { arch, processor } of LINUX) {
  const target = `linux-${arch}`;
  const reason = await provide(target, arch, processor);
  if (reason) console.warn(`LEFT OUT: the addon for ${target}, since ${reason}. The package will run on Wasm there.`);
}
const addons = existsSync('dist/addons') ? readdirSync('dist/addons') : [];
console.warn(`Addons in the package: ${addons.join(', ') || 'none'}`);
