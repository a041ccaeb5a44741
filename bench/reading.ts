import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { assembleMesh } from '../src/formats/assemble.js';
import { meshBlocks } from '../src/formats/structured.js';
import { readMeshFile, writeMeshFile } from '../src/node/mesh-files.js';
import { runProcess, scratch } from './process.js';
import { printTable } from './table.js';

/** Cells along each edge of a cube of hexahedra: 0.1, 1 and 10 million in all. */
const EDGES = [47, 100, 216];
const FORMS = [
  ['a.su2'],
  ['a.msh', { encoding: 'binary' }],
  ['a.meshb'],
  ['a.lb8.ugrid'],
  ['a.vtu'],
  ['a.cgns'],
  ['a.xyz'],
];
const ignore = () => {};

/** A warped cube, so that its coordinates have all their digits. */
function cube(edge) {
  const n = edge + 1;
  const xyz = new Float64Array(3 * n ** 3).map((_, k) => {
    const node = Math.floor(k / 3);
    return ((Math.floor(node / n ** (k % 3)) % n) + 0.1 * Math.sin(k)) / edge;
  });
  const reading = { place: 'cube', notify: ignore };
  return assembleMesh(meshBlocks({ sizes: [[n, n, n]], xyz }, reading), reading).mesh;
}

/** Runs in a process of its own, so that the peak of memory is this reading's. */
async function measure(path) {
  const before = process.memoryUsage().rss;
  const start = process.cpuUsage();
  const { mesh } = await readMeshFile(path, ignore);
  const { user, system } = process.cpuUsage(start);
  return {
    cells: mesh.cells.shapes.length,
    seconds: (user + system) / 1e6,
    bytes: 1024 * process.resourceUsage().maxRSS - before,
  };
}

const self = fileURLToPath(import.meta.url);
const inChild = (...args) => runProcess([process.execPath, ...process.execArgv, self, ...args]).stdout;

/** Prints the processor time and peak memory per cell of reading and tidying. If they grow linearly, these stay level. */
export function benchReading({ quick }) {
  const folder = scratch();
  const rows = [];
  for (const edge of quick ? [10] : EDGES) {
    inChild('--write', folder, `${edge}`);
    for (const [name] of FORMS) {
      const path = join(folder, name);
      const { cells, seconds, bytes } = JSON.parse(inChild('--read', path));
      const megabytes = Math.round(statSync(path).size / 1e6);
      rows.push({
        name,
        cells,
        megabytes,
        'µs per cell': (1e6 * seconds) / cells,
        'bytes per cell': Math.round(bytes / cells),
      });
      rmSync(path);
    }
  }
  printTable(
    'Reading a cube of hexahedra',
    rows.sort((a, b) => a.name.localeCompare(b.name)),
  );
}

const [, script, job, path, edge] = process.argv;
if (script === self && job === '--read') console.log(JSON.stringify(await measure(path)));
if (script === self && job === '--write') {
  const mesh = cube(Number(edge));
  for (const [name, options] of FORMS) await writeMeshFile(join(path, name), mesh, [], ignore, options);
}
