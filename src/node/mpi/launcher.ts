/** Tells from the environment whether this process is one of several ranks. It loads no MPI. */

import { inputError } from '../../errors.js';

export type MpiChoice = 'auto' | 'on' | 'off';

/** A process's place among those that a launcher started. */
export interface Launch {
  readonly rank: number;
  /** Absent if the launcher does not say. */
  readonly count?: number;
}

function launchBy(rank: string, count: string): Launch | undefined {
  const { env } = process;
  return env[rank] && env[count] ? { rank: Number(env[rank]), count: Number(env[count]) } : undefined;
}

/** Slurm's `srun` sets PMI's variables for independent tasks too. Of MPICH's launchers, only `mpiexec` sets the third. */
function byMpirun(): Launch | undefined {
  const openMpi = launchBy('OMPI_COMM_WORLD_RANK', 'OMPI_COMM_WORLD_SIZE');
  return openMpi ?? (process.env.MPI_LOCALNRANKS ? launchBy('PMI_RANK', 'PMI_SIZE') : undefined);
}

const bySrun = (): Launch | undefined => launchBy('SLURM_PROCID', 'SLURM_STEP_NUM_TASKS');

/** Gives nothing if the process is to run by itself. */
export function launchFor(choice: MpiChoice): Launch | undefined {
  if (choice === 'off') return undefined;
  const launch = byMpirun() ?? (choice === 'on' ? (bySrun() ?? { rank: 0 }) : undefined);
  return launch?.count === 1 ? undefined : launch;
}

/** For a command whose copies would all write one folder. Under mpirun the first rank throws, and the others get false. */
export function isOnlyProcess(command: string, remedy: string): boolean {
  const launch = launchFor(process.env.SHOCKMESH_MPI === 'off' ? 'off' : 'auto');
  if (launch?.rank === 0) throw inputError('mpi', command, 'it cannot be split among MPI ranks', remedy);
  return !launch;
}

/** What the first of several tasks of `srun` should be told, if it was not said whether they are one run. */
export function launchNotices(choice: MpiChoice): string[] {
  const { rank, count = 1 } = bySrun() ?? {};
  if (choice !== 'auto' || rank !== 0 || count === 1 || byMpirun()) return [];
  return [
    `the ${count} tasks of srun each run by themselves; add --mpi on to make them one run, or --mpi off to hide this`,
  ];
}
