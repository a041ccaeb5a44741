/** Folders for `shockmesh view` to show. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { writeMesh } from '../../src/formats/index.js';
import { runHere } from '../../src/node/host.js';
import { serveView } from '../../src/node/view/server.js';
import { overBump } from './flows.js';
import { boxMesh } from './meshes.js';
import { scratchFolder } from './scratch.js';

export const BUMP = {
  mesh: 'bump.su2',
  flow: { mach: 0.6 },
  boundaries: { xmin: 'inflow', xmax: 'outflow', ymin: 'wall', ymax: 'slip' },
  output: { probes: [[0.1, 0.3]] },
};

/** `solve` runs a case into the folder `out`. With `stopAt`, it is interrupted at that iteration; the next goes on from there. */
export function bumpFolder(mesh = boxMesh({ size: [24, 8], shape: 'mixed', map: overBump })) {
  const directory = scratchFolder();
  const out = join(directory, 'out');
  writeFileSync(join(directory, 'bump.su2'), writeMesh(mesh, 'bump.su2'));
  const solve = (setup = BUMP, stopAt = undefined) => {
    const stop = new AbortController();
    const settings = { directory, out, restart: true, backend: 'wasm', threads: 1 };
    const running = runHere(setup, settings, stop.signal, ({ iteration }) => iteration >= stopAt && stop.abort());
    return running.catch((error) => (stop.signal.aborted ? undefined : Promise.reject(error)));
  };
  return { directory, out, solve };
}

/** A folder that holds nothing but a solution. */
export function solutionFolder(mesh, fields) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'solution.vtu'), writeMesh(mesh, 'solution.vtu', fields));
  return folder;
}

/** Serves a folder until the test ends. */
export async function served(folder) {
  const server = await serveView(folder);
  onTestFinished(() => server.close());
  return server;
}
