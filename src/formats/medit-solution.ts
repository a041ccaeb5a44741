import { inputError } from '../errors.js';
import { identity, placesIn } from '../linear/lists.js';
import { type Field, type Mesh, makeElements, nodeCount } from '../mesh/mesh.js';
import { Shape, shapes } from '../mesh/shapes.js';
import { origins } from './assemble.js';
import type { Reading, Writing } from './context.js';
import { inPlane, pickColumns, splitComponents, withColumns, withRows } from './fields.js';
import { byShape, fitNames } from './groups.js';
import { codeOf, type Keyword, MeditReader, type MeditSection, STRING_BYTES, writeMeditFile } from './medit-file.js';
import { clipBytes, singleLine } from './text.js';

const CELL_KEYWORDS = new Map<Keyword, number>([
  ['SolAtTriangles', Shape.triangle],
  ['SolAtQuadrilaterals', Shape.quadrilateral],
  ['SolAtTetrahedra', Shape.tetrahedron],
  ['SolAtHexahedra', Shape.hexahedron],
  ['SolAtPrisms', Shape.prism],
  ['SolAtPyramids', Shape.pyramid],
]);

/** The components of a scalar, a vector, a symmetric tensor and a full one: Medit's types 1 to 4. */
const widthsIn = (dimension: number): number[] => (dimension === 2 ? [1, 2, 3, 4] : [1, 3, 6, 9]);

/** Medit lists a 3D tensor as m11 m12 m22 m13 m23 m33. One swap leads to our order, and back. */
const swapTensor = (field: Field): Field => (field.components === 6 ? withColumns(field, [0, 1, 3, 2, 4, 5]) : field);

/** The part of a 3D vector or tensor that lies in the plane of a flat mesh. */
function flattened(field: Field, axes: readonly number[]): Field {
  const entry = (row: number, column: number): number => [0, 2, 3][row] + column;
  const [x, y] = axes;
  return field.components === 6 ? withColumns(field, [entry(x, x), entry(x, y), entry(y, y)]) : inPlane(field, axes);
}

function readTable(file: MeditReader, location: Field['location']): Field[] {
  const { scanner, values } = file;
  const rows = file.count(2, 'rows');
  const widths = Array.from({ length: scanner.checkCount(values.int(), 2, 'fields', 'fields') }, () => {
    const type = values.int();
    return widthsIn(file.dimension)[type - 1] ?? scanner.fail(`field type ${type} is not known`);
  });
  const width = widths.reduce((sum, components) => sum + components, 0);
  const table = new Float64Array(width * scanner.checkCount(rows, 2 * width - 1, 'rows'));
  for (let k = 0; k < table.length; k++) table[k] = values.value();
  let column = 0;
  return widths.map((components) => {
    const columns = Array.from({ length: components }, () => column++);
    return swapTensor({ name: '', location, components, values: pickColumns(table, width, columns) });
  });
}

const rowsOf = ({ values, components }: Field): number => values.length / components;

/** Bare nodes for a solution to stand on, so that it can be converted without its mesh. */
export function standInMesh(reading: Reading): Mesh {
  const file = new MeditReader(reading);
  let nodes = 0;
  file.read((keyword) => {
    if (CELL_KEYWORDS.has(keyword)) {
      file.scanner.fail('values in cells cannot be converted alone', 'Name the mesh, and give this file as its fields');
    }
    if (keyword !== 'SolAtVertices') return undefined;
    return () => {
      nodes = readTable(file, 'node').map(rowsOf)[0] ?? 0;
    };
  });
  const dimension = file.dimension === 2 ? 2 : 3;
  const [cells, faces] = [makeElements([], []), makeElements([], [])];
  const coordinates = new Float64Array(dimension * nodes);
  return { dimension, coordinates, cells, faces, faceBoundary: new Int32Array(0), boundaryNames: [] };
}

/** Reads the fields of a `.sol` or `.solb` file onto the mesh that it was made for. */
export function readMeditSolution(reading: Reading, mesh: Mesh): Field[] {
  const file = new MeditReader(reading);
  const tables = new Map<Keyword, Field[]>();
  const names = new Map<string, string>();
  const readNames = (): void => {
    for (let left = file.scanner.checkCount(file.values.size(), 4, 'names', 'tags or groups'); left > 0; left--) {
      names.set(`${file.values.size()} ${file.values.size()}`, singleLine(file.string()));
    }
  };
  file.read((keyword) => {
    if (keyword === 'ReferenceStrings') return readNames;
    if (keyword !== 'SolAtVertices' && !CELL_KEYWORDS.has(keyword)) return undefined;
    return () => tables.set(keyword, readTable(file, keyword === 'SolAtVertices' ? 'node' : 'cell'));
  });
  const refuse = (cause: string): never => {
    throw inputError('invalid-file', reading.place, cause, 'Give the solution that was made for this mesh');
  };
  if (file.dimension === 2 && mesh.dimension === 3) refuse('the solution is 2D, but the mesh is 3D');
  let unnamed = 0;
  const nameOf = (keyword: Keyword, k: number): string =>
    names.get(`${codeOf(keyword)} ${k + 1}`) || `field-${++unnamed}`;

  const origin = origins.get(mesh);
  const fields = (tables.get('SolAtVertices') ?? []).map((field, k): Field => {
    const named = { ...field, name: nameOf('SolAtVertices', k) };
    if (rowsOf(field) === origin?.nodeOf.length) return origin.onNodes(named);
    if (rowsOf(field) === nodeCount(mesh)) return named;
    return refuse(`it has values at ${rowsOf(field)} nodes, but the mesh has ${nodeCount(mesh)}`);
  });

  const members = byShape(mesh.cells);
  const present = [...CELL_KEYWORDS].filter(([, shape]) => members[shape].length > 0);
  const [keyword] = present.find(([candidate]) => tables.has(candidate)) ?? ['End'];
  for (const [k, first] of (tables.get(keyword) ?? []).entries()) {
    const order = new Int32Array(mesh.cells.shapes.length);
    const values = new Float64Array(order.length * first.components);
    let row = 0;
    for (const [candidate, shape] of present) {
      const part = tables.get(candidate)?.[k];
      const count = members[shape].length;
      if (part?.components !== first.components || rowsOf(part) !== count) {
        return refuse(`${candidate} does not match the mesh's ${count} ${shapes[shape].name} cells`);
      }
      order.set(members[shape], row);
      values.set(part.values, row * first.components);
      row += count;
    }
    fields.push(withRows({ ...first, name: nameOf(keyword, k), values }, placesIn(order)));
  }
  if (fields.length === 0) refuse("it has no values at the mesh's nodes or cells");
  return file.dimension > mesh.dimension ? fields.map((field) => flattened(field, origin?.axes ?? [0, 1, 2])) : fields;
}

export function writeMeditSolution({ mesh, fields, encoding, notify }: Writing): Uint8Array {
  const widths = widthsIn(mesh.dimension);
  const parts = fields.flatMap((field) =>
    widths.includes(field.components) ? swapTensor(field) : splitComponents(field),
  );
  const labels: { keyword: Keyword; number: number; name: string }[] = [];
  const table = (keyword: Keyword, location: Field['location'], rows: Int32Array): MeditSection[] => {
    const columns = parts.filter((field) => field.location === location);
    if (columns.length === 0 || rows.length === 0) return [];
    const fit = (name: string): string => clipBytes(singleLine(name), STRING_BYTES - 1).trim();
    const names = fitNames(
      columns.map(({ name }) => name),
      fit,
      notify,
    );
    labels.push(...names.map((name, k) => ({ keyword, number: k + 1, name })));
    const write: MeditSection['write'] = (sink) => {
      sink.int(columns.length);
      for (const { components } of columns) sink.int(widths.indexOf(components) + 1);
      sink.end();
      for (const row of rows) {
        for (const { components, values } of columns)
          for (let c = 0; c < components; c++) sink.real(values[row * components + c]);
        sink.end();
      }
    };
    return [{ keyword, count: rows.length, write }];
  };
  const members = byShape(mesh.cells);
  const tables = [
    ...table('SolAtVertices', 'node', identity(nodeCount(mesh))),
    ...[...CELL_KEYWORDS].flatMap(([keyword, shape]) => table(keyword, 'cell', members[shape])),
  ];
  const writeNames: MeditSection['write'] = (_, out) => {
    for (const { keyword, number, name } of labels) {
      if (encoding === 'text') out.line(`${codeOf(keyword)} ${number} ${name}`);
      else {
        const text = new Uint8Array(STRING_BYTES);
        new TextEncoder().encodeInto(name, text);
        out.raw(Int32Array.of(codeOf(keyword), number));
        out.raw(text);
      }
    }
  };
  const sections: MeditSection[] = [
    ...tables,
    { keyword: 'ReferenceStrings', count: labels.length, write: writeNames },
  ];
  return writeMeditFile(mesh.dimension, sections, encoding === 'binary');
}
