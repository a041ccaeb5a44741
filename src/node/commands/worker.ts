import { resolve } from 'node:path';
import { openBackend } from '../backends.js';
import { makeFolder } from '../files.js';
import { Connection } from '../queue/connection.js';
import { serveQueue } from '../queue/serve.js';
import { checkLaneSettings, type LaneSettings, lanesFor } from '../sweep/options.js';
import { usableMemory } from '../sweep/pool.js';
import { interruption, runLine } from './sweep.js';

interface WorkerFlags extends LaneSettings {
  readonly queue: string;
  readonly out?: string;
  readonly maxSeconds: number;
  readonly maxMemory?: number;
  readonly quiet?: boolean;
}

/** By default, no more points run at once than can each have this many mebibytes. */
const LEAST_MEMORY = 1024;

/** Serves until it is stopped, which is its normal end. */
export async function workerCommand(flags: WorkerFlags): Promise<number> {
  checkLaneSettings(flags);
  if (flags.backend === 'native') (await openBackend('native', 1)).close();
  const say = (line: string): void => void (flags.quiet || process.stderr.write(`${line}\n`));
  const notify = (text: string): void => say(`Note: ${text}`);
  const mebibytes = usableMemory() / 2 ** 20;
  const { lanes: jobs } = lanesFor(flags, undefined, mebibytes / (flags.maxMemory ?? LEAST_MEMORY));
  const limits = { seconds: flags.maxSeconds, megabytes: Math.floor(flags.maxMemory ?? mebibytes / jobs) };
  const signal = interruption();
  const connection = await Connection.open(flags.queue, notify, signal);
  try {
    const out = flags.out && resolve(flags.out);
    if (out) makeFolder(out);
    say(`Serving ${connection.name}: ${jobs} at once, each within ${limits.seconds} s and ${limits.megabytes} MiB`);
    const onPoint: Parameters<typeof serveQueue>[1]['onPoint'] = (id, outcome) =>
      say(`${id}: ${runLine({ point: {}, ...outcome })}`);
    await serveQueue(connection, { ...flags, jobs, limits, out, notify, onPoint }, signal);
  } finally {
    await connection.close();
  }
  return 0;
}
