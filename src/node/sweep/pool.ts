import { Stretches } from '../../case/sweep/route.js';
import type { Notify } from '../../errors.js';
import { nodeHost } from '../host.js';
import { Lane } from './lane.js';
import { type LaneSettings, lanesFor } from './options.js';
import type { Submission } from './protocol.js';

/** The share of the machine's memory that the points under way may take together. */
const MEMORY_SHARE = 0.8;

export const usableMemory = (): number => MEMORY_SHARE * (nodeHost({}).memory as number);

/** The lanes of a sweep on this machine. */
export class Pool {
  private readonly lanes = [new Lane()];
  private closing?: Promise<unknown>;

  constructor(private readonly settings: LaneSettings) {}

  /** It takes the start of the route, so a mesh that it makes for the checks is not made again. */
  get first(): Lane {
    return this.lanes[0];
  }

  /** Starts the processes for about this many points, so that they load while the checks run. */
  prepare(points: number): void {
    this.grow(lanesFor(this.settings, points).lanes);
    for (const lane of this.lanes) lane.open();
  }

  /** `submissions` are in the order of the route, and each needs about so many `bytes`. */
  async solve(submissions: readonly Submission[], directory: string, bytes: number, notify: Notify): Promise<void> {
    const { lanes: count, cores } = lanesFor(this.settings, submissions.length, usableMemory() / bytes);
    this.grow(count);
    if (submissions.length > 0) notify(`points to solve: ${submissions.length}, ${count} at a time`);
    const stretches = new Stretches(submissions, count);
    const work = async (lane: Lane, k: number): Promise<void> => {
      for (let next = k < count && stretches.next(k); next; next = stretches.next(k))
        next.finish(await lane.solve({ kind: 'point', ...next.task, source: directory, out: next.out, cores }));
      await lane.close();
    };
    await Promise.all(this.lanes.map(work));
  }

  /** Resolves once all its processes are gone. */
  close(): Promise<unknown> {
    this.closing ??= Promise.all(this.lanes.map((lane) => lane.close()));
    return this.closing;
  }

  private grow(count: number): void {
    while (this.lanes.length < count && !this.closing) this.lanes.push(new Lane());
  }
}
