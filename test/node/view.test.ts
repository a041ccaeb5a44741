import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { decodeFrame } from '../../src/case/viewing/frame-bytes.js';
import { readMeshFile } from '../../src/node/mesh-files.js';
import { packagePath } from '../../src/node/package-files.js';
import { scratchFolder } from '../support/scratch.js';
import { readTable } from '../support/tables.js';
import { BUMP, bumpFolder, served } from '../support/viewed-runs.js';

const BIN = packagePath('bin', 'shockmesh.js');

/** Sends the path as it is, which `fetch` would tidy. */
async function ask(url, path, options = {}) {
  const [response] = await once(request(url, { path, ...options }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, text: (await response.toArray()).join('') };
}

const stateAt = async (url) => (await fetch(`${url}state`)).json();
const frameAt = async (url) => decodeFrame(await (await fetch(`${url}frame`)).arrayBuffer());
const fieldOf = ({ fields }, wanted) => fields.find(({ name }) => name === wanted).values;

async function solvedBump(setup = BUMP) {
  const folder = bumpFolder();
  const result = await folder.solve(setup);
  return { ...folder, result, ...(await served(folder.out)) };
}

describe('the guards', () => {
  it('keep back all but the results under the folder', async () => {
    const { directory, out, url } = await solvedBump();
    mkdirSync(join(directory, 'out-beside'));
    for (const name of ['report.html', 'out-beside/report.html', 'out/notes.txt', 'out/.env'])
      writeFileSync(join(directory, name), 'private');
    symlinkSync(directory, join(out, 'up'));
    symlinkSync(join(directory, 'out-beside'), join(out, 'beside'));
    symlinkSync('../report.html', join(out, 'loads.csv'));
    symlinkSync('sections.csv', join(out, 'sections.csv'));
    mkdirSync(join(out, 'slice-1.vtu'));
    const ways = [
      '..',
      '%2e%2e',
      '.%2E',
      '%252e%252e',
      '%c0%ae%c0%ae',
      './..',
      'up',
      'beside',
      '../out-beside',
      directory,
    ];
    const paths = [
      ...ways.flatMap((way) => ['/', '%2f', '%5c', '\\'].map((slash) => `/${way}${slash}report.html`)),
      ...'notes.txt .env loads.csv sections.csv slice-1.vtu report.html%00 % ../package.json up/state'
        .split(' ')
        .map((name) => `/${name}`),
    ];
    for (const path of paths) {
      const { status, text } = await ask(url, path);
      expect([400, 404], path).toContain(status);
      expect(text).not.toContain('private');
    }
    expect((await stateAt(url)).files).toEqual(
      'case.yaml checkpoint.zip history.csv report.html result.json solution.vtu surface.csv'.split(' '),
    );
    expect((await ask(url, '/report.html?x')).text).toBe(readFileSync(join(out, 'report.html'), 'utf8'));
  });

  it('do not draw a solution that a link brings in from outside', async () => {
    const { directory, out, url } = await solvedBump();
    cpSync(join(out, 'solution.vtu'), join(directory, 'other.vtu'));
    for (const name of ['solution.vtu', 'checkpoint.zip']) rmSync(join(out, name));
    symlinkSync('../other.vtu', join(out, 'solution.vtu'));
    expect((await ask(url, '/frame')).status).toBe(204);
  });

  it('answer only to loopback names, and only read', async () => {
    const { url } = await solvedBump();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const statusAs = async (host) => (await ask(url, '/state', { headers: { host } })).status;
    for (const host of ['localhost:8080', 'LOCALHOST', '127.0.0.1:1']) expect(await statusAs(host), host).toBe(200);
    for (const host of ['other.test', 'localhost.other.test', '127.0.0.1.other.test:80', 'other.test:localhost'])
      expect(await statusAs(host), host).toBe(403);
    for (const method of ['POST', 'PUT', 'DELETE'])
      expect((await ask(url, '/result.json', { method })).status).toBe(405);
    const { headers } = await ask(url, '/report.html', { method: 'HEAD' });
    expect(headers['content-security-policy']).toMatch(/^sandbox.*default-src 'none'/);
    expect(headers).not.toHaveProperty('access-control-allow-origin');
  });
});

describe('a folder', () => {
  it('of a finished run gives its solution, forces and history', async () => {
    const { out, url, result } = await solvedBump({ ...BUMP, scheme: { volumes: 'cell' } });
    const [state, frame] = [await stateAt(url), await frameAt(url)];
    const { mesh, fields } = await readMeshFile(join(out, 'solution.vtu'));
    expect(frame).toEqual({ mesh, fields, walls: [mesh.boundaryNames.indexOf('ymin')] });
    expect(state).toMatchObject({ standing: 'converged', title: 'bump.su2 at Mach 0.6, 0°' });
    expect(Number(state.headline.lines[0].value)).toBeCloseTo(result.forces.cl, 5);
    expect(state.history.map(({ cd }) => cd)).toEqual(readTable(join(out, 'history.csv')).map(({ cd }) => cd));
  });

  it('without its solution is drawn from the checkpoint, to the same values', async () => {
    const { out, url } = await solvedBump();
    const whole = await frameAt(url);
    rmSync(join(out, 'solution.vtu'));
    const rebuilt = await frameAt(url);
    for (const name of ['mach', 'pressure', 'velocity']) expect(fieldOf(rebuilt, name)).toEqual(fieldOf(whole, name));
  });

  it('that is run again offers nothing of the last result, and is unfinished once it goes quiet', async () => {
    const { out, url, solve } = await solvedBump();
    const converged = await frameAt(url);
    rmSync(join(out, 'checkpoint.zip'));
    await solve(BUMP, 1);
    const { standing, files, history, stamp } = await stateAt(url);
    expect({ standing, files, rows: history.length }).toEqual({ standing: 'running', files: [], rows: 2 });
    expect(fieldOf(await frameAt(url), 'mach')).not.toEqual(fieldOf(converged, 'mach'));
    for (const entry of stamp.split(' ')) utimesSync(join(out, entry.split(',')[0]), 1e9, 1e9);
    expect((await stateAt(url)).standing).toBe('unfinished');
  });

  it('of a run that diverged gives no forces', async () => {
    const { out, url, result } = await solvedBump();
    const forces = { cl: Number.NaN, cd: 1e300, cm: 0 };
    writeFileSync(join(out, 'result.json'), JSON.stringify({ ...result, status: 'diverged', forces }));
    expect(await stateAt(url)).toMatchObject({ standing: 'diverged', headline: { lines: [] } });
  });

  it('of a Poisson problem gives u and its extremes', async () => {
    const boundaries = { xmin: 'dirichlet', xmax: { type: 'dirichlet', value: 3 }, ymin: 'neumann', ymax: 'neumann' };
    const { url } = await solvedBump({ mesh: 'bump.su2', flow: { model: 'poisson' }, boundaries });
    expect((await stateAt(url)).headline.lines.map(({ value }) => value)).toEqual(['0', '3']);
    expect(Math.max(...fieldOf(await frameAt(url), 'u'))).toBe(3);
  });

  it('whose files were saved again on Windows says the same', async () => {
    const { out, url } = await solvedBump();
    const { stamp, ...before } = await stateAt(url);
    for (const name of ['result.json', 'case.yaml', 'history.csv']) {
      const text = readFileSync(join(out, name), 'utf8').replaceAll('\n', '\r\n');
      const local = name === 'history.csv' ? text.replaceAll(',', ';').replaceAll('.', ',') : text;
      writeFileSync(join(out, name), `\ufeff${local}`, 'utf16le');
    }
    expect(await stateAt(url)).toMatchObject(before);
  });

  it('with a damaged file says which, and serves on', async () => {
    const { out, url } = await solvedBump();
    writeFileSync(join(out, 'solution.vtu'), readFileSync(join(out, 'solution.vtu')).subarray(0, 3000));
    expect(await ask(url, '/frame')).toMatchObject({ status: 422, text: expect.stringContaining('solution.vtu') });
    writeFileSync(join(out, 'result.json'), '{"formatVersion":2}');
    expect((await ask(url, '/state')).text).toMatch(/result\.json: a newer shockmesh/);
    rmSync(join(out, 'result.json'));
    writeFileSync(join(out, 'checkpoint.zip'), 'PK');
    expect((await stateAt(url)).notices).toEqual([expect.stringMatching(/checkpoint\.zip: the checkpoint is damaged/)]);
    rmSync(out, { recursive: true });
    expect(await ask(url, '/state')).toMatchObject({ status: 422, text: expect.stringContaining('no such file') });
  });
});

describe('the command', () => {
  it('gives one error for each kind of bad input', async () => {
    const { directory, out, url } = await solvedBump();
    const foreign = scratchFolder();
    writeFileSync(join(foreign, 'result.json'), '{"passed": 3}');
    const faults = [
      [['nowhere'], /nowhere: .*no such file or folder.*--out/],
      [[directory], /holds no results.*--out/],
      [[join(out, 'solution.vtu')], /a file, not a folder/],
      [[foreign], /result\.json: this is not a run's result/],
      [[out, '--port', new URL(url).port], /--port \d+: another program is using it/],
      [[out, '--port', '65536'], /ports end at 65535/],
    ];
    for (const [words, message] of faults) {
      const options = { encoding: 'utf8', timeout: 60_000 };
      const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, 'view', '--no-open', ...words], options);
      expect(stderr).toMatch(message);
      expect({ status, stdout, lines: stderr.trim().split('\n').length }).toEqual({ status: 2, stdout: '', lines: 1 });
    }
  });

  it.skipIf(process.platform === 'win32').each([true, false])(
    'serves until Ctrl-C; opens a browser: %s',
    async (open) => {
      const { directory, out, solve } = bumpFolder();
      await solve();
      const [BROWSER, opened] = ['browser', 'browser.opened'].map((name) => join(directory, name));
      writeFileSync(BROWSER, '#!/bin/sh\necho "$1" > "$0.opened"\n', { mode: 0o755 });
      const child = spawn(process.execPath, [BIN, 'view', out, ...(open ? [] : ['--no-open'])], {
        env: { ...process.env, BROWSER },
      });
      onTestFinished(() => void child.kill());
      const url = String(await once(child.stdout, 'data')).trim();
      for (const name of ['', 'view.js', 'view.css', 'icon.svg', 'frame'])
        expect((await ask(url, `/${name}`)).status).toBe(200);
      if (open) await expect.poll(() => readFileSync(opened, 'utf8'), { timeout: 30_000 }).toBe(`${url}\n`);
      child.kill('SIGINT');
      expect(await once(child, 'exit')).toEqual([0, null]);
      expect(existsSync(opened)).toBe(open);
    },
  );
});
