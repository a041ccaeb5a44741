import { sweepFiles } from '../../case/sweep/outputs.js';
import type { Plan } from '../../case/sweep/points.js';
import { type AnyRun, type PointOutcome, sweepResult } from '../../case/sweep/result.js';
import type { SweepFolder } from './folder.js';
import type { Survey } from './protocol.js';

/** The tables are written at least this many milliseconds apart, and take at most a fiftieth of the time. */
const TABLE_INTERVAL = 3000;

/** What is known of each of a sweep's points, and the keeping of it. Points with one id are one point. */
export class Ledger {
  private readonly outcomes = new Map<string, PointOutcome>();
  private nextTables = 0;

  constructor(
    readonly base: unknown,
    readonly plan: Plan,
    readonly survey: Survey,
    private readonly cold: boolean,
    readonly folder?: SweepFolder,
  ) {
    this.catchUp();
  }

  /** A point that failed may fare better next time. One that did not converge would do just the same. */
  isMissing(index: number): boolean {
    const outcome = this.outcomes.get(this.survey.points[index].id);
    return !outcome || outcome.status === 'failed' || (this.cold && outcome.start === 'warm');
  }

  runAt(index: number): AnyRun {
    const { id } = this.survey.points[index];
    const point = this.plan.points[index];
    const outcome = this.outcomes.get(id);
    const folder = outcome && outcome.status !== 'failed' ? this.folder?.filesOf(id) : undefined;
    return { point, ...(outcome ?? { status: 'pending' }), ...(folder && { folder }) };
  }

  /** It is on the disk when this returns. */
  record(index: number, outcome: PointOutcome): void {
    const { id } = this.survey.points[index];
    this.folder?.record(this.plan.points[index], id, outcome);
    this.outcomes.set(id, outcome);
    if (performance.now() > this.nextTables) this.writeTables();
  }

  /**
   * Another shard may finish a point and write its tables between our reading and our writing. So the records are read
   * again afterwards, and whoever writes last leaves tables with every point in them.
   */
  writeTables(): void {
    const { plan, survey, base, folder } = this;
    if (!folder) return;
    const start = performance.now();
    this.catchUp();
    do {
      const runs = plan.points.map((_, index) => this.runAt(index));
      folder.write(sweepFiles(sweepResult(plan.keys, runs), survey.subject, base));
    } while (this.catchUp());
    this.nextTables = performance.now() + Math.max(TABLE_INTERVAL, 50 * (performance.now() - start));
  }

  /** Reads the records that others have written, and gives whether any was new. */
  private catchUp(): boolean {
    this.folder?.list();
    let isNew = false;
    for (const [index, { id }] of this.survey.points.entries()) {
      const outcome = this.isMissing(index) ? this.folder?.read(id) : undefined;
      if (!outcome || JSON.stringify(outcome) === JSON.stringify(this.outcomes.get(id))) continue;
      this.outcomes.set(id, outcome);
      isNew = true;
    }
    return isNew;
  }
}
