/** A worker's side of the queue. A job is data: nothing in it names a file on this machine, or a program to run. */
import { once } from 'node:events';
import { join } from 'node:path';
import type { Job } from 'bullmq';
import type { PointOutcome } from '../../case/sweep/result.js';
import type { Notify } from '../../errors.js';
import { Lane } from '../sweep/lane.js';
import { type LaneSettings, lanesFor } from '../sweep/options.js';
import type { Limits } from '../sweep/protocol.js';
import type { Connection } from './connection.js';
import { fetchFile } from './files.js';
import { JOB_VERSION, type JobData, jobSchema, PREFIX, QUEUE } from './job.js';

/**
 * A job whose worker is silent for `lockDuration` milliseconds goes to another. Points are solved in other processes, so
 * a living worker always has time to answer. A job that has lost this many workers may be what ends them.
 */
const LIVENESS = { lockDuration: 10_000, stalledInterval: 3000, maxStalledCount: 5, runRetryDelay: 1000 };

export interface WorkerSettings extends LaneSettings {
  readonly limits: Limits;
  /** The one folder that it writes in: each point's files go there. Without it, it writes nothing. */
  readonly out?: string;
  readonly notify: Notify;
  onPoint(id: string, outcome: PointOutcome): void;
}

/** A lane, with the input files of its last job. */
interface Bench {
  readonly lane: Lane;
  files: Map<string, Uint8Array>;
}

interface Answer {
  readonly outcome: PointOutcome;
  readonly needsFiles?: boolean;
}

function checked(data: unknown): JobData {
  const { data: job, error } = jobSchema.safeParse(data);
  if (job) return job;
  if (Number(Object(data).formatVersion) > JOB_VERSION)
    throw new Error('the job is from a newer shockmesh; upgrade the workers');
  throw new Error(`the job is malformed at "${String(error.issues[0].path[0] ?? 'its top')}"`);
}

async function solveJob(job: JobData, bench: Bench, connection: Connection, settings: WorkerSettings): Promise<Answer> {
  const { limits, out } = settings;
  if (job.files.reduce((sum, { size }) => sum + size, 0) > limits.megabytes * 2 ** 19) {
    const message = `Its files fill over half of the worker's limit of ${limits.megabytes} MiB. Raise --max-memory.`;
    return { outcome: { status: 'failed', message } };
  }
  const source = new Map<string, Uint8Array>();
  for (const file of job.files) {
    const bytes = bench.files.get(file.hash) ?? (await fetchFile(connection.redis, file));
    if (!bytes) {
      const message = `${file.path}: Redis lacks it, or holds a damaged copy. Check that Redis has room for it.`;
      return { outcome: { status: 'failed', message }, needsFiles: true };
    }
    source.set(file.hash, bytes);
  }
  bench.files = source;
  const backend = job.backend && job.backend !== 'auto' ? job.backend : settings.backend;
  const { cores } = lanesFor(settings);
  const task = {
    case: job.case,
    files: job.files,
    source,
    cold: job.cold,
    backend,
    cores,
    out: out && join(out, job.id),
  };
  return { outcome: await bench.lane.solve({ kind: 'point', ...task }) };
}

/** Solves jobs until `signal` is aborted. Those under way then go back to the head of the queue. */
export async function serveQueue(connection: Connection, settings: WorkerSettings, signal: AbortSignal): Promise<void> {
  const { bullmq, redis } = connection;
  const { lanes } = lanesFor(settings);
  const benches = Array.from({ length: lanes }, (): Bench => ({ lane: new Lane(settings.limits), files: new Map() }));
  const idle = [...benches];
  const take = async (job: Job, token?: string): Promise<unknown> => {
    const bench = idle.pop() as Bench;
    try {
      const data = checked(job.data);
      const answer = await solveJob(data, bench, connection, settings);
      settings.onPoint(data.id, answer.outcome);
      return { formatVersion: JOB_VERSION, id: data.id, ...answer };
    } catch (error) {
      if (signal.aborted) {
        await job.moveToWait(token);
        throw new bullmq.WaitingError();
      }
      const reason = connection.describe(error);
      settings.notify(`a job was refused: ${reason}`);
      throw new bullmq.UnrecoverableError(reason);
    } finally {
      idle.push(bench);
    }
  };
  const worker = new bullmq.Worker(QUEUE, take, { connection: redis, prefix: PREFIX, concurrency: lanes, ...LIVENESS });
  let lastTrouble = '';
  worker.on('error', (error) => {
    const trouble = connection.describe(error);
    // The connection tells of its own absence.
    if (redis.status === 'ready' && trouble !== lastTrouble && !/ECONN|EPIPE|closed/.test(trouble))
      settings.notify(trouble);
    lastTrouble = trouble;
  });
  if (!signal.aborted) await once(signal, 'abort');
  const closing = worker.close();
  connection.onClose(() => closing);
  await Promise.all(benches.map(({ lane }) => lane.close()));
}
