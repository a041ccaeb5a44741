import { availableParallelism } from 'node:os';
import { checkKernelSettings, type KernelSettings, refuseOption } from '../../case/library/options.js';
import type { Result } from '../../case/result.js';
import type { Point, SweepProgress } from '../../case/sweep/result.js';

export interface LaneSettings {
  readonly backend?: KernelSettings['backend'];
  /** For all points together. By default, as many as the machine has. */
  readonly threads?: number;
  /** How many points are solved at once, sharing the threads. By default one for each thread, as far as memory allows. */
  readonly jobs?: number;
}

export interface SweepSettings<Solved = Result> extends LaneSettings {
  /** The folder for the tables and each point's files. Points that it already holds are not solved again. */
  readonly out?: string;
  /** The folder that the case's paths start from. By default, the working folder. */
  readonly directory?: string;
  /** Start every point from the free stream. */
  readonly cold?: boolean;
  /** `i/n`: solve only the `i`th of `n` shares of the points. */
  readonly shard?: string;
  /** The URL of a Redis server, from which `shockmesh worker` processes take the points. */
  readonly queue?: string;
  readonly onProgress?: (progress: SweepProgress<Solved>) => void;
  /** Aborting it rejects the sweep with the code `cancelled`. The points that are done stay in `out`. */
  readonly signal?: AbortSignal;
}

export interface SweepOptions<Solved = Result> extends SweepSettings<Solved> {
  /** Each key's values, as a list or as text such as `0:0.5:10`. Several keys make a grid, the last changing fastest. */
  readonly vary?: Readonly<Record<string, string | readonly unknown[]>>;
  /** Points, one by one. Each is combined with the whole grid of `vary`. */
  readonly points?: readonly Point[];
}

export function checkLaneSettings({ backend, threads, jobs }: LaneSettings): void {
  checkKernelSettings({ backend });
  for (const [name, count] of Object.entries({ threads, jobs })) {
    if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= 4096))
      refuseOption(name, `${count} will not do`, 'Give a whole number from 1 to 4096');
  }
}

/** How many points run at once, and the threads of each. `room` is how many fit in memory. */
export function lanesFor(
  { threads = availableParallelism(), jobs }: LaneSettings,
  points = Number.POSITIVE_INFINITY,
  room = Number.POSITIVE_INFINITY,
): { lanes: number; cores: number } {
  const lanes = Math.max(1, Math.min(points, jobs ?? Math.min(threads, Math.floor(room))));
  return { lanes, cores: Math.max(1, Math.floor(threads / lanes)) };
}
