import type { Writing } from './context.js';
import { Output } from './output.js';
import { putList, sinkFor } from './sinks.js';
import { type VtkArray, vtkContent } from './vtk-arrays.js';

/** Blanks, quotes, per cent signs and bytes beyond ASCII are written as in a URL. */
const encodeName = (name: string): string =>
  Array.from(new TextEncoder().encode(name), (byte) =>
    byte <= 32 || byte > 126 || byte === 34 || byte === 37
      ? `%${byte.toString(16).toUpperCase()}`
      : String.fromCharCode(byte),
  ).join('');

/** Writes version 4.2, which old and new programs both read. */
export function writeVtk(writing: Writing): Uint8Array {
  const { points, cells, streams, boundaries, node, cell } = vtkContent(writing);
  const binary = writing.encoding === 'binary';
  const out = new Output();
  const sink = sinkFor(out, binary ? { littleEndian: false } : undefined);
  const list = (heading: string, kind: 'int' | 'real', values: ArrayLike<number>, perLine: number): void => {
    out.line(heading);
    putList(sink, kind, values, perLine);
    if (binary) out.line('');
  };
  const field = (heading: string, arrays: readonly VtkArray[]): void => {
    if (arrays.length > 0) out.line(`${heading}FIELD FieldData ${arrays.length}`);
    for (const { name, components, values } of arrays) {
      const real = values instanceof Float64Array;
      list(
        `${encodeName(name)} ${components} ${values.length / components} ${real ? 'double' : 'int'}`,
        real ? 'real' : 'int',
        values,
        components,
      );
    }
  };
  const count = cells.shapes.length;
  out.line(`# vtk DataFile Version 4.2\nshockmesh\n${binary ? 'BINARY' : 'ASCII'}\nDATASET UNSTRUCTURED_GRID`);
  list(`POINTS ${points.length / 3} double`, 'real', points, 3);
  const { offsets, items } = streams ?? { offsets: cells.offsets, items: cells.nodes };
  out.line(`CELLS ${count} ${count + items.length}`);
  for (let k = 0; k < count; k++) {
    sink.int(offsets[k + 1] - offsets[k]);
    for (let at = offsets[k]; at < offsets[k + 1]; at++) sink.int(items[at]);
    sink.end();
  }
  list(`\nCELL_TYPES ${count}`, 'int', cells.shapes, 1);
  // Gmsh wants the points first.
  field('', boundaries);
  field(`POINT_DATA ${points.length / 3}\n`, node);
  field(`CELL_DATA ${count}\n`, cell);
  return out.finish();
}
