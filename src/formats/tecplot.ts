import { identity, pickRows } from '../linear/lists.js';
import { cornersOf, type Elements, type Field, nodeCount } from '../mesh/mesh.js';
import { Shape, shapes } from '../mesh/shapes.js';
import { isSurface, type Writing } from './context.js';
import { splitComponents } from './fields.js';
import { byBoundary, cellsBehind, fitNames } from './groups.js';
import { Output } from './output.js';
import { putList, sinkFor } from './sinks.js';
import { singleLine } from './text.js';

/** A zone has one shape, so in a mixed one the others repeat corners of a quadrilateral or a brick. */
const REPEATED: Record<number, readonly number[]> = {
  [Shape.triangle]: [0, 1, 2, 2],
  [Shape.tetrahedron]: [0, 1, 2, 2, 3, 3, 3, 3],
  [Shape.pyramid]: [0, 1, 2, 3, 4, 4, 4, 4],
  [Shape.prism]: [0, 2, 1, 1, 3, 5, 4, 4],
};
const SIMPLEX_ZONES = ['', 'FELINESEG', 'FETRIANGLE', 'FETETRAHEDRON'];
const MIXED_ZONES = ['', '', 'FEQUADRILATERAL', 'FEBRICK'];

const fitName = (name: string): string => singleLine(name).replace(/["\\]/g, "'").slice(0, 120);

/** Writes Tecplot's text form: a zone of the cells, and one for each boundary. */
export function writeTecplot({ mesh, fields, notify }: Writing): Uint8Array {
  const position: Field = { name: '', location: 'node', components: mesh.dimension, values: mesh.coordinates };
  const [atNodes, atCells] = ['node', 'cell'].map((where) =>
    [position, ...fields]
      .filter(({ location, values }) => location === where && values.length > 0)
      .flatMap(splitComponents),
  );
  const variables = [...atNodes, ...atCells];
  const out = new Output();
  const sink = sinkFor(out);
  out.line(
    `VARIABLES = ${fitNames(
      variables.map(({ name }) => name),
      fitName,
      notify,
    )
      .map((name) => `"${name}"`)
      .join(', ')}`,
  );
  if (variables.some(({ values }) => !values.every(Number.isFinite)))
    notify('some values are not finite, and Tecplot will refuse them');

  const local = new Int32Array(nodeCount(mesh));
  const writeZone = (
    name: string,
    elements: Elements,
    members: Int32Array,
    nodes: Int32Array,
    cells: Int32Array,
  ): void => {
    for (let k = 0; k < nodes.length; k++) local[nodes[k]] = k + 1;
    const { dimension } = shapes[elements.shapes[members[0]]];
    const simplices = members.every((element) => shapes[elements.shapes[element]].corners === dimension + 1);
    const type = (simplices ? SIMPLEX_ZONES : MIXED_ZONES)[dimension];
    out.line(
      `ZONE T = "${name}", NODES = ${nodes.length}, ELEMENTS = ${members.length},\nDATAPACKING = BLOCK, ZONETYPE = ${type}`,
    );
    if (atCells.length > 0) {
      const range = atCells.length > 1 ? `${atNodes.length + 1}-${variables.length}` : variables.length;
      out.line(`VARLOCATION = ([${range}] = CELLCENTERED)`);
    }
    for (const { location, values } of variables)
      putList(sink, 'real', pickRows(values, 1, location === 'node' ? nodes : cells));
    for (const element of members) {
      const corners = cornersOf(elements, element);
      const order = simplices ? undefined : REPEATED[elements.shapes[element]];
      for (let k = 0; k < (order ?? corners).length; k++) sink.int(local[corners[order?.[k] ?? k]]);
      sink.end();
    }
  };

  const cells = identity(mesh.cells.shapes.length);
  if (!isSurface(mesh)) writeZone('fluid', mesh.cells, cells, identity(nodeCount(mesh)), cells);
  const names = fitNames(mesh.boundaryNames, fitName, notify);
  byBoundary(mesh).forEach((faces, b) => {
    const nodes = Int32Array.from(new Set([...faces].flatMap((face) => [...cornersOf(mesh.faces, face)])));
    if (faces.length > 0)
      writeZone(names[b], mesh.faces, faces, nodes, atCells.length > 0 ? cellsBehind(mesh, faces) : faces);
  });
  return out.finish();
}
