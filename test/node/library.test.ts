import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, ShockmeshError } from 'shockmesh';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.js';

const small = { geometry: { airfoil: 'naca0012' }, generate: { surfacePoints: 48 }, flow: { mach: 0.5, alpha: 2 } };
const endless = { ...small, solver: { method: 'explicit', cfl: 0.001, maxIterations: 1e9 } };

it('reports the mesh and every iteration, and leaves the case as it was', async () => {
  const given = structuredClone(small);
  const reports = [];
  const result = await run(given, { onProgress: (progress) => reports.push(progress) });
  expect(given).toEqual(small);
  expect(result.status).toBe('converged');
  expect(reports[0]).toMatchObject({ stage: 'mesh', nodes: result.mesh.nodes });
  expect(reports.slice(1).map(({ iteration }) => iteration - 1)).toEqual([...Array(result.iterations).keys()]);
  expect(reports.at(-1)).toMatchObject({ stage: 'solve', forces: result.forces, residualDrop: result.residualDrop });
});

it("works while the caller's thread is busy, and so not on it", async () => {
  const out = scratchFolder();
  const running = run(small, { out });
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  for (let naps = 0; naps < 5000 && !readdirSync(out).includes('report.html'); naps++) Atomics.wait(sleeper, 0, 0, 20);
  expect(readdirSync(out)).toContain('report.html');
  expect((await running).status).toBe('converged');
});

it.each(['auto', 'wasm'])('is cancelled from a timer on %s, and leaves a checkpoint but no result', async (backend) => {
  const out = scratchFolder();
  const controller = new AbortController();
  const onProgress = ({ iteration }) => iteration === 3 && setTimeout(() => controller.abort());
  await expect(run(endless, { backend, threads: 2, out, onProgress, signal: controller.signal })).rejects.toMatchObject(
    {
      code: 'cancelled',
    },
  );
  expect(readdirSync(out)).toContain('checkpoint.zip');
  expect(readdirSync(out)).not.toContain('result.json');
});

it('is cancelled before it starts, or on its way without a folder', async () => {
  await expect(run(small, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'cancelled' });
  const controller = new AbortController();
  const onProgress = ({ iteration }) => iteration === 3 && controller.abort();
  await expect(run(endless, { threads: 2, onProgress, signal: controller.signal })).rejects.toMatchObject({
    code: 'cancelled',
  });
});

it("stops with the error of the caller's own callback", async () => {
  const onProgress = () => {
    throw new RangeError('from the callback');
  };
  await expect(run(endless, { onProgress })).rejects.toThrow('from the callback');
});

it.each([
  ['invalid-case', { ...small, flow: { mahc: 0.5 } }, {}],
  ['invalid-case', { ...small, flow: { mach: () => 0.5 } }, {}],
  ['invalid-case', null, {}],
  ['invalid-option', small, { threads: 1.5 }],
  ['invalid-option', small, { files: { 'wing.dat': 12 } }],
  ['invalid-option', small, { files: new Map() }],
  ['file-access', { mesh: 'absent.su2', flow: { mach: 0.5 } }, {}],
])('rejects with the typed error %s', async (code, setup, options) => {
  const error = await run(setup, options).catch((failure) => failure);
  expect(error).toBeInstanceOf(ShockmeshError);
  expect(error.code).toBe(code);
});

it('resolves a run that stops short, and keeps two runs at once apart', async () => {
  const [short, whole] = await Promise.all([run({ ...small, solver: { maxIterations: 2 } }), run(small)]);
  expect(short).toMatchObject({
    status: 'not-converged',
    iterations: 2,
    message: expect.stringContaining('maxIterations'),
  });
  expect(whole.status).toBe('converged');
});

it('takes a file as text, bytes or a Blob, and gets the result of the file on the disk', async () => {
  const flow = { flow: { mach: 0.5 }, solver: { maxIterations: 2 } };
  const boundaries = { inlet: 'farfield', outlet: 'farfield', floor: 'wall', roof: 'slip' };
  const { forces } = await run({ mesh: 'examples/channel.su2', boundaries, ...flow });
  const bytes = readFileSync('examples/channel.su2');
  const padded = Buffer.concat([Buffer.from('junk'), bytes]);
  for (const [mesh, content] of [
    ['given.su2', String(bytes)],
    ['./given.su2', padded.subarray(4)],
    ['..\\meshes\\Given.su2', new Blob([bytes])],
  ])
    expect((await run({ mesh, boundaries, ...flow }, { files: { 'given.su2': content } })).forces).toEqual(forces);
  expect(padded.length).toBe(bytes.length + 4);
});

it('hands over the files that it writes to a folder', async () => {
  const out = scratchFolder();
  const files = new Map();
  await run(small, { out, onFile: (name, content) => files.set(name, content) });
  expect([...files.keys()].sort()).toEqual(readdirSync(out).sort());
  for (const name of ['solution.vtu', 'report.html', 'result.json', 'checkpoint.zip'])
    expect(Buffer.from(await files.get(name).arrayBuffer()).equals(readFileSync(join(out, name)))).toBe(true);
});

it('runs the case as it was at the call', async () => {
  const given = structuredClone(small);
  const running = run(given, { files: { unused: new Blob(['']) } });
  given.flow.alpha = -2;
  expect((await running).forces.cl).toBeGreaterThan(0.2);
});
