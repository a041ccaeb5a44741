import { writeFileSync } from 'node:fs';
import { tetrahedralise } from '../src/generate/tetra/delaunay.js';
import { fillShell } from '../src/generate/tetra/fill.js';
import { hollow, shellOf, sphere } from '../test/generate/tetra/shells.js';
import { seededRandom } from '../test/support/meshes.js';
import { isInstalled, runProcess, scratch } from './process.js';
import { printTable } from './table.js';

/** The result of some work, and its processor time, which is what TetGen reports of itself. */
function onProcessor(work) {
  const start = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(start);
  return { result, seconds: (user + system) / 1e6 };
}

/** TetGen's cells and its time without reading or writing; nothing if it is not on the PATH. */
function runTetGen(points) {
  if (!isInstalled('tetgen')) return undefined;
  const count = points.length / 3;
  const rows = Array.from({ length: count }, (_, k) => `${k} ${points.subarray(3 * k, 3 * k + 3).join(' ')}\n`);
  writeFileSync(scratch('points.node'), `${count} 3 0 0\n${rows.join('')}`);
  const { stdout } = runProcess(['tetgen', '-NEF', 'points.node']);
  const [seconds, cells] = [/Delaunay seconds: +(\S+)/, /Mesh tetrahedra: (\d+)/].map((line) => +line.exec(stdout)[1]);
  return { seconds, cells };
}

function compareDelaunay(edge) {
  const lattice = (_, k) => Math.floor(k / 3 / edge ** (k % 3)) % edge;
  return Object.entries({ random: seededRandom(1), lattice }).map(([kind, coordinate]) => {
    const points = new Float64Array(3 * edge ** 3).map(coordinate);
    const { result, seconds } = onProcessor(() => tetrahedralise(points));
    const tetGen = runTetGen(points);
    return {
      points: `${edge ** 3} ${kind}`,
      tetrahedra: result.cells().length / 4,
      seconds,
      "TetGen's tetrahedra": tetGen?.cells,
      "time over TetGen's": tetGen && seconds / tetGen.seconds,
    };
  });
}

/** A ball in a far field of 30 radii. Finer faces and slower growth together multiply the cells by the cube. */
function fillAroundBall(n) {
  const shell = shellOf({ far: sphere(Math.round(n / 4), 30), ball: hollow(sphere(n, 1)) });
  const { result, seconds } = onProcessor(() => fillShell(shell, { growth: 1 + 5 / n }));
  return { tetrahedra: result.cells.shapes.length, seconds };
}

/** Delaunay triangulation of a million points beside TetGen, and meshes of 100,000 and a million tetrahedra. */
export function benchVolumeMeshing({ quick }) {
  printTable('Delaunay triangulation in 3D', compareDelaunay(quick ? 20 : 100));
  // The first run only lets the compiler warm up, which would otherwise flatter the growth.
  const runs = (quick ? [8, 8, 16] : [21, 21, 46]).map(fillAroundBall).slice(1);
  printTable(
    'Meshing round a ball',
    runs.map(({ tetrahedra, seconds }) => ({
      tetrahedra,
      seconds,
      'per second': Math.round(tetrahedra / seconds),
      'time over the first': seconds / runs[0].seconds,
    })),
  );
}
