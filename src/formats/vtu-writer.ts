import { zlibSync } from 'fflate';
import type { Writing } from './context.js';
import { bytesOf, joinBytes, Output } from './output.js';
import { putList, sinkFor } from './sinks.js';
import { escapeMarkup } from './text.js';
import { type VtkArray, vtkContent } from './vtk-arrays.js';

const BLOCK = 1 << 20;

const header = (...sizes: number[]): Uint8Array => bytesOf(BigUint64Array.from(sizes, BigInt));

function typeName(values: VtkArray['values']): string {
  return values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
}

function compressed(bytes: Uint8Array): Uint8Array[] {
  const blocks = Array.from({ length: Math.ceil(bytes.length / BLOCK) }, (_, k) =>
    zlibSync(bytes.subarray(k * BLOCK, (k + 1) * BLOCK), { level: 3 }),
  );
  return [header(blocks.length, BLOCK, bytes.length % BLOCK, ...blocks.map((block) => block.length)), ...blocks];
}

export const writeVtu = (writing: Writing): Uint8Array => joinBytes(vtuPieces(writing));

/** A VTK unstructured grid. Unless it is text, the arrays are appended raw. */
export function vtuPieces(writing: Pick<Writing, 'mesh' | 'fields' | 'encoding' | 'notify'>): Uint8Array[] {
  const { encoding } = writing;
  const { points, cells, streams, boundaries, node, cell } = vtkContent(writing);
  const out = new Output();
  const appended: Uint8Array[] = [];
  let offset = 0;
  const declare = ({ name, components, values }: VtkArray, counted: boolean): void => {
    out.text(`<DataArray type="${typeName(values)}" Name="${escapeMarkup(name)}"`);
    if (components > 1) out.text(` NumberOfComponents="${components}"`);
    if (counted) out.text(` NumberOfTuples="${values.length / components}"`);
    if (encoding === 'text') {
      out.line(' format="ascii">');
      putList(sinkFor(out), 'real', values, components > 1 ? components : 8);
      out.line('</DataArray>');
      return;
    }
    out.line(` format="appended" offset="${offset}"/>`);
    for (const piece of encoding === 'compressed'
      ? compressed(bytesOf(values))
      : [header(values.byteLength), bytesOf(values)]) {
      appended.push(piece);
      offset += piece.length;
    }
  };
  const group = (tag: string, arrays: readonly VtkArray[]): void => {
    out.line(`<${tag}>`);
    for (const array of arrays) declare(array, tag === 'FieldData');
    out.line(`</${tag}>`);
  };

  const compressor = encoding === 'compressed' ? ' compressor="vtkZLibDataCompressor"' : '';
  out.line('<?xml version="1.0"?>');
  out.line(
    `<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64"${compressor}>`,
  );
  out.line('<UnstructuredGrid>');
  group('FieldData', boundaries);
  out.line(`<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${cells.shapes.length}">`);
  group('Points', [{ name: 'Points', components: 3, values: points }]);
  const lists = {
    connectivity: cells.nodes,
    offsets: cells.offsets.subarray(1),
    types: cells.shapes,
    ...(streams && { faces: streams.items, faceoffsets: streams.offsets.subarray(1) }),
  };
  group(
    'Cells',
    Object.entries(lists).map(([name, values]) => ({ name, components: 1, values })),
  );
  group('PointData', node);
  group('CellData', cell);
  out.line('</Piece>\n</UnstructuredGrid>');
  if (encoding !== 'text') {
    out.text('<AppendedData encoding="raw">\n_');
    for (const piece of appended) out.raw(piece);
    out.line('\n</AppendedData>');
  }
  out.line('</VTKFile>');
  return out.finishInPieces();
}
