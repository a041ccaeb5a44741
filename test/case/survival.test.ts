import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeCheckpoint } from '../../src/case/checkpoint.js';
import { ShockmeshError } from '../../src/errors.js';
import { loadAddon } from '../../src/node/backends.js';
import { runHere } from '../../src/node/host.js';
import { packagePath } from '../../src/node/package-files.js';
import { scratchFolder } from '../support/scratch.js';

const BIN = packagePath('bin/shockmesh.js');
const small = (changes = {}) => ({
  geometry: { airfoil: 'naca0012' },
  generate: { surfacePoints: 48 },
  flow: { mach: 0.7, alpha: 2 },
  ...changes,
});
const solve = (setup, settings, onProgress = () => {}, signal = new AbortController().signal) =>
  runHere(setup, { threads: 1, ...settings }, signal, onProgress);

function caseFile(setup) {
  const file = join(scratchFolder(), 'case.json');
  writeFileSync(file, JSON.stringify(setup));
  return file;
}

describe('a restart', () => {
  it('takes an adaptive run from where it was cancelled to the same bits', async () => {
    const setup = small({ adapt: { method: 'hessian', maxCycles: 3 } });
    const whole = await solve(setup);
    const out = scratchFolder();
    const stop = new AbortController();
    let cycles = 0;
    const watch = ({ stage, iteration }) => {
      if (stage === 'cycle') cycles++;
      if (cycles === 1 && iteration === 2) stop.abort();
    };
    await expect(solve(setup, { out }, watch, stop.signal)).rejects.toMatchObject({ code: 'cancelled' });
    const resumed = await solve(setup, { out, restart: true });
    expect(resumed.cycles).toEqual(whole.cycles);
    expect(resumed.forces).toEqual(whole.forces);
  });

  it.skipIf(typeof loadAddon() === 'string')('goes on with the other back end and more threads', async () => {
    const out = scratchFolder();
    await solve(small({ solver: { maxIterations: 5 } }), { out, backend: 'native' });
    const resumed = await solve(small(), { out, restart: true, backend: 'wasm', threads: 2 });
    expect(resumed.notices).toEqual([]);
    expect(resumed.forces.cl).toBeCloseTo((await solve(small())).forces.cl, 7);
  });

  it.each(['vertex', 'cell'])('on another mesh starts from the old flow, on %s volumes', async (volumes) => {
    const out = scratchFolder();
    const finer = small({ generate: { surfacePoints: 80 }, scheme: { volumes } });
    await solve(small({ scheme: { volumes } }), { out });
    const [warm, cold] = [await solve(finer, { out, restart: true }), await solve(finer)];
    expect(warm.iterations).toBeLessThan(cold.iterations);
    expect(warm.forces.cl).toBeCloseTo(cold.forces.cl, 6);
  });

  it('follows a SIGTERM, which leaves a checkpoint', async () => {
    const out = scratchFolder();
    const file = caseFile(small({ solver: { method: 'explicit', residualDrop: 15 } }));
    const child = spawn(process.execPath, [BIN, 'run', file, '--out', out]);
    child.stderr.on('data', (text) => String(text).includes('iteration 20 ') && child.kill('SIGTERM'));
    expect(await new Promise((resolve) => child.on('exit', resolve))).toBe(130);
    expect(existsSync(join(out, 'result.json'))).toBe(false);
    expect(decodeCheckpoint(readFileSync(join(out, 'checkpoint.zip')), 'it').snapshot.history.length).toBeGreaterThan(
      20,
    );
  });
});

describe('results on the disk', () => {
  it("sets another case's results aside, and replaces the same case's", async () => {
    const out = scratchFolder();
    const first = await solve(small(), { out });
    expect((await solve(small(), { out })).notices).toEqual([]);
    const second = await solve(small({ flow: { mach: 0.5 } }), { out });
    expect(second.notices).toEqual([expect.stringContaining('earlier-1')]);
    expect(JSON.parse(readFileSync(join(out, 'earlier-1/result.json'), 'utf8')).forces).toEqual(first.forces);
  });

  it("leaves the user's own case.yaml alone", async () => {
    const out = scratchFolder();
    writeFileSync(join(out, 'case.yaml'), 'mine: true\n');
    await solve(small(), { out });
    expect(readFileSync(join(out, 'case.yaml'), 'utf8')).toBe('mine: true\n');
    expect(readdirSync(out)).toContain('case.full.yaml');
  });

  it.skipIf(process.platform !== 'linux')(
    'keeps the last checkpoint whole when a write fails for lack of room',
    async () => {
      const out = scratchFolder();
      await solve(small({ solver: { maxIterations: 3 } }), { out });
      const before = readFileSync(join(out, 'checkpoint.zip'));
      // A limit on file size stops a write part-way, as a full disk does.
      const script = 'trap "" XFSZ; ulimit -f 20; exec "$@"';
      const { status, stderr } = spawnSync('sh', [
        '-c',
        script,
        'sh',
        process.execPath,
        BIN,
        'run',
        caseFile(small()),
        '--out',
        out,
        '--restart',
        '--quiet',
      ]);
      expect([status, String(stderr)]).toEqual([
        2,
        expect.stringMatching(/checkpoint\.zip: cannot write it, as .*\. Free some space/),
      ]);
      expect(readFileSync(join(out, 'checkpoint.zip')).equals(before)).toBe(true);
      expect(readdirSync(out).filter((name) => name.endsWith('.part'))).toEqual([]);
    },
  );

  it('never takes a damaged checkpoint for a whole one', async () => {
    const out = join(scratchFolder(), 'out');
    mkdirSync(out);
    await solve(small({ generate: { surfacePoints: 16 }, solver: { maxIterations: 2 } }), { out });
    const bytes = new Uint8Array(readFileSync(join(out, 'checkpoint.zip')));
    const whole = JSON.stringify(decodeCheckpoint(bytes, 'it'));
    const damage = fc.tuple(fc.nat(bytes.length - 1), fc.integer({ min: 0, max: 255 }));
    const property = fc.property(damage, ([at, flip]) => {
      const damaged = flip % 4 === 0 ? bytes.slice(0, at) : bytes.map((byte, k) => (k === at ? byte ^ flip : byte));
      try {
        return JSON.stringify(decodeCheckpoint(damaged, 'it')) === whole;
      } catch (error) {
        return error instanceof ShockmeshError && error.code === 'invalid-file';
      }
    });
    fc.assert(property, { seed: 5, numRuns: 200 });
  });
});
