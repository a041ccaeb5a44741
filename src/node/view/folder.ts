import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, isAbsolute, join, relative, sep } from 'node:path';
import type { RunFolder } from '../../case/viewing/stored-run.js';
import { inputError } from '../../errors.js';
import { decodeText } from '../../formats/text.js';
import { accessError, readBytes } from '../files.js';
import { HEADING, isOurs } from '../store.js';

const CASE_NAMES = ['case.full.yaml', 'case.yaml'];

const isResultFile = (name: string): boolean =>
  isOurs(name) || [...CASE_NAMES, 'sweep.csv', 'sweep.json'].includes(name);

/** Orders names by the numbers in them, as in `alpha=-0.5`, and otherwise as text. */
function byNumbers(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => name.split(/((?:(?<==)-)?\d+(?:\.\d+)?(?:e-\d+)?)/));
  const k = first.findIndex((part, at) => part !== second[at]);
  return (k % 2 === 1 && Number(first[k]) - Number(second[k])) || (a < b ? -1 : 1);
}

/** The only way in which the viewer's server touches the user's files. It reaches a run's own files under one folder. */
export class ViewedFolder implements RunFolder {
  /** `place` is the path as the user knows it; `path` and `root` have no symbolic links in them. */
  private constructor(
    readonly place: string,
    readonly path: string,
    private readonly root: string,
  ) {}

  static at(place: string): ViewedFolder {
    try {
      const root = realpathSync(place);
      readdirSync(root);
      return new ViewedFolder(place, root, root);
    } catch (error) {
      const remedy = 'Give the folder that a run writes to, its --out';
      if ((error as NodeJS.ErrnoException).code === 'ENOTDIR')
        throw inputError('file-access', place, 'this is a file, not a folder', remedy);
      throw accessError(place, 'open it', error, remedy);
    }
  }

  get name(): string {
    return basename(this.path);
  }

  placeOf(name: string): string {
    return join(this.place, name);
  }

  subfolder(name: string): ViewedFolder | undefined {
    const found = this.find(name);
    return found?.stats.isDirectory() ? new ViewedFolder(this.placeOf(name), found.path, this.root) : undefined;
  }

  file(name: string): { path: string; stats: Stats } | undefined {
    const found = isResultFile(name) ? this.find(name) : undefined;
    return found?.stats.isFile() ? found : undefined;
  }

  /** The run's files that are there, in the order of their names. */
  files(): { name: string; stats: Stats }[] {
    return this.entries().flatMap((name) => {
      const found = this.file(name);
      return found ? { name, stats: found.stats } : [];
    });
  }

  read(name: string): Uint8Array | undefined {
    const found = this.file(name);
    return found && readBytes(found.path);
  }

  keptCase(): ReturnType<RunFolder['keptCase']> {
    for (const name of CASE_NAMES) {
      const text = decodeText(this.read(name) ?? new Uint8Array());
      if (text.startsWith(HEADING)) return { name, text, key: text.slice(HEADING.length).split(/\s/, 1)[0] };
    }
    return undefined;
  }

  get holdsRun(): boolean {
    return Boolean(this.file('result.json') ?? this.file('solution.vtu') ?? this.keptCase());
  }

  entries(): string[] {
    try {
      return readdirSync(this.path).sort(byNumbers);
    } catch (error) {
      throw accessError(this.place, 'open it', error, 'Run the case again');
    }
  }

  /** One entry of the folder, if it is still under the root once all links are followed. */
  private find(name: string): { path: string; stats: Stats } | undefined {
    if (/^\.{0,2}$|[/\\\0]/.test(name)) return undefined;
    try {
      const path = realpathSync(join(this.path, name));
      const way = relative(this.root, path);
      return isAbsolute(way) || way.split(sep)[0] === '..' ? undefined : { path, stats: statSync(path) };
    } catch {
      // It is missing, a broken link, or closed to us.
      return undefined;
    }
  }
}
