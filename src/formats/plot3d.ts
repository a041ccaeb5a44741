import { inputError } from '../errors.js';
import type { Field, Mesh } from '../mesh/mesh.js';
import { type FileMesh, origins } from './assemble.js';
import { product } from './blocks.js';
import type { Reading } from './context.js';
import { inPlane, withColumns } from './fields.js';
import { checkLimit } from './limits.js';
import { readNeutralMap } from './neutral-map.js';
import { openPlot3d, type Plot3dFile, type Plot3dKind, readColumns } from './plot3d-file.js';
import { meshBlocks } from './structured.js';

/** A solution's blocks begin with the Mach number, the angle of attack, the Reynolds number and the time. */
export const CONDITIONS = 4;

const GRID: Plot3dKind = { name: 'grid', extras: 0, mayBlank: true, reals: (points, dimension) => points * dimension };
const SOLUTION: Plot3dKind = {
  name: 'solution',
  extras: 0,
  mayBlank: false,
  reals: (points, d) => CONDITIONS + points * (d + 2),
};
const FUNCTIONS: Plot3dKind = {
  name: 'function file',
  extras: 1,
  mayBlank: false,
  reals: (points, _, count) => points * count,
};

function readBlanking({ numbers, blocks, dimension }: Plot3dFile, total: number): Int32Array {
  const flags = new Int32Array(total);
  let node = 0;
  for (const { size, start } of blocks) {
    const first = start + product(size) * dimension * numbers.realWidth;
    for (let k = 0, points = product(size); k < points; k++) flags[node++] = numbers.int(first + k * numbers.intWidth);
  }
  return flags;
}

export function readPlot3d(reading: Reading): FileMesh {
  const file = openPlot3d(reading, GRID);
  const sizes = file.blocks.map(({ size }) => size);
  const xyz = readColumns(file, 0, file.dimension, 3);
  const map = reading.companion('.nmf');
  const blanking = file.blanking ? readBlanking(file, xyz.length / 3) : undefined;
  return meshBlocks({ sizes, xyz, blanking, patches: map && readNeutralMap(map, sizes) }, reading);
}

/** Reads a `.q` solution or a function file onto the mesh that was read from its grid. */
export function readPlot3dFields(reading: Reading, mesh: Mesh): Field[] {
  const isSolution = reading.extension === '.q';
  const file = openPlot3d(reading, isSolution ? SOLUTION : FUNCTIONS);
  const origin = origins.get(mesh);
  const [own, wanted] = [file.blocks, origin?.blocks ?? []].map((blocks) => blocks.map(({ size }) => size).join(' '));
  const width = isSolution ? file.dimension + 2 : checkLimit(file.blocks[0].extra, 'fields', reading.place);
  if (!origin || own !== wanted || file.blocks.some(({ extra }) => extra !== file.blocks[0].extra)) {
    throw inputError(
      'invalid-file',
      reading.place,
      "its blocks are not the mesh's",
      'Give the PLOT3D grid that it was made for as the mesh',
    );
  }
  const values = readColumns(file, isSolution ? CONDITIONS : 0, width, width);
  const table = origin.onNodes({ name: '', location: 'node', components: width, values });
  const named = (name: string, ...columns: number[]): Field => ({ ...withColumns(table, columns), name });
  if (!isSolution) return Array.from({ length: width }, (_, k) => named(`function-${k + 1}`, k));
  const momentum = named('momentum', ...[1, 2, 3].slice(0, file.dimension));
  return [named('density', 0), origin.axes ? inPlane(momentum, origin.axes) : momentum, named('energy', width - 1)];
}
