import { encodeFrame } from '../../case/viewing/frame-bytes.js';
import { StoredRun } from '../../case/viewing/stored-run.js';
import type { ViewState } from '../../case/viewing/summary.js';
import { inputError } from '../../errors.js';
import type { ViewedFolder } from './folder.js';

/** Answers the page's questions. A folder is read again only when its files have changed. */
export class Watch {
  private last?: { path: string; stamp: string; run: StoredRun };

  state(folder: ViewedFolder): ViewState {
    const { run, stamp, files } = this.look(folder);
    const written = Math.max(...files.map(({ stats }) => stats.mtimeMs));
    const names = files.map(({ name }) => name);
    // Until the result is there, any others are left from an earlier run.
    return { ...run.summary((Date.now() - written) / 1000), stamp, files: names.includes('result.json') ? names : [] };
  }

  async frame(folder: ViewedFolder): Promise<Uint8Array[] | undefined> {
    const frame = await this.look(folder).run.frame();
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
