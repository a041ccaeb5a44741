/** The process in which points are solved, one after another. Its argument, if any, is its limit in megabytes. */
import { Worker } from 'node:worker_threads';
import { failureOf } from '../../case/library/protocol.js';
import { Neighbours } from '../../case/sweep/neighbours.js';
import { loadAddon } from '../backends.js';
import { tuneEngine } from '../engine.js';
import { packagePath } from '../package-files.js';
import { LastMesh } from './last-mesh.js';
import type { Task } from './protocol.js';
import { solvePoint } from './solve-point.js';
import { survey } from './survey.js';

/** Above this many bytes, what a point leaves behind is worth the time of a collection. */
const LARGE = 400e6;

const memory = process.argv[2] ? Number(process.argv[2]) * 2 ** 20 : undefined;
const kept = { last: new LastMesh(), neighbours: new Neighbours(), memory };

tuneEngine();
if (memory) new Worker(packagePath('dist', 'lane-guard.js'), { workerData: memory, execArgv: [] }).unref();
else {
  const addon = loadAddon();
  if (typeof addon === 'object') addon.widenHeap();
}

// Ctrl-C reaches all of a terminal's processes. The parent decides what follows from it.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', async (task: Task) => {
  const work = task.kind === 'survey' ? survey(task, kept.last) : solvePoint(task, kept);
  process.send?.(await work.then((value) => ({ value }), failureOf));
  if (memory || process.memoryUsage.rss() > LARGE) globalThis.gc?.();
});
