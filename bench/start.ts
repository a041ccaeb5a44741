import { writeFileSync } from 'node:fs';
import { writeMeshFile } from '../src/node/mesh-files.js';
import { overBump } from '../test/support/flows.js';
import { boxMesh } from '../test/support/meshes.js';
import { runProcess, runShockmesh, scratch } from './process.js';
import { printTable } from './table.js';
import { medianInTurn } from './timing.js';

/** What a process costs before its mesh matters. The run reads, sets up and writes all that a real one does. */
export async function benchStart({ backends, repeats = 21 }) {
  const mesh = boxMesh({ dimension: 2, size: 8, map: overBump });
  await writeMeshFile(scratch('small.su2'), mesh, [], () => {});
  const boundaries = { xmin: 'farfield', xmax: 'farfield', ymin: 'wall', ymax: 'farfield' };
  const setup = { mesh: 'small.su2', flow: { mach: 0.5 }, boundaries, solver: { maxIterations: 1 } };
  writeFileSync(scratch('small.json'), JSON.stringify(setup));
  writeFileSync(scratch('empty.mjs'), '');
  const contenders = [
    ['Node, on an empty module', () => runProcess([process.execPath, 'empty.mjs'])],
    ['`shockmesh --version`', () => runShockmesh('--version')],
    ...backends.map((backend) => [
      `one iteration on ${mesh.cells.shapes.length} cells, ${backend}`,
      () => runShockmesh('run', 'small.json', '--quiet', '--backend', backend),
    ]),
  ];
  const runs = medianInTurn(
    contenders.map(([, work]) => work),
    repeats,
  );
  printTable(
    'Starting',
    runs.map(({ seconds }, k) => ({
      process: contenders[k][0],
      ms: 1000 * seconds,
      "ms over Node's": 1000 * (seconds - runs[0].seconds),
    })),
  );
}
