/** Multigrid against the same scheme on one grid, from the free stream, with the set-up of its levels. */
import { bindCase } from '../src/case/bind.js';
import { parseCase } from '../src/case/parse.js';
import { prepareCase } from '../src/case/run.js';
import { problemOf } from '../src/case/scale.js';
import { Simulation } from '../src/case/simulation.js';
import { openBackend } from '../src/node/backends.js';
import { nodeHost } from '../src/node/host.js';
import { nacaCase } from '../validation/inviscid.js';
import { finalCascade } from '../validation/subdivision.js';
import { printTable } from './table.js';

async function timed(setup, { mesh, hierarchy }, solver, program) {
  const backend = await openBackend(program, 1);
  const start = performance.now();
  const full = parseCase({ ...setup, solver: { method: 'explicit', residualDrop: 6, ...solver } });
  const bound = { ...bindCase(full, mesh), hierarchy };
  const simulation = new Simulation(bound, problemOf(bound), backend);
  while (!simulation.outcome()) simulation.advance();
  const seconds = (performance.now() - start) / 1000;
  backend.close();
  const { multigrid, cycle = '', residualAveraging } = full.solver;
  const { cl, cd } = simulation.forces();
  const { status } = simulation.outcome();
  const iterations = `${simulation.march.iterations}${status === 'converged' ? '' : `, ${status}`}`;
  return {
    multigrid,
    cycle,
    averaging: `${residualAveraging}`,
    iterations,
    seconds,
    CL: cl.toFixed(6),
    CD: cd.toFixed(6),
  };
}

/** One grid runs both with multigrid's own smoother and with its usual residual averaging. Ratios are to the faster. */
async function compare(title, bound, solvers, program) {
  const rows = [];
  for (const solver of [{ multigrid: 'none' }, { multigrid: 'none', residualAveraging: 0 }, ...solvers])
    rows.push(await timed(bound.setup, bound, solver, program));
  const single = Math.min(rows[0].seconds, rows[1].seconds);
  printTable(
    `${title}: explicit, JST, to 6 orders, ${program} on one thread`,
    rows.map((row) => ({ ...row, "speed over one grid's": single / row.seconds })),
  );
}

export async function benchMultigrid({ backends: [program] }) {
  const naca = await prepareCase({ ...nacaCase(0.8, 1.25), scheme: { flux: 'jst' } }, nodeHost({}), () => {});
  const kinds = (...names) => names.map((multigrid) => ({ multigrid }));
  await compare('NACA 0012 at Mach 0.8', naca.bound, kinds('agglomeration', 'coarsening'), program);
  const cascade = await finalCascade();
  const title = `The cascade, ${cascade.mesh.cells.shapes.length} tetrahedra`;
  await compare(title, cascade, kinds('push-down', 'clipping', 'agglomeration', 'coarsening'), program);
}
