/** Under mpirun: runs each case on all ranks and on the first alone, into the folder that is named. One job saves many starts. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeMesh } from '../../src/formats/index.js';
import { runHere } from '../../src/node/host.js';
import { runAsRank } from '../../src/node/mpi/job.js';
import { launchFor } from '../../src/node/mpi/launcher.js';
import { boxMesh } from '../support/meshes.js';
import { CASES } from './cases.js';

const { signal } = new AbortController();
// A case's own settings reach only the first rank, which shows that ranks need not be alike.
const usual = { threads: 1 };

async function runAll(team) {
  for (const [k, { name, box, setup, settings }] of CASES.entries()) {
    console.error(name);
    const directory = join(process.argv[2], String(k));
    mkdirSync(directory);
    if (box) writeFileSync(join(directory, 'box.su2'), writeMesh(boxMesh(box), 'box.su2'));
    const input = box ? { mesh: 'box.su2', ...setup } : setup;
    for (const [folder, helpers] of Object.entries({ one: undefined, all: team }))
      await runHere(
        input,
        { ...usual, ...settings, directory, out: join(directory, folder) },
        signal,
        () => {},
        helpers,
      );
  }
  return 0;
}

await runAsRank(launchFor('auto'), usual, () => signal, runAll);
