/** The life of a process that an MPI launcher started. */
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { dismiss, follow } from '../../case/follow.js';
import { inputError, ShockmeshError } from '../../errors.js';
import { fromAll, type Ranks } from '../../linear/ranks.js';
import { nodeHost, type RunSettings, type Team } from '../host.js';
import { loadMpiAddon } from './addon.js';
import type { Launch } from './launcher.js';
import { MpiRanks } from './ranks.js';

/**
 * The first rank to end takes the others with it. A failure that many have is told once, since each waits for those
 * before it. These are milliseconds.
 */
const PATIENCE = { least: 2000, perRank: 50 };

async function failInTurn(rank: number, error: unknown): Promise<never> {
  if (rank === 0) throw error;
  // Rank 0 is writing its checkpoint, however long that takes, and then ends the job.
  const cancelled = error instanceof ShockmeshError && error.code === 'cancelled';
  await setTimeout(cancelled ? 2 ** 31 - 1 : PATIENCE.least + PATIENCE.perRank * rank);
  const place = `rank ${rank}, on ${hostname()}`;
  if (error instanceof ShockmeshError) throw new ShockmeshError(error.code, `${place}: ${error.message}`, error.place);
  throw new Error(`${place}, failed`, { cause: error });
}

/** The cores that this process may run on, as Linux lists them. */
function allowedCores(): string {
  const status = '/proc/self/status';
  return (existsSync(status) && /^Cpus_allowed_list:(.*)/m.exec(readFileSync(status, 'latin1'))?.[1]) || '';
}

/** Checks that the ranks were all given the same work, and shares out the cores that several of them may run on. */
function teamOf(ranks: Ranks): Team {
  const own = {
    host: hostname(),
    cores: allowedCores(),
    folder: process.cwd(),
    words: process.argv.slice(2).join('\0'),
  };
  const all = fromAll(ranks, own);
  const [first] = all;
  const odd = all.findIndex(
    ({ host, folder, words }) => words !== first.words || (host === first.host && folder !== first.folder),
  );
  if (odd >= 0) {
    const cause = `rank ${odd} has other arguments or another working folder than rank 0`;
    throw inputError('mpi', 'MPI', cause, 'Start all ranks alike, or add --mpi off to let each run by itself');
  }
  const sharers = all.filter(({ host, cores }) => host === own.host && cores === own.cores).length;
  return { ranks, cores: Math.floor(availableParallelism() / sharers) };
}

/** Rank 0 does `lead`, and the others help when it calls them. Gives the exit status. */
export async function runAsRank(
  launch: Launch,
  settings: RunSettings,
  interruption: () => AbortSignal,
  lead: (team?: Team) => Promise<number>,
): Promise<number> {
  const addon = loadMpiAddon();
  if (typeof addon === 'string') {
    const remedy = 'Build it with "shockmesh build-mpi", or add --mpi off to let each process run by itself';
    return failInTurn(
      launch.rank,
      inputError('mpi', 'MPI', `a run on several ranks needs the MPI addon, but ${addon}`, remedy),
    );
  }
  const ranks = new MpiRanks(addon);
  if (ranks.count !== (launch.count ?? ranks.count)) {
    const cause = `${launch.count} processes were started, but the MPI library finds ${ranks.count}`;
    const remedy = 'Run "shockmesh build-mpi" with the MPI library that belongs to the launcher';
    return failInTurn(launch.rank, inputError('mpi', 'MPI', cause, remedy));
  }
  // By then the error has been printed. Without this, the others would wait for ever under some launchers.
  const abort = (status: number): void => addon.abort(status || 1);
  process.once('exit', abort);
  // Node would print an exception that nothing caught only after that.
  process.once('uncaughtExceptionMonitor', (error) => console.error(error));
  let status = 0;
  try {
    const team = teamOf(ranks);
    if (ranks.rank > 0)
      await follow(ranks, nodeHost(settings, team), { signal: interruption(), restart: settings.restart });
    else {
      status = await lead(ranks.count > 1 ? team : undefined);
      dismiss(ranks);
    }
  } catch (error) {
    return failInTurn(ranks.rank, error);
  }
  process.off('exit', abort);
  addon.stop();
  return status;
}
