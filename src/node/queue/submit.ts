/** A sweep's side of the queue. It asks Redis how things stand instead of listening for events, so it can miss none. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { PointOutcome } from '../../case/sweep/result.js';
import type { Notify } from '../../errors.js';
import type { Submission } from '../sweep/protocol.js';
import { readInput } from '../sweep/solve-point.js';
import type { Connection } from './connection.js';
import { storeFile } from './files.js';
import { JOB_VERSION, PREFIX, QUEUE, replySchema } from './job.js';

/** Milliseconds: between looks for finished jobs, between checks that none is lost, and for a server that is away. */
const WAIT = { look: 200, audit: 5000, outage: 600_000 };
/** Seconds for which a reply waits for a sweep that was stopped. */
const REPLY_LIFE = 7 * 86_400;
const MOST_RESENDS = 2;
const LARGEST_REPLY = 2 ** 23;

/** The same point is the same job, whoever submits it and however often. */
const jobIdOf = ({ id, task }: Submission): string => `${task.cold ? 'cold' : 'warm'}-${id}`;

const failed = (message: string): PointOutcome => ({ status: 'failed', message });

function replyOf(value: unknown, id: string): { outcome: PointOutcome; needsFiles?: boolean } {
  const reply = replySchema.safeParse(value).data;
  if (reply?.id === id && JSON.stringify(reply).length <= LARGEST_REPLY) return reply as { outcome: PointOutcome };
  return {
    outcome: failed("A worker's reply was not this point's result. Check that it has this version of shockmesh."),
  };
}

class Submitter {
  readonly open: Map<string, Submission>;
  private readonly queue: Queue;
  private readonly resends = new Map<string, number>();

  constructor(
    private readonly connection: Connection,
    submissions: readonly Submission[],
    private readonly directory: string,
  ) {
    this.open = new Map(submissions.map((own) => [jobIdOf(own), own]));
    this.queue = new connection.bullmq.Queue(QUEUE, { connection: connection.redis, prefix: PREFIX });
    // The connection tells of its own troubles.
    this.queue.on('error', () => {});
    connection.onClose(() => this.queue.close());
  }

  /** Adds the jobs that Redis does not have: at first, and after it has lost some. */
  async audit(): Promise<void> {
    const open = [...this.open];
    await this.sendFiles(open.map(([, own]) => own));
    const states = await this.ask(
      Promise.all(open.map(([jobId]) => this.connection.redis.exists(this.queue.toKey(jobId)))),
    );
    const kept = { age: REPLY_LIFE };
    const jobs = open
      .filter((_, k) => !states[k])
      .map(([jobId, { id, task }]) => ({
        name: 'point',
        data: { formatVersion: JOB_VERSION, id, ...task },
        opts: { jobId, removeOnComplete: kept, removeOnFail: kept },
      }));
    if (jobs.length > 0) await this.ask(this.queue.addBulk(jobs));
  }

  /** A job leaves Redis only once its point is recorded. Gives whether any has to be sent again. */
  async collect(): Promise<boolean> {
    let resend = false;
    for (const jobId of await this.ask(this.queue.getRanges(['completed', 'failed'], 0, -1, true))) {
      const own = this.open.get(jobId);
      const job = own && (await this.ask(this.queue.getJob(jobId)));
      if (!own || !job?.finishedOn) continue;
      const { outcome, needsFiles = false } = job.failedReason
        ? { outcome: failed(`No worker could finish it (${this.connection.describe(job.failedReason)}).`) }
        : replyOf(job.returnvalue, own.id);
      const resends = this.resends.get(jobId) ?? 0;
      if (needsFiles && resends < MOST_RESENDS) {
        this.resends.set(jobId, resends + 1);
        await this.sendFiles([own], true);
        resend = true;
      } else {
        this.open.delete(jobId);
        own.finish(outcome);
      }
      await this.ask(this.queue.remove(jobId));
    }
    return resend;
  }

  /** Some servers do not list their clients. */
  hasWorkers(): Promise<boolean> {
    return this.ask(this.queue.getWorkersCount().then(Boolean, () => true));
  }

  private async sendFiles(submissions: readonly Submission[], afresh = false): Promise<void> {
    const files = new Map(submissions.flatMap(({ task }) => task.files.map((file) => [file.hash, file] as const)));
    for (const file of files.values())
      await this.ask(storeFile(this.connection.redis, file, () => readInput(file, this.directory), afresh));
  }

  private ask<T>(work: Promise<T>): Promise<T> {
    return this.connection.within(WAIT.outage, work);
  }
}

/** Resolves once every submission is finished. If it is stopped, the jobs go on, and a later call picks them up. */
export async function solveOnQueue(
  connection: Connection,
  submissions: readonly Submission[],
  directory: string,
  notify: Notify,
): Promise<void> {
  const submitter = new Submitter(connection, submissions, directory);
  let nextAudit = 0;
  let wasServed = true;
  while (submitter.open.size > 0) {
    const start = performance.now();
    if (start >= nextAudit) {
      await submitter.audit();
      const isServed = await submitter.hasWorkers();
      if (wasServed && !isServed)
        notify(
          `the points are queued, but no worker is there yet; start one with: shockmesh worker --queue ${connection.name}`,
        );
      wasServed = isServed;
      nextAudit = performance.now() + WAIT.audit;
    }
    if (await submitter.collect()) nextAudit = 0;
    else if (submitter.open.size > 0) await sleep(WAIT.look);
  }
}
