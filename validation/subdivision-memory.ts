/** One half of the memory check, in a process of its own: `refine <file> <nodes>` or `solve <file>`. It prints JSON. */
import { readFileSync, writeFileSync } from 'node:fs';
import { withShape } from '../src/adapt/remesh.js';
import { Hierarchy } from '../src/adapt/subdivide/hierarchy.js';
import { adaptToJumps, edgeJumps } from '../src/adapt/subdivide/marks.js';
import { bindCase } from '../src/case/bind.js';
import { parseCase } from '../src/case/parse.js';
import { problemOf } from '../src/case/scale.js';
import { Simulation } from '../src/case/simulation.js';
import { nodeCount } from '../src/mesh/mesh.js';
import { openBackend } from '../src/node/backends.js';
import { hexahedralWing, PLANFORM, WING_CASE } from '../test/support/hexahedral-wing.js';

/** Mavriplis (2000) took a wing from 129,187 nodes to three million in three passes. */
const [PASSES, GAIN] = [3, 23];
const UNKNOWNS = 5;

const peakBytes = () => 1024 * process.resourceUsage().maxRSS;
const arraysOf = ({ coordinates, cells, faces, faceBoundary }) => [
  coordinates,
  faceBoundary,
  ...[cells, faces].flatMap(({ shapes, offsets, nodes }) => [shapes, offsets, nodes]),
];

/** A pressure with a swept shock, in place of a flow whose solver would be counted with the refinement. */
function shockOn(mesh) {
  const x = mesh.coordinates;
  const values = new Float64Array(nodeCount(mesh)).map((_, node) => {
    const behind = x[3 * node] - 0.6 * PLANFORM.sweep * x[3 * node + 1] - 0.6;
    const away = Math.hypot(behind, x[3 * node + 1] - 0.5, x[3 * node + 2]);
    return (2 + Math.tanh(20 * behind)) * Math.exp(-(away ** 2));
  });
  return { values, components: 1 };
}

function refine(file, nodes) {
  let hierarchy = Hierarchy.of(withShape(hexahedralWing(Math.cbrt(nodes / GAIN / 12000))), []);
  let states = new Float64Array(UNKNOWNS * nodeCount(hierarchy.mesh)).fill(1);
  for (let left = PASSES; nodeCount(hierarchy.mesh) < nodes; left = Math.max(1, left - 1)) {
    const jumps = edgeJumps(hierarchy.edges().ends, shockOn(hierarchy.mesh));
    const sensor = { jumps, splittable: new Uint8Array(jumps.length).fill(1) };
    const now = nodeCount(hierarchy.mesh);
    const next = adaptToJumps(hierarchy, sensor, {
      nodes: now * ((1.1 * nodes) / now) ** (1 / left),
      maxNodes: 1.2 * nodes,
    });
    states = next.transfer(hierarchy, states, UNKNOWNS, 'node');
    hierarchy = next;
  }
  const { mesh } = hierarchy;
  const bytes = peakBytes();
  for (const [k, array] of arraysOf(mesh).entries()) writeFileSync(`${file}.${k}`, array);
  return { nodes: nodeCount(mesh), bytes };
}

/** The leanest solver: explicit steps on one grid, with no refinement history beside it. */
async function solve(file) {
  const read = (Type, k) => {
    const { buffer, byteOffset, length } = readFileSync(`${file}.${k}`);
    return new Type(buffer, byteOffset, length / Type.BYTES_PER_ELEMENT);
  };
  const [cells, faces] = [2, 5].map((k) => ({
    shapes: read(Uint8Array, k),
    offsets: read(Int32Array, k + 1),
    nodes: read(Int32Array, k + 2),
  }));
  const mesh = {
    dimension: 3,
    coordinates: read(Float64Array, 0),
    cells,
    faces,
    faceBoundary: read(Int32Array, 1),
    boundaryNames: Object.keys(WING_CASE.boundaries),
  };
  const lean = { scheme: { flux: 'jst' }, solver: { method: 'explicit', multigrid: 'none' } };
  const bound = bindCase(parseCase({ ...WING_CASE, ...lean, mesh: file }), mesh);
  const backend = await openBackend('auto', 1);
  const simulation = new Simulation(bound, problemOf(bound), backend);
  simulation.advance();
  const { residualDrop } = simulation.advance();
  const bytes = peakBytes();
  backend.close();
  return { residualDrop, bytes };
}

const [job, file, nodes] = process.argv.slice(2);
console.log(JSON.stringify(job === 'refine' ? refine(file, Number(nodes)) : await solve(file)));
