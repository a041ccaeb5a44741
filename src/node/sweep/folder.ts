/** A sweep's folder. Each point's record is a file of its own, so any number of shards may share it without a lock. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { outcomeSchema } from '../../case/sweep/outcome-schema.js';
import { valueText } from '../../case/sweep/points.js';
import { type Point, type PointOutcome, SWEEP_VERSION } from '../../case/sweep/result.js';
import { inputError, type Notify } from '../../errors.js';
import { makeFolder, writeWhole } from '../files.js';
import { setRunAside } from '../store.js';

export const POINTS = 'points';
/** The end of a point's folder's name. */
export const POINT_ID = /_([\da-f]{24})$/;
const RECORD = 'point.json';

/** Readable, safe on every file system, and ending in the id. */
function folderName(point: Point, id: string): string {
  const words = Object.entries(point).map(([key, value]) => `${key.replace(/.*\.(?=\D)/, '')}=${valueText(value)}`);
  return `${words
    .join('_')
    .replace(/[^\w=.-]+/g, '_')
    .replace(/^\W/, '_')
    .slice(0, 60)}_${id}`;
}

export class SweepFolder {
  /** The points' folders, by id. */
  private readonly names = new Map<string, string>();

  constructor(private readonly out: string) {
    this.list();
  }

  /** Looks again for the folders of points, which other shards may have added. */
  list(): void {
    const folder = join(this.out, POINTS);
    for (const name of existsSync(join(folder, '.')) ? readdirSync(folder).sort() : []) {
      const id = POINT_ID.exec(name)?.[1];
      if (id && !this.names.has(id)) this.names.set(id, name);
    }
  }

  /** The ids of the points that have a record. */
  recorded(): string[] {
    return [...this.names].filter(([, name]) => existsSync(join(this.out, POINTS, name, RECORD))).map(([id]) => id);
  }

  open(notify: Notify): void {
    makeFolder(join(this.out, POINTS));
    setRunAside(this.out, notify);
  }

  pathOf(point: Point, id: string): string {
    if (!this.names.has(id)) this.names.set(id, folderName(point, id));
    return join(this.out, POINTS, this.names.get(id) as string);
  }

  /** Within the sweep's folder, if the point has result files. */
  filesOf(id: string): string | undefined {
    const name = this.names.get(id);
    return name && existsSync(join(this.out, POINTS, name, 'result.json')) ? `${POINTS}/${name}` : undefined;
  }

  /** A record that is damaged is as good as none. */
  read(id: string): PointOutcome | undefined {
    const name = this.names.get(id);
    if (!name) return undefined;
    const path = join(this.out, POINTS, name, RECORD);
    let record: { formatVersion?: number; id?: string; outcome?: PointOutcome } | null;
    try {
      record = JSON.parse(readFileSync(path, 'utf8'));
    } catch {
      return undefined;
    }
    if (Number(record?.formatVersion) > SWEEP_VERSION)
      throw inputError('invalid-file', path, 'a newer shockmesh wrote it', 'Upgrade shockmesh, or give another --out');
    return record?.id === id && outcomeSchema.safeParse(record.outcome).success ? record.outcome : undefined;
  }

  record(point: Point, id: string, outcome: PointOutcome): void {
    const folder = this.pathOf(point, id);
    makeFolder(folder);
    const record = { formatVersion: SWEEP_VERSION, id, point, outcome };
    writeWhole(join(folder, RECORD), `${JSON.stringify(record, null, 2)}\n`, true);
  }

  write(files: Record<string, string>): void {
    for (const [name, content] of Object.entries(files)) writeWhole(join(this.out, name), content);
  }
}
