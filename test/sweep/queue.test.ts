/** Each test has a Redis server of its own, on loopback. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { runHere } from '../../src/node/host.js';
import { sweep } from '../../src/node/index.js';
import { writeMeshFile } from '../../src/node/mesh-files.js';
import { boxMesh } from '../support/meshes.js';
import { scratchFolder } from '../support/scratch.js';
import { readTable } from '../support/tables.js';
import {
  CHANNEL,
  childrenOf,
  expectSameForces,
  isRunning,
  SMALL,
  seesChildren,
  solvedIn,
  startProcess,
  until,
  workplace,
} from './support.js';

const PASSWORD = 'open-sesame';
const [bullmq, ioredis] = await Promise.all([import('bullmq'), import('ioredis')]).catch(() => []);
const hasRedis = Boolean(bullmq) && !spawnSync('redis-server', ['--version']).error;
if (!hasRedis) console.warn('The tests of the queue are skipped: they need redis-server, bullmq and ioredis.');

/** A server that accepts connections and says nothing. */
async function silentServer() {
  const server = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { server, port: server.address().port };
}

async function freePort() {
  const { server, port } = await silentServer();
  await once(server.close(), 'close');
  return port;
}

const urlOf = (port, password = PASSWORD) => `redis://:${password}@127.0.0.1:${port}`;

async function startRedis(persistent = false) {
  const port = await freePort();
  const keeping = persistent ? ['--appendonly', 'yes', '--appendfsync', 'always'] : [];
  const words = ['--bind', '127.0.0.1', '--port', `${port}`, '--requirepass', PASSWORD, '--save', '', ...keeping];
  const cwd = scratchFolder();
  let server;
  const start = async () => {
    server = startProcess('redis-server', words, { cwd });
    await until(() => server.stdout.includes('Ready to accept'));
  };
  await start();
  const client = new ioredis.Redis(port, '127.0.0.1', { password: PASSWORD, maxRetriesPerRequest: null });
  const options = { connection: client.on('error', () => {}), prefix: 'shockmesh' };
  const queue = new bullmq.Queue('points', options).on('error', () => {});
  onTestFinished(() => client.disconnect());
  const crash = () => server.kill('SIGKILL') && server.ended;
  return { port, url: urlOf(port), client, options, queue, start, crash };
}

/** In a folder of its own, with none of the submitter's files. */
async function startWorker(url, flags = '') {
  const place = workplace();
  const worker = place.start(`worker --queue ${url} --threads 1 ${flags}`.trim());
  await until(() => worker.stderr.includes('Serving'));
  return Object.assign(worker, { place });
}

const SOUND_JOB = { formatVersion: 1, id: 'a'.repeat(24), case: JSON.stringify(SMALL), files: [], cold: true };
const ENDLESS = JSON.stringify({ ...SMALL, solver: { method: 'explicit', cfl: 0.001, maxIterations: 1e9 } });

/** Queues a job by hand, and gives its message or else its status. */
async function endingOf({ queue }, changes) {
  const { id } = await queue.add('point', { ...SOUND_JOB, ...changes });
  const job = await until(() => queue.getJob(id).then((own) => own.finishedOn && own));
  return job.failedReason ?? job.returnvalue.outcome.message ?? job.returnvalue.outcome.status;
}

const textsUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath ?? entry.path, entry.name), 'latin1'));

describe.skipIf(!bullmq)('a Redis that cannot be reached', () => {
  it.each([
    ['a closed port', freePort, /nothing listens there/],
    ['a silent server', async () => (await silentServer()).port, /has not answered in 4 s/],
  ])('is one clear error from both commands: %s', async (_, portOf, cause) => {
    const port = await portOf();
    const place = workplace();
    const lines = ['sweep case.json --vary alpha=0,1', 'worker'];
    for (const { status, stderr } of await Promise.all(
      lines.map((line) => place.start(`${line} --queue ${urlOf(port)}`).ended),
    )) {
      expect(stderr).toMatch(new RegExp(`^error: redis://127.0.0.1:${port}: Redis cannot be reached, as .*\n$`));
      expect(stderr).toMatch(cause);
      expect(status).toBe(2);
    }
    expect(readdirSync(place.folder)).toEqual(['case.json']);
  });

  it('is not quoted if its URL is malformed', async () => {
    const refusal = await sweep(SMALL, { vary: { alpha: [0] }, queue: `redis://:${PASSWORD}@127.0.0.1:port` }).catch(
      (error) => error,
    );
    expect(refusal.code).toBe('invalid-option');
    expect(refusal.stack).not.toContain(PASSWORD);
  });
});

describe.skipIf(!hasRedis)('with redis-server', () => {
  it.skipIf(!seesChildren)('a killed worker and a restart of Redis lose no point, and record none twice', async () => {
    const redis = await startRedis(true);
    const place = workplace(CHANNEL);
    const doomed = await startWorker(redis.url);
    const submitter = place.start(`sweep case.json --vary mach=0.2:0.02:0.5 --json --out out --queue ${redis.url}`);
    // With its process held, the first worker cannot get beyond the job that it has.
    const lane = await until(() => childrenOf(doomed.pid)[0]);
    process.kill(lane, 'SIGSTOP');
    const survivor = await startWorker(redis.url);
    await until(() => solvedIn(submitter.stderr).length >= 2);
    doomed.kill('SIGKILL');
    process.kill(lane, 'SIGCONT');
    await redis.crash();
    await until(() => submitter.stderr.includes('is gone'));
    await redis.start();

    const { status, stdout, stderr } = await submitter.ended;
    expect(status, stderr).toBe(0);
    const machs = Array.from({ length: 16 }, (_, k) => (20 + 2 * k) / 100);
    expect(solvedIn(stderr).sort()).toEqual(machs.map((mach) => `flow.mach=${mach}`));
    expect(readTable(place.path('out', 'sweep.csv')).map((row) => row['flow.mach'])).toEqual(machs);
    const { runs } = JSON.parse(stdout);
    const settings = { directory: place.folder, threads: 1 };
    for (const k of [0, 1, 8, 15])
      expectSameForces(runs[k], await runHere({ ...CHANNEL, flow: { mach: machs[k] } }, settings, undefined, () => {}));
    expect(isRunning(lane)).toBe(false);
    expect(readdirSync(survivor.place.folder)).toEqual(['case.json']);
    expect([stdout, stderr, survivor.stderr, ...textsUnder(place.folder)].join()).not.toContain(PASSWORD);
  });

  it('a submitter that is run again picks up its jobs, and mends a damaged file', async () => {
    const redis = await startRedis();
    const place = workplace(CHANNEL);
    const line = `--vary mach=0.3,0.4,0.5 --queue ${redis.url}`;
    const first = place.start(`sweep case.json --out out ${line}`);
    await until(() => first.stderr.includes('no worker'));
    first.kill('SIGINT');
    expect((await first.ended).status).toBe(130);
    const worker = await startWorker(redis.url, '--out kept');
    await until(async () => (await redis.queue.getCompletedCount()) === 3);
    worker.kill('SIGTERM');
    expect((await worker.ended).status).toBe(0);
    expect(readdirSync(worker.place.path('kept'))).toHaveLength(3);
    expect((await place.sweep(line)).solved).toHaveLength(3);
    expect(await redis.queue.getCompletedCount()).toBe(0);

    const [key] = await redis.client.keys('shockmesh:file:*');
    await redis.client.setrange(key, 200, '7777');
    await startWorker(redis.url);
    expect((await place.sweep(`--vary mach=0.35 --queue ${redis.url}`)).status).toBe('converged');
    expect(await redis.client.get(key)).toBe(place.read('channel.su2'));
  });

  it('a file that goes with a mesh travels with it, and a change in it is noticed', async () => {
    const redis = await startRedis();
    const place = workplace();
    const mesh = boxMesh({ dimension: 3, size: 3 });
    await writeMeshFile(place.path('box.b8.ugrid'), mesh, [], () => {});
    const boundaries = Object.fromEntries(mesh.boundaryNames.map((name) => [name, 'farfield']));
    place.write('case.json', JSON.stringify({ mesh: 'box.b8.ugrid', flow: { mach: 0.5 }, boundaries }));
    await startWorker(redis.url);
    const line = `--vary sideslip=2 --queue ${redis.url}`;
    expect((await place.sweep(line)).solved).toHaveLength(1);
    place.write('box.mapbc', `${place.read('box.mapbc')}\n`);
    expect((await place.sweep(line)).solved).toHaveLength(1);
  });

  it('jobs are sent again to a Redis that has forgotten them, and a wrong password is refused', async () => {
    const redis = await startRedis();
    const wrong = await workplace().start(`worker --queue ${urlOf(redis.port, 'mistaken')}`).ended;
    expect([wrong.status, wrong.stderr]).toEqual([
      2,
      expect.stringMatching(/^error: [^@]*refuses the user name or password/),
    ]);
    const solving = sweep(SMALL, { vary: { alpha: [1, 2] }, queue: redis.url, backend: 'wasm' });
    await until(async () => (await redis.queue.getWaitingCount()) === 2);
    await redis.crash();
    await redis.start();
    await startWorker(redis.url);
    expect((await solving).runs).toMatchObject(Array(2).fill({ status: 'converged', backend: 'wasm' }));
  });

  it("a worker refuses malformed jobs, reads none of its machine's files, and goes on", async () => {
    const redis = await startRedis();
    const worker = await startWorker(redis.url);
    const there = workplace(CHANNEL).path('channel.su2');
    const ending = (changes) => endingOf(redis, changes);
    const naming = JSON.stringify({ ...CHANNEL, mesh: there });
    const bytes = readFileSync(there);
    const listed = { path: there, hash: createHash('sha256').update(bytes).digest('hex'), size: bytes.length };
    expect(await ending({ formatVersion: 2 })).toMatch(/newer shockmesh/);
    expect(await ending({ id: '../up' })).toMatch(/malformed/);
    expect(await ending({ out: 'elsewhere' })).toMatch(/malformed/);
    expect(await ending({ case: '{"flow":' })).toMatch(/JSON/);
    expect(await ending({ case: naming })).toMatch(/it was not given/);
    expect(await ending({ case: naming, files: [listed] })).toMatch(/Redis lacks it/);
    expect(await ending({})).toBe('converged');
    expect(readdirSync(worker.place.folder)).toEqual(['case.json']);
  });

  it('a worker holds each point to its limits of time and memory', async () => {
    const redis = await startRedis();
    const slow = await startWorker(redis.url, '--max-seconds 1');
    expect(await endingOf(redis, { case: ENDLESS })).toMatch(/limit of 1 s/);
    slow.kill('SIGTERM');
    await slow.ended;
    await startWorker(redis.url, '--max-memory 256');
    // Its mesh fits. The solver's arrays, which lie outside V8's heap, do not.
    const large = JSON.stringify({ ...SMALL, generate: { surfacePoints: 48, refinements: 3 } });
    for (const backend of ['auto', 'wasm']) expect(await endingOf(redis, { case: large, backend })).toMatch(/256 MiB/);
    expect(await endingOf(redis, {})).toBe('converged');
  });

  it('a worker that is stopped hands its job back at once', async () => {
    const redis = await startRedis();
    const worker = await startWorker(redis.url);
    await redis.queue.add('point', { ...SOUND_JOB, case: ENDLESS });
    await until(async () => (await redis.queue.getActiveCount()) === 1);
    worker.kill('SIGTERM');
    expect((await worker.ended).status).toBe(0);
    expect(await redis.queue.getWaitingCount()).toBe(1);
  });

  it("a reply that is not the point's result fails that point, and keys that no result has are dropped", async () => {
    const redis = await startRedis();
    const sound = { ...(await runHere(SMALL, { threads: 1 }, undefined, () => {})), start: 'cold' };
    const replies = [
      ({ id }) => ({ formatVersion: 1, id, outcome: { ...sound, folder: '..', point: {}, notices: ['\x1b[2J'] } }),
      ({ id }) => ({ formatVersion: 1, id, outcome: { ...sound, forces: { cl: null, cd: '=1', cm: 0 } } }),
      () => ({ formatVersion: 1, id: 'b'.repeat(24), outcome: sound }),
      () => 'nonsense',
    ];
    const mock = new bullmq.Worker(
      'points',
      async ({ data }) => replies[JSON.parse(data.case).flow.alpha](data),
      redis.options,
    );
    const { runs } = await sweep(SMALL, { vary: { alpha: '0:1:3' }, queue: redis.url }).finally(() => mock.close());
    expect(runs[0]).toEqual({ ...sound, point: { 'flow.alpha': 0 }, notices: [' [2J'] });
    expect(runs.slice(1).map(({ status }) => status)).toEqual(Array(3).fill('failed'));
  });
});
