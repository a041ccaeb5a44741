import { inputError } from '../errors.js';
import type { Field, Mesh } from '../mesh/mesh.js';
import type { Writing } from './context.js';
import { quoteNames, splitComponents } from './fields.js';
import { findBlocks } from './find-blocks.js';
import { frameRecords } from './fortran-records.js';
import { joinBytes } from './output.js';
import { CONDITIONS } from './plot3d.js';
import { encodeNumbers, putList } from './sinks.js';

/** Only these extensions are written with two sizes and coordinates. Others give a 2D mesh one plane at z = 0. */
const PLANAR = /^\.(p2d|xy$)/;

function dimensionOf({ mesh, extension, place }: Writing): number {
  if (!PLANAR.test(extension)) return 3;
  if (mesh.dimension === 2) return 2;
  throw inputError('invalid-mesh', place, `a ${extension} file cannot hold a 3D mesh`, 'Use the extension .xyz');
}

/** A number for each node: a component of some rows, or zero if they have no such component. */
const column =
  (values: Float64Array, width: number, component: number) =>
  (node: number): number =>
    component < width ? values[node * width + component] : 0;

/** Writes the multi-block form, in double precision. */
function writeBlocks(
  writing: Writing,
  columns: ((node: number) => number)[],
  extra: number[] = [],
  lead: number[] = [],
): Uint8Array {
  const { mesh, place, encoding, bigEndian } = writing;
  const dimension = dimensionOf(writing);
  const blocks = findBlocks(mesh, place);
  const layout = encoding === 'text' ? undefined : { littleEndian: !bigEndian };
  const sizes = blocks.flatMap(({ size }) => [...size.slice(0, dimension), ...extra]);
  const records = [
    encodeNumbers(layout, (sink) => putList(sink, 'int', [blocks.length])),
    encodeNumbers(layout, (sink) => putList(sink, 'int', sizes, dimension + extra.length)),
    ...blocks.flatMap(({ nodes }) => [
      encodeNumbers(layout, (sink) => putList(sink, 'real', lead)),
      encodeNumbers(layout, (sink) => {
        for (const valueAt of columns) putList(sink, 'real', Float64Array.from(nodes, valueAt));
      }),
    ]),
  ].filter((record) => record.length > 0);
  return encoding === 'fortran' ? frameRecords(records, !bigEndian) : joinBytes(records);
}

export function writePlot3d(writing: Writing): Uint8Array {
  const { coordinates, dimension } = writing.mesh;
  return writeBlocks(
    writing,
    [0, 1, 2].slice(0, dimensionOf(writing)).map((d) => column(coordinates, dimension, d)),
  );
}

function conserved(fields: readonly Field[]): Field[] {
  return ['density', 'momentum', 'energy'].flatMap(
    (wanted) => fields.find(({ name, location }) => name.toLowerCase() === wanted && location === 'node') ?? [],
  );
}

/** Whether these fields are just those of a `.q` file. */
export function isPlot3dSolution(fields: readonly Field[], { dimension }: Mesh): boolean {
  return fields.length === 3 && `${conserved(fields).map(({ components }) => components)}` === `1,${dimension},1`;
}

export function writePlot3dSolution(writing: Writing): Uint8Array {
  const { fields, mesh, place, notify } = writing;
  const kept = conserved(fields);
  if (!isPlot3dSolution(kept, mesh)) {
    throw inputError(
      'invalid-mesh',
      place,
      'a .q file needs density, momentum and energy at the nodes',
      'Write a .f file',
    );
  }
  if (fields.length > kept.length)
    notify(`a .q file has no place for ${quoteNames(fields.filter((f) => !kept.includes(f)))}`);
  notify('the Mach number, angle, Reynolds number and time of the .q file are not known, and are written as 0');
  const columns = kept.flatMap(({ values, components }) =>
    Array.from({ length: components > 1 ? dimensionOf(writing) : 1 }, (_, c) => column(values, components, c)),
  );
  return writeBlocks(writing, columns, [], new Array<number>(CONDITIONS).fill(0));
}

/** Beside a grid, it gives no file if no field is at the nodes. */
export function writePlot3dFunctions(writing: Writing): Uint8Array {
  const { fields, notify } = writing;
  const lost = fields.filter(({ location }) => location === 'cell');
  if (lost.length > 0) notify(`PLOT3D holds values only at nodes, so ${quoteNames(lost)} were left out`);
  const scalars = fields.filter(({ location }) => location === 'node').flatMap(splitComponents);
  if (scalars.length === 0 && /^\.f(un)?$/.test(writing.extension)) {
    throw inputError(
      'invalid-mesh',
      writing.place,
      'no field is at the nodes',
      'Choose a format that holds cell fields',
    );
  }
  if (scalars.length === 0) return new Uint8Array(0);
  notify(`a function file holds no names; its functions are ${scalars.map(({ name }) => `"${name}"`).join(', ')}`);
  return writeBlocks(
    writing,
    scalars.map(({ values }) => column(values, 1, 0)),
    [scalars.length],
  );
}
