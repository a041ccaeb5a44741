/** Under mpirun: blames a volume beside the cut, on all ranks and on one, and prints what was made first order. */
import { bindCase } from '../../src/case/bind.js';
import { discretise } from '../../src/case/discretise.js';
import { parseCase } from '../../src/case/parse.js';
import { problemOf } from '../../src/case/scale.js';
import { shareCase } from '../../src/case/sharing.js';
import { openBackend } from '../../src/node/backends.js';
import { loadMpiAddon } from '../../src/node/mpi/addon.js';
import { MpiRanks } from '../../src/node/mpi/ranks.js';
import { meshStates } from '../../src/post/states.js';
import { TroubleSpots } from '../../src/solve/trouble.js';
import { boxMesh } from '../support/meshes.js';

const mesh = boxMesh({ size: [15, 4], shape: 'box' });
const boundaries = Object.fromEntries(mesh.boundaryNames.map((name) => [name, 'farfield']));
const whole = bindCase(parseCase({ mesh: 'in memory', flow: { mach: 0.5 }, boundaries }), mesh);

async function treated(bound) {
  const { flow } = discretise(bound, problemOf(bound), await openBackend('auto', 1));
  const { graph, halo, loops, residual, scales } = flow;
  residual.values.fill(0);
  for (let row = 0; row < graph.count; row++) {
    const [x, y] = loops.volumes.centreOf(row);
    if (halo.owns(row) && Math.hypot(x - 7 / 15, y - 0.5) < 1e-9) residual.values[4 * row] = scales.values[4 * row];
  }
  const trouble = new TroubleSpots(flow);
  do trouble.watch(1);
  while (!trouble.treat());
  flow.fill(([x, y]) => [1 + 0.1 * Math.sin(5 * x + y), 0.5, 0, 0.7]);
  flow.evaluate();
  const marks = [...meshStates(flow, flow.lowered)];
  return { marked: marks.flatMap((mark, node) => (mark ? [node] : [])), residual: [...meshStates(flow, residual)] };
}

const addon = loadMpiAddon();
const ranks = new MpiRanks(addon);
const all = await treated(shareCase(ranks, () => whole));
if (ranks.rank === 0) console.log(JSON.stringify({ all, one: await treated(whole) }));
addon.stop();
