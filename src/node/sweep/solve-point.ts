import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Host } from '../../case/host.js';
import { type FileSource, NO_DISK } from '../../case/library/given-files.js';
import { worthwhileThreads } from '../../case/library/options.js';
import { runAnyCase } from '../../case/run-any.js';
import { CHECKPOINT } from '../../case/session.js';
import type { Neighbours } from '../../case/sweep/neighbours.js';
import type { PointOutcome } from '../../case/sweep/result.js';
import { inputError, ShockmeshError } from '../../errors.js';
import { openBackend } from '../backends.js';
import { nodeHost } from '../host.js';
import { folderStore } from '../store.js';
import type { LastMesh } from './last-mesh.js';
import { type InputFile, type PointTask, sha256 } from './protocol.js';

/** A file as the survey saw it. */
export function readInput({ path, hash }: InputFile, directory: string): Uint8Array {
  const bytes = nodeHost({ directory }).readFile(path, 'the case');
  if (sha256(bytes) === hash) return bytes;
  throw inputError('file-access', path, 'it has changed since the sweep began', 'Run the sweep again');
}

/** A point can read the files that are listed for it, and no others. */
function sourceOf({ files, source }: PointTask): FileSource {
  const readCompanion = (path: string): Uint8Array | undefined => {
    const file = files.find((own) => own.path === path);
    return file && (typeof source === 'string' ? readInput(file, source) : source.get(file.hash));
  };
  return { readCompanion, readFile: (path, key) => readCompanion(path) ?? NO_DISK.readFile(path, key) };
}

/** Solves a point on the calling thread. If a head start ends badly, it is solved again from the free stream. */
export async function solvePoint(
  task: PointTask,
  { last, neighbours, memory }: { last: LastMesh; neighbours: Neighbours; memory?: number },
): Promise<PointOutcome> {
  const { source, out, backend = 'auto', cores } = task;
  const usual = nodeHost({});
  const host: Host = {
    ...usual,
    ...sourceOf(task),
    reuseMesh: last.reuser(task.files),
    openBackend: (volumes) => openBackend(backend, worthwhileThreads(cores, volumes)),
    memory: memory ?? usual.memory,
  };
  const store = out === undefined ? undefined : folderStore(out, typeof source === 'string' ? source : out);
  const attempt = async (restart: boolean): Promise<PointOutcome> => {
    neighbours.used = false;
    const controls = { store, restart, neighbours: task.cold ? undefined : neighbours };
    const result = await runAnyCase(JSON.parse(task.case), host, controls);
    return { ...result, start: neighbours.used ? 'warm' : 'cold' };
  };
  const has = (name: string): boolean => out !== undefined && existsSync(join(out, name));
  const wasCutShort = has(CHECKPOINT) && !has('result.json');
  try {
    const outcome = await attempt(wasCutShort);
    if (outcome.status === 'converged' || !neighbours.used) return outcome;
  } catch (error) {
    const isDamaged = wasCutShort && error instanceof ShockmeshError && error.code === 'invalid-file';
    if (!isDamaged) throw error;
  }
  neighbours.forget();
  return attempt(false);
}
