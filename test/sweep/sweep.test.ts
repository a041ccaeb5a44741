import { existsSync, readdirSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runHere } from '../../src/node/host.js';
import { sweep } from '../../src/node/index.js';
import { readTable } from '../support/tables.js';
import {
  CHANNEL,
  childrenOf,
  expectSameForces,
  isRunning,
  SMALL,
  seesChildren,
  solvedIn,
  until,
  workplace,
} from './support.js';

const alone = (content) => runHere(content, { threads: 1 }, new AbortController().signal, () => {});
const at = (content, flow) => ({ ...content, flow: { ...content.flow, ...flow } });
const startsOf = (runs) => runs.map(({ start }) => start);

it('points that finish in time have answers, and are not solved twice', async () => {
  const initial = [{ where: 'x > 0.5', pressure: 5e4 }];
  const content = {
    geometry: { box: { cells: [20, 2] } },
    flow: {},
    initial,
    time: { end: 1 },
    output: { probes: [[0.6, 0.5]] },
  };
  const place = workplace(content);
  const { runs, status } = await place.sweep('--vary time.end=1e-4,8e-4 --threads 1');
  expect([status, ...runs.map((run) => run.status)]).toEqual(['converged', 'finished', 'finished']);
  const { pressure } = (await alone({ ...content, time: { end: 8e-4 } })).probes[0];
  expect(readTable(place.path('out', 'sweep.csv'))[1]['probe1.pressure']).toBe(pressure);
  expect((await place.sweep('--vary time.end=1e-4,8e-4 --threads 1')).solved).toEqual([]);
});

describe('warm starts', () => {
  it.each([
    ['inviscid', SMALL, 'auto'],
    ['on cells, in Wasm', { ...SMALL, scheme: { volumes: 'cell' } }, 'wasm'],
    ['viscous, with a mesh for each angle', at(SMALL, { reynolds: 500 }), 'auto'],
  ])('give the forces of single runs in fewer iterations: %s', async (_, content, backend) => {
    const { runs, status } = await sweep(content, { vary: { 'flow.alpha': [1.5, 0, 1, 0.5] }, threads: 1, backend });
    expect(status).toBe('converged');
    expect(startsOf(runs)).toEqual(['warm', 'cold', 'warm', 'warm']);
    for (const [k, alpha] of [1.5, 0, 1, 0.5].entries()) {
      const cold = await alone(at(content, { alpha }));
      expectSameForces(runs[k], cold);
      expect(runs[k].mesh).toEqual(cold.mesh);
      if (alpha > 0) expect(runs[k].iterations).toBeLessThan(cold.iterations);
    }
  });

  it('give way to a cold start where the neighbour is of no use', async () => {
    const content = at(SMALL, { alpha: 2 });
    const { runs } = await sweep(content, { vary: { mach: [0.01, 4] }, threads: 1 });
    expect(startsOf(runs)).toEqual(['cold', 'cold']);
    expect(runs[1].forces).toEqual((await alone(at(content, { mach: 4 }))).forces);
  });

  it("leave an adaptive point with a single run's meshes and error bars", async () => {
    const content = { ...SMALL, adapt: { tolerance: { cd: 0.01 } } };
    const { runs } = await sweep(content, { vary: { alpha: '1,2' }, threads: 1 });
    const { forces, cycles, errorEstimate } = await alone(at(content, { alpha: 2 }));
    expect(runs[1]).toMatchObject({ start: 'cold', forces, cycles, errorEstimate });
  });

  it('serve a sweep of target lifts', async () => {
    const { runs } = await sweep(SMALL, { vary: { targetCl: '0.2:0.1:0.5' }, threads: 1 });
    for (const { point, forces } of runs) expect(forces.cl).toBeCloseTo(point['flow.targetCl'], 5);
    const cold = await alone(at(SMALL, { targetCl: 0.5 }));
    expect(runs[3].alpha).toBeCloseTo(cold.alpha, 4);
    expect(runs[3].iterations).toBeLessThan(cold.iterations / 2);
  });
});

describe('the library', () => {
  it('sweeps a Poisson problem, whose solution is in proportion to its source', async () => {
    const { folder } = workplace(CHANNEL);
    const boundaries = Object.fromEntries(Object.keys(CHANNEL.boundaries).map((name) => [name, 'dirichlet']));
    const content = { mesh: CHANNEL.mesh, flow: { model: 'poisson' }, boundaries };
    const { runs } = await sweep(content, { points: [{ 'flow.source': 1 }, { 'flow.source': 3 }], directory: folder });
    expect(runs[1].measures.max / runs[0].measures.max).toBeCloseTo(3, 6);
    expect(readdirSync(folder).sort()).toEqual(['case.json', 'channel.su2']);
  });

  it('rejects with typed errors', async () => {
    await expect(sweep(SMALL, { vary: { 'flow.mach': [0.5, -1] } })).rejects.toMatchObject({ code: 'invalid-option' });
    await expect(sweep({ flow: {} }, { vary: { alpha: [1] } })).rejects.toMatchObject({ code: 'invalid-case' });
    const stop = new AbortController();
    const options = { vary: { alpha: '0:0.1:9' }, signal: stop.signal, onProgress: () => stop.abort() };
    await expect(sweep(SMALL, options)).rejects.toMatchObject({ code: 'cancelled' });
  });
});

describe('the command', () => {
  it('tabulates and plots the points that converged, and only those', async () => {
    const place = workplace();
    place.write('points.csv', 'alpha;solver.maxIterations\n0;\n1,5;2\n3;\n3;\n');
    const { runs, status, formatVersion } = await place.sweep('--points points.csv', 3);
    expect([formatVersion, status]).toEqual([1, 'not-converged']);
    expect(runs.map((run) => run.status)).toEqual(['converged', 'not-converged', 'converged', 'converged']);
    expect(JSON.parse(place.read('out', 'sweep.json')).runs).toEqual(runs);
    expect(readdirSync(place.path('out', 'points'))).toHaveLength(3);
    expect(JSON.parse(place.read('out', runs[2].folder, 'result.json')).forces).toEqual(runs[2].forces);
    const lines = place.read('out', 'sweep.csv').split('\n');
    expect(lines[0]).toMatch(/^flow.alpha,solver.maxIterations,status,cl,cd,cm,nodes,/);
    expect(lines[2]).toMatch(/^1.5,2,not-converged,,,,\d+,2,.*Raise solver.maxIterations/);
    expect(lines[3]).toContain(`3,,converged,${runs[2].forces.cl},${runs[2].forces.cd},`);
    const report = place.read('out', 'report.html');
    expect(report).toContain(runs[2].forces.cl.toFixed(5));
    expect(report).not.toContain(runs[1].forces.cl.toFixed(5));
    expect(/stroke-width:7" d="([^"]*)"/.exec(report)[1].match(/M/g)).toHaveLength(3);
  });

  it('records a point that cannot be meshed, and keeps its text as text', async () => {
    const place = workplace(at(SMALL, { reynolds: 500 }));
    const name = '=<b>&.dat';
    const outline = Array.from({ length: 41 }, (_, k) => (k * Math.PI) / 20);
    place.write(name, outline.map((t) => `${0.5 + 0.5 * Math.cos(t)} ${0.06 * Math.sin(t)}`).join('\n'));
    place.write('points.csv', `geometry.airfoil,generate.method\nnaca0012,frontal\n${name},delaunay\n`);
    const { runs } = await place.sweep('--points points.csv', 3);
    expect(runs[0].status).toBe('converged');
    expect(runs[1]).toEqual({ point: runs[1].point, status: 'failed', message: expect.stringMatching(/wall layers/) });
    expect(place.read('out', 'sweep.csv')).toContain(`\n'${name},`);
    expect(place.read('out', 'report.html')).not.toContain('<b>');
  });

  it('does only what is missing, and notices a change in the case or its mesh', async () => {
    const place = workplace(CHANNEL);
    const solved = async (line) => (await place.sweep(`--threads 1 --vary mach=${line}`)).solved.length;
    const first = await place.sweep('--threads 1 --vary mach=0.3,0.4');
    const more = await place.sweep('--threads 1 --vary flow.mach=0.3:0.1:0.5');
    expect(more.solved).toEqual(['flow.mach=0.5']);
    expect(more.runs.slice(0, 2)).toEqual(first.runs);
    place.write(`out/${first.runs[0].folder}/point.json`, '{"formatVersion": 1, "outc');
    expect(await solved('0.3,0.4')).toBe(1);
    expect(await solved('0.3,0.4 --cold')).toBe(1);
    expect(await solved('0.3,0.4 --set reference.area=2')).toBe(2);
    place.write('channel.su2', `% changed\n${place.read('channel.su2')}`);
    expect(await solved('0.3,0.4')).toBe(2);
  });

  it('sweeps an SU2 case, and sets aside the run that it finds in its folder', async () => {
    const place = workplace(CHANNEL);
    place.write(
      'a.cfg',
      'SOLVER= EULER\nMACH_NUMBER= 0.5\nMESH_FILENAME= channel.su2\nMARKER_EULER= (floor, roof)\nMARKER_MONITORING= (floor)\nMARKER_FAR= (inlet, outlet)\n',
    );
    const single = JSON.parse((await place.start('run a.cfg --json').ended).stdout);
    const { runs } = JSON.parse(
      (await place.start('sweep a.cfg --json --threads 1 --vary mach=0.45,0.5').ended).stdout,
    );
    expectSameForces(runs[1], single);
    expect(JSON.parse(place.read('shockmesh-out', 'earlier-1', 'result.json'))).toEqual(single);
  });

  it.each([
    ['--vary flow.alpah=0,1', /^error: --vary flow.alpah=0,1: flow.alpah: unknown key.*"alpha"/],
    ['--vary mach=0.5,-1', /^error: --vary mach=0.5,-1: flow.mach: "-1" will not do/],
    ['--vary sideslip=1,2', /sideslip: it has no effect unless the mesh is 3D/],
    ['--vary boundaries.wing=wall,slip', /no boundary "wing"/],
    ['--vary geometry.airfoil=naca0012,lost.dat', /lost.dat: cannot read it/],
    ['--vary flow.model=euler,rans', /case.json:1: flow.reynolds: .*At flow.model=rans/],
    ['--vary alpha=0,1 --shard 3/2', /shard: "3\/2" will not do/],
    ['--vary alpha=0,1 --set flow.alpha=2', /varied too/],
  ])('refuses %s before any work', async (line, message) => {
    const place = workplace();
    const { status, stdout, stderr } = await place.start(`sweep case.json --threads 1 ${line}`).ended;
    expect(stderr).toMatch(message);
    expect([status, stdout, stderr.trim().split('\n').length]).toEqual([2, '', 1]);
    expect(existsSync(place.path('shockmesh-out'))).toBe(false);
  });

  it('leaves one whole table when shards share a folder', async () => {
    const place = workplace();
    const shard = (name) => place.sweep(`--vary alpha=0:1:6 --threads 1 --shard ${name}`);
    const first = await shard('2/3');
    const statuses = () => readTable(place.path('out', 'sweep.csv')).map(({ status }) => status);
    expect(statuses().filter((status) => status === 'pending')).toHaveLength(7 - first.runs.length);
    const shards = [first, ...(await Promise.all([shard('1/3'), shard('3/3')]))];
    expect(shards.flatMap(({ solved }) => solved).sort()).toEqual([0, 1, 2, 3, 4, 5, 6].map((k) => `flow.alpha=${k}`));
    expect(statuses()).toEqual(Array(7).fill('converged'));
  });
});

describe.skipIf(!seesChildren)('accidents (skipped where processes cannot be listed)', () => {
  const LINE = '--vary alpha=0:0.2:4 --threads 1';

  it.each([
    ['SIGINT', 130],
    ['SIGKILL', null],
  ])('%s loses no finished point, and leaves no process', async (signal, status) => {
    const place = workplace();
    const first = place.start(`sweep case.json --out out ${LINE}`);
    await until(() => solvedIn(first.stderr).length >= 2);
    const [lane] = childrenOf(first.pid);
    first.kill(signal);
    const ended = await first.ended;
    expect(ended.status).toBe(status);
    await until(() => !isRunning(lane));
    const second = await place.sweep(LINE);
    expect(second.solved.filter((point) => solvedIn(ended.stderr).includes(point))).toEqual([]);
    expect(second.runs).toHaveLength(21);
  });

  it('a point that ends each process that takes it fails alone, and is tried again by the next run', async () => {
    const place = workplace();
    const first = place.start(`sweep case.json --out out --json ${LINE}`);
    await until(() => solvedIn(first.stderr).length >= 1);
    const [used] = childrenOf(first.pid);
    process.kill(used, 'SIGKILL');
    process.kill(await until(() => childrenOf(first.pid).find((pid) => pid !== used)), 'SIGKILL');
    const { status, stdout } = await first.ended;
    const lost = JSON.parse(stdout).runs.filter((run) => run.status !== 'converged');
    expect([status, lost]).toMatchObject([3, [{ status: 'failed', message: expect.stringContaining('SIGKILL') }]]);
    expect((await place.sweep(LINE)).solved).toEqual([`flow.alpha=${lost[0].point['flow.alpha']}`]);
  });

  it('a point that was cut short goes on from its checkpoint, unless that is damaged', async () => {
    const place = workplace();
    const { runs } = await place.sweep('--vary alpha=1,2 --cold');
    for (const { folder } of runs)
      for (const name of ['point.json', 'result.json']) rmSync(place.path('out', folder, name));
    place.write(`out/${runs[1].folder}/checkpoint.zip`, 'damaged');
    const again = await place.sweep('--vary alpha=1,2 --cold');
    for (const k of [0, 1]) expectSameForces(again.runs[k], runs[k], 1e-12);
  });
});
