/** Whatever is wrong with an addon, a run takes Wasm, and `info` says why. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { fingerprint } from '../../src/kernels/generated/fingerprint.js';
import { findAddon } from '../../src/node/addon.js';
import { hostTarget } from '../../src/node/binaries.js';
import { packagePath } from '../../src/node/package-files.js';
import { hasAddon } from '../support/backends.js';

const PREBUILT = `dist/addons/${hostTarget()}.node`;
const OWN = 'native/build/Release/shockmesh.node';

let copy;
const start = (words, nodeOptions = []) =>
  spawnSync(process.execPath, [...nodeOptions, 'bin/shockmesh.js', ...words], { cwd: copy, encoding: 'utf8' });
const info = (nodeOptions = []) => JSON.parse(start(['info', '--json'], nodeOptions).stdout);
const put = (file, bytes) => writeFileSync(join(copy, file), bytes);
const good = () => readFileSync(findAddon().path);

function replaced(from, to) {
  const bytes = good();
  expect(bytes.includes(from)).toBe(true);
  for (let at = bytes.indexOf(from); at >= 0; at = bytes.indexOf(from, at + 1)) bytes.write(to, at);
  return bytes;
}

const stale = () => replaced(fingerprint, 'x'.repeat(fingerprint.length));

beforeAll(() => {
  copy = mkdtempSync(join(tmpdir(), 'shockmesh-test-'));
  for (const part of ['bin', 'dist', 'package.json']) cpSync(packagePath(part), join(copy, part), { recursive: true });
  for (const folder of ['dist/addons', 'native/build/Release']) mkdirSync(join(copy, folder), { recursive: true });
  return () => rmSync(copy, { recursive: true });
});

describe.skipIf(!hasAddon || !/^linux-(x64|arm64)$/.test(hostTarget()))('on Linux, with an addon', () => {
  beforeEach(() => {
    put(PREBUILT, good());
    rmSync(join(copy, OWN), { force: true });
  });

  it('a good one is named, with its instruction set', () => {
    const [instructionSet] = findAddon().addon.instructionSets;
    expect(info()).toMatchObject({ backend: 'native', addon: join(copy, PREBUILT), instructionSet });
    expect(start(['info']).stdout).toContain(`Back end: native (${instructionSet})`);
  });

  it.each([
    ['empty', () => '', /is cut short/],
    ['cut in half', () => good().subarray(0, good().length >> 1), /is cut short/],
    ['a byte short', () => good().subarray(0, -1), /is cut short/],
    ['text', () => 'version 1\n'.repeat(20), /is not a Linux library/],
    ['for another processor', () => good().fill(process.arch === 'x64' ? 183 : 62, 18, 19), /is for \w+64, not \w+64/],
    ['for a later glibc', () => replaced('GLIBC_2.17', 'GLIBC_9.99'), /does not load .*GLIBC_9\.99/],
    ['short of a symbol', () => replaced('madvise', 'mistake'), /does not load .*mistake/],
    ['from other kernels', stale, /is from another build of the kernels/],
  ])('one that is %s means Wasm', (_, bytes, reason) => {
    put(PREBUILT, bytes());
    expect(info()).toMatchObject({ backend: 'wasm', reason: expect.stringMatching(reason) });
    const { status, stderr } = start(['run', packagePath('examples', 'wedge.yaml'), '--backend', 'native']);
    expect([status, stderr.trim().split('\n').at(-1)]).toEqual([2, expect.stringMatching(reason)]);
  });

  it('a run goes on past a broken one', () => {
    put(PREBUILT, good().subarray(0, 100_000));
    const { stdout } = start(['run', packagePath('examples', 'wedge.yaml'), '--json']);
    expect(JSON.parse(stdout)).toMatchObject({ status: 'converged', backend: 'wasm' });
  });

  it('a Node that allows no addons means Wasm', () => {
    expect(info(['--no-addons'])).toMatchObject({ backend: 'wasm', reason: expect.stringMatching(/disabled/) });
  });

  it("a Node on musl is not given glibc's", () => {
    put('musl-node', `\x7fELF${'\0'.repeat(800)}/lib/ld-musl-x86_64.so.1`);
    put('musl.cjs', "process.execPath = 'musl-node';");
    const reason = `the package has no addon for linuxmusl-${process.arch}`;
    expect(info(['--require', './musl.cjs'])).toMatchObject({ backend: 'wasm', reason });
  });

  it("the user's own build comes first, unless it is stale", () => {
    put(OWN, good());
    expect(info().addon).toBe(join(copy, OWN));
    put(OWN, stale());
    expect(info()).toMatchObject({ addon: join(copy, PREBUILT), reason: expect.stringContaining(`${OWN} is from`) });
  });
});

it('a copy that was never built says so', () => {
  const launcher = readFileSync(join(copy, 'dist/launch.cjs'));
  rmSync(join(copy, 'dist/launch.cjs'));
  onTestFinished(() => put('dist/launch.cjs', launcher));
  expect(start(['info'])).toMatchObject({ status: 2, stderr: expect.stringMatching(/^error: .*never built.*\n$/) });
});
