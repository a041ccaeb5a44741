import { writeFileSync } from 'node:fs';
import { diffractionCase } from '../test/support/followed-flows.js';
import { runShockmesh, scratch } from './process.js';
import { printTable } from './table.js';

/** The Mach 3 diffraction on meshes that follow it, against the mesh that is everywhere as fine. It runs once each. */
export function benchTransient({ backends: [backend], threads, quick }) {
  const levels = quick ? 1 : 3;
  const adapted = (closure) => diffractionCase(3, quick ? 0.01e-3 : 0.143e-3, { levels, closure });
  const { adapt: _, geometry, ...fixed } = adapted();
  const cases = {
    uniform: { ...fixed, geometry: { box: { ...geometry.box, cells: geometry.box.cells.map((n) => n << levels) } } },
    'interior-node': adapted('interior-node'),
    bisection: adapted('bisection'),
  };
  const rows = threads.flatMap((count) => {
    const runs = Object.entries(cases).map(([name, content]) => {
      console.error(`${name} on ${count}`);
      writeFileSync(scratch('diffraction.json'), JSON.stringify(content));
      const { stdout, ...cost } = runShockmesh(
        ...['run', scratch('diffraction.json'), '--out', scratch('diffraction'), '--json', '--quiet'],
        ...['--backend', backend, '--threads', count],
      );
      return { name, result: JSON.parse(stdout), ...cost };
    });
    const working = ({ result: { seconds } }) => seconds.solve + seconds.adapt;
    return runs.map((run) => ({
      mesh: run.name,
      threads: count,
      'most cells': run.result.peakCells ?? run.result.mesh.cells,
      steps: run.result.iterations,
      seconds: run.seconds,
      'of which adapting': run.result.seconds.adapt,
      'times faster': runs[0].seconds / run.seconds,
      'without meshing and files': working(runs[0]) / working(run),
      'peak MiB': run.mebibytes,
    }));
  });
  printTable(`Mach 3 diffraction at ${levels} levels, ${backend}`, rows);
}
