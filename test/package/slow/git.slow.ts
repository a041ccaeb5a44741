/** Installs from a git URL, which builds the package on the user's machine. */
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { packagePath } from '../../../src/node/package-files.js';
import { hasAddon } from '../../support/backends.js';
import { emptyProject, output, plainEnvironment } from '../../support/installed.js';
import { jsonOf, runReadmeCommand } from '../commands.js';
import { withoutCompiler } from '../no-compiler.js';

const bare = withoutCompiler();
let scratch;

// A repository of the files as they stand, committed or not.
beforeAll(async () => {
  scratch = mkdtempSync(join(tmpdir(), 'shockmesh-git-'));
  const repository = join(scratch, 'repository');
  const listed = await output('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], packagePath());
  for (const file of listed.split('\0'))
    if (file && existsSync(packagePath(file))) cpSync(packagePath(file), join(repository, file));
  const commit = '-c user.name=test -c user.email= -c commit.gpgsign=false commit -qm test';
  for (const line of ['init -q', 'add -A', commit]) await output('git', line.split(' '), repository);
  return () => rmSync(scratch, { recursive: true });
});

async function install(name, env, ...flags) {
  const folder = emptyProject(join(scratch, name));
  const url = `git+${pathToFileURL(join(scratch, 'repository'))}`;
  await output('npm', ['install', '--prefer-offline', '--no-audit', ...flags, url], folder, env);
  return folder;
}

it.skipIf(!hasAddon)("with a compiler, runs the README's command on the addon", async () => {
  expect(await runReadmeCommand(await install('compiler', plainEnvironment), bare)).toBe('native');
});

it('with no compiler, runs it on Wasm', async () => {
  const folder = await install('bare', bare);
  expect(await runReadmeCommand(folder, bare)).toBe('wasm');
  expect((await jsonOf('info', folder, bare)).reason).toMatch(/has no addon/);
});

it('with no scripts, either runs or says that it was never built', async () => {
  const folder = await install('no-scripts', bare, '--ignore-scripts');
  // npm 10 runs the `prepare` script all the same.
  if (existsSync(join(folder, 'node_modules/shockmesh/dist')))
    expect(await runReadmeCommand(folder, bare)).toBe('wasm');
  else
    await expect(jsonOf('info', folder, bare)).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/never built/),
    });
});

it('a global install, which npm would leave broken, is refused with the remedy', async () => {
  const installing = install('global', bare, '--global', '--prefix', join(scratch, 'global'));
  await expect(installing).rejects.toThrow(/Run "npm pack <git URL>"/);
});
