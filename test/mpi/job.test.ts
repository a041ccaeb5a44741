import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { packagePath } from '../../src/node/package-files.js';
import { largestDifference } from '../support/flows.js';
import { mpirun, noMpi, SHOCKMESH, startJob } from '../support/mpi.js';
import { scratchFolder } from '../support/scratch.js';
import { readTable } from '../support/tables.js';

if (noMpi) console.warn(`The tests of jobs under mpirun are skipped, as ${noMpi}.`);

const RUN = [...SHOCKMESH, 'run', packagePath('examples', 'channel.yaml')];

let folder;
beforeEach(() => {
  folder = scratchFolder();
});

const start = (words, env = {}) => startJob(words, { cwd: folder, env: { ...process.env, ...env } }).ended;
const on = (ranks, ...flags) => [...(ranks > 1 ? mpirun(ranks, true) : []), ...RUN, ...flags];
const timesIn = (text, part) => text.split(part).length - 1;
const written = (name) => join(folder, 'shockmesh-out', name);

async function resultOf(words, expected = 0) {
  const { status, stdout, stderr } = await start([...words, '--json']);
  expect(status, stderr).toBe(expected);
  return JSON.parse(stdout);
}

async function expectOneError(words, message, env) {
  const { status, stdout, stderr } = await start(words, env);
  expect(stderr).toMatch(message);
  expect([status, stdout, timesIn(stderr, 'error: ')]).toEqual([2, '', 1]);
  expect(readdirSync(folder)).toEqual([]);
}

describe('without mpirun', () => {
  const noAddon = { SHOCKMESH_MPI_ADDON: 'absent.node' };

  it('the tasks of srun run by themselves, and the first says so', async () => {
    const task = {
      ...noAddon,
      SLURM_STEP_NUM_TASKS: '4',
      SLURM_PROCID: '0',
      PMI_SIZE: '4',
      PMI_RANK: '0',
      PMIX_RANK: '0',
    };
    const { status, stderr } = await start(RUN, task);
    expect([status, timesIn(stderr, '--mpi on')]).toEqual([0, 1]);
  });

  it('--mpi on asks for the addon', () => expectOneError([...RUN, '--mpi', 'on'], /shockmesh build-mpi/, noAddon));

  it('build-mpi names a compiler that is missing', () =>
    expectOneError(
      [...SHOCKMESH, 'build-mpi', '--compiler', 'no-such-mpicxx'],
      /no-such-mpicxx: there is no such/,
      noAddon,
    ));

  it.skipIf(process.platform !== 'linux')('a run loads no MPI library', async () => {
    const list = `data:text/javascript,import { readFileSync } from 'node:fs';
      process.on('exit', () => console.error(readFileSync('/proc/self/maps', 'latin1')));`;
    const { stderr } = await start(RUN.toSpliced(1, 0, '--import', list));
    expect(stderr).toMatch(/\[stack]/);
    expect(stderr).not.toMatch(/libmpi|mpi\.node/);
  });
});

describe.skipIf(noMpi)('under mpirun', () => {
  it('an addon that is built elsewhere runs, and only the first rank prints', async () => {
    const env = { SHOCKMESH_MPI_ADDON: join(folder, 'my addons', 'mpi.node') };
    expect(await start([...SHOCKMESH, 'build-mpi'], env)).toMatchObject({ status: 0, stderr: '' });
    const { status, stdout, stderr } = await start(on(2, '--backend', 'wasm'), env);
    expect([status, timesIn(stdout, 'Converged'), timesIn(stderr, 'iteration 1 ')]).toEqual([0, 1, 1]);
    expect(stdout).toContain('wasm, 2 ranks of 1 thread');
  });

  it('a run goes on from two ranks to one, and from one to three', async () => {
    const straight = await resultOf(on(1, '--out', 'straight'));
    await resultOf(on(2, '--set', 'solver.maxIterations=3'), 3);
    const begun = readTable(written('history.csv'));
    await resultOf(on(1, '--set', 'solver.maxIterations=6', '--restart'), 3);
    const ended = await resultOf(on(3, '--restart'));
    expect(readTable(written('history.csv')).slice(0, 4)).toEqual(begun);
    expect([ended.ranks, ended.notices]).toEqual([3, []]);
    expect(ended.iterations).toBeLessThanOrEqual(straight.iterations + 1);
    expect(largestDifference(Object.values(ended.forces), Object.values(straight.forces))).toBeLessThan(1e-6);

    const other = await resultOf(on(2, '--restart', '--set', 'scheme.volumes=cell'));
    expect(other.notices[0]).toMatch(/serves only as a start/);
    expect(readTable(written('history.csv'))[0].cl).toBeCloseTo(straight.forces.cl, 2);
  });

  it('a run in time goes on with another number of ranks', async () => {
    const to = (end) => [
      '--set',
      `time={ end: ${end}, step: 2e-4, method: bdf3 }`,
      '--set',
      'solver.residualDrop=9',
      '--set',
      'output.snapshots=1',
    ];
    const straight = await resultOf(on(1, ...to(2e-3), '--out', 'straight'));
    await resultOf(on(2, ...to(1e-3)));
    const ended = await resultOf(on(3, ...to(2e-3), '--restart'));
    expect(ended).toMatchObject({ status: 'finished', ranks: 3, iterations: 10, notices: [] });
    for (const key of ['forces', 'measures'])
      expect(largestDifference(Object.values(ended[key]), Object.values(straight[key]))).toBeLessThan(1e-7);
  });

  it('a missing addon is one error', () =>
    expectOneError(on(2), /absent\.node.*shockmesh build-mpi.*--mpi off/, { SHOCKMESH_MPI_ADDON: 'absent.node' }));

  it('bad input is one error', () => expectOneError(on(2, '--set', 'flow.mach=-1'), /flow\.mach/));

  it('a sweep is refused', () =>
    expectOneError([...mpirun(2, true), ...RUN.with(2, 'sweep'), '--vary', 'mach=0.3,0.4'], /sweep: .*--shard/));

  const twoCases = [...on(2, '--out', 'first').with(2, '1'), ':', '-n', '1', ...RUN, '--out', 'second'];

  it('ranks with different work are refused', () => expectOneError(twoCases, /rank 1 has other arguments/));

  it('ranks run by themselves if MPI is turned off', async () => {
    expect((await start(twoCases, { SHOCKMESH_MPI: 'off' })).status).toBe(0);
    for (const name of ['first', 'second'])
      expect(JSON.parse(readFileSync(join(folder, name, 'result.json'), 'utf8'))).not.toHaveProperty('ranks');
  });

  const faulty = (FAULT, ...flags) =>
    start(
      [...mpirun(2, true), ...RUN.toSpliced(1, 0, '--require', packagePath('test', 'mpi', 'fault.cjs')), ...flags],
      { FAULT },
    );

  it("an exception on one rank ends the job with that rank's message", async () => {
    const { status, stderr } = await faulty('exception');
    expect(stderr).toMatch(/rank 1, on .*a planted fault/s);
    expect([status, existsSync(written('result.json'))]).toEqual([1, false]);
  });

  it('a rank that is killed ends the job', async () => {
    const { status, stdout, stderr } = await faulty('kill');
    expect(stdout + stderr).toMatch(/rank 1 .* signal 9/);
    expect([status, existsSync(written('result.json'))]).toEqual([137, false]);
  });

  it('a signal to one rank stops all at a checkpoint', async () => {
    const { status, stderr } = await faulty(
      'interrupt',
      '--set',
      'solver={ method: explicit, multigrid: none, residualDrop: 14 }',
    );
    expect([status, timesIn(stderr, 'Stopped. Add --restart')]).toEqual([130, 1]);
    expect(existsSync(written('checkpoint.zip'))).toBe(true);
  });

  it('marks of first order cross the cut', async () => {
    const script = [...mpirun(2, true), process.execPath, '--import', 'tsx', 'test/mpi/trouble.ts'];
    const { status, stdout, stderr } = await startJob(script, { cwd: packagePath() }).ended;
    expect(status, stderr).toBe(0);
    const { one, all } = JSON.parse(stdout);
    expect(one.marked).toHaveLength(5);
    expect(all.marked).toEqual(one.marked);
    expect(largestDifference(all.residual, one.residual)).toBeLessThan(1e-13);
  });
});
