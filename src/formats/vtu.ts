import { type Field, type Mesh, nodeCount } from '../mesh/mesh.js';
import { Output, padToThree } from './output.js';
import { escapeMarkup, singleLine } from './text.js';

type Data = Float64Array | Int32Array | Uint8Array;

function typeName(data: Data): string {
  return data instanceof Float64Array ? 'Float64' : data instanceof Int32Array ? 'Int32' : 'UInt8';
}

/** Writes the cells and fields as a VTK unstructured grid, with the arrays appended as they lie in memory. */
export function writeVtu(mesh: Mesh, fields: readonly Field[] = []): Uint8Array {
  const out = new Output();
  const appended: Data[] = [];
  let offset = 0;
  const declare = (name: string, data: Data, components = 1): void => {
    const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
    const label = escapeMarkup(singleLine(name));
    out.line(`<DataArray type="${typeName(data)}" Name="${label}"${width} format="appended" offset="${offset}"/>`);
    appended.push(data);
    offset += BigUint64Array.BYTES_PER_ELEMENT + data.byteLength;
  };
  const declareReals = (name: string, values: Float64Array, components: number): void => {
    if (components === 2) declare(name, padToThree(values), 3);
    else declare(name, values, components);
  };

  out.line('<?xml version="1.0"?>');
  out.line('<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">');
  out.line('<UnstructuredGrid>');
  out.line(`<Piece NumberOfPoints="${nodeCount(mesh)}" NumberOfCells="${mesh.cells.shapes.length}">\n<Points>`);
  declareReals('Points', mesh.coordinates, mesh.dimension);
  out.line('</Points>\n<Cells>');
  declare('connectivity', mesh.cells.nodes);
  declare('offsets', mesh.cells.offsets.subarray(1));
  declare('types', mesh.cells.shapes);
  out.line('</Cells>');
  for (const [location, tag] of Object.entries({ node: 'PointData', cell: 'CellData' })) {
    out.line(`<${tag}>`);
    for (const field of fields)
      if (field.location === location) declareReals(field.name, field.values, field.components);
    out.line(`</${tag}>`);
  }
  out.line('</Piece>\n</UnstructuredGrid>\n<AppendedData encoding="raw">');
  out.raw(new TextEncoder().encode('_'));
  for (const data of appended) {
    out.raw(BigUint64Array.of(BigInt(data.byteLength)));
    out.raw(data);
  }
  out.line('\n</AppendedData>\n</VTKFile>');
  return out.finish();
}
