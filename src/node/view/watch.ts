import { snapshotIndex } from '../../case/series-files.js';
import { encodeFrame } from '../../case/viewing/frame-bytes.js';
import { StoredRun } from '../../case/viewing/stored-run.js';
import type { SweepState, ViewState } from '../../case/viewing/summary.js';
import { inputError } from '../../errors.js';
import { POINT_ID, POINTS } from '../sweep/folder.js';
import type { ViewedFolder } from './folder.js';

/** Nothing unless the folder is a sweep's. A point's folder is named by its values, and then its id. */
function sweepIn(folder: ViewedFolder): SweepState | undefined {
  const holder = folder.holdsRun ? undefined : folder.subfolder(POINTS);
  if (!holder) return undefined;
  const names = holder.entries();
  if (names.length > 0 && !names.some((name) => POINT_ID.test(name))) return undefined;
  const points = names
    .filter((name) => holder.subfolder(name)?.holdsRun)
    .map((name) => ({
      label: name
        .replace(POINT_ID, '')
        .replace(/_(?=[^_=]+=)/g, ', ')
        .replaceAll('=', ' = '),
      path: `${POINTS}/${encodeURIComponent(name)}/`,
    }));
  return { points, files: folder.files().map(({ name }) => name) };
}

/** Answers the page's questions. A folder is read again only when its files have changed. */
export class Watch {
  private last?: { path: string; stamp: string; run: StoredRun };

  state(folder: ViewedFolder): ViewState | SweepState {
    const sweep = sweepIn(folder);
    if (sweep) return sweep;
    const { run, stamp, files } = this.look(folder);
    const written = Math.max(...files.map(({ stats }) => stats.mtimeMs));
    const names = files.map(({ name }) => name).filter((name) => Number.isNaN(snapshotIndex(name)));
    // Until the result is there, any others are left from an earlier run.
    return { ...run.summary((Date.now() - written) / 1000), stamp, files: names.includes('result.json') ? names : [] };
  }

  async frame(folder: ViewedFolder, snapshot?: number): Promise<Uint8Array[] | undefined> {
    const frame = await this.look(folder).run.frame(snapshot);
    return frame && encodeFrame(frame);
  }

  private look(folder: ViewedFolder) {
    const { path } = folder;
    const files = folder.files();
    const stamp = files.map(({ name, stats }) => [name, stats.size, stats.mtimeMs]).join(' ');
    if (this.last?.path !== path || this.last.stamp !== stamp) {
      if (!folder.holdsRun)
        throw inputError(
          'file-access',
          folder.place,
          'it holds no results',
          'Give the folder that a run writes to, its --out',
        );
      this.last = { path, stamp, run: new StoredRun(folder) };
    }
    return { ...this.last, files };
  }
}
