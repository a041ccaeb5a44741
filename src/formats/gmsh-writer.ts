import { type Elements, type Field, type Mesh, nodeCount } from '../mesh/mesh.js';
import { cellOfSide, groupBy, listOf, topologyOf } from '../mesh/topology.js';
import { straightTypes } from './gmsh-types.js';
import { Output, padToThree, rowText } from './output.js';
import { singleLine } from './text.js';

/** Gmsh has no escape for a double quote. */
const quoted = (name: string): string => `"${singleLine(name).replaceAll('"', "'")}"`;

/** Gmsh knows fields of 1, 3 and 9 components. Pairs are padded, and the others split into scalars. */
function asGmshFields(field: Field): Field[] {
  const { name, components, values } = field;
  if (components === 2) return [{ ...field, components: 3, values: padToThree(values) }];
  if ([1, 3, 9].includes(components)) return [field];
  return Array.from({ length: components }, (_, c) => {
    return { ...field, name: `${name}-${c}`, components: 1, values: values.filter((_, k) => k % components === c) };
  });
}

/** Elements of one shape in one entity. */
interface Block {
  readonly elements: Elements;
  readonly entity: number;
  readonly members: number[];
}

/** The cells in their own order, then the faces of each boundary. */
function blocksOf({ cells, faces, faceBoundary, boundaryNames }: Mesh): Block[] {
  const blocks: Block[] = [];
  const add = (elements: Elements, entity: number, element: number): void => {
    const last = blocks.at(-1);
    const continues = last?.entity === entity && elements.shapes[last.members[0]] === elements.shapes[element];
    if (continues) last.members.push(element);
    else blocks.push({ elements, entity, members: [element] });
  };
  for (let cell = 0; cell < cells.shapes.length; cell++) add(cells, boundaryNames.length + 1, cell);
  const boundaries = groupBy(boundaryNames.length, (emit) => faceBoundary.forEach(emit));
  for (let b = 0; b < boundaryNames.length; b++) for (const face of listOf(boundaries, b)) add(faces, b + 1, face);
  return blocks;
}

/** One entity and one physical group, of the same number, for each boundary and then for the cells. */
function writeGroups(out: Output, { dimension, boundaryNames, coordinates }: Mesh): void {
  let cellName = 'fluid';
  while (boundaryNames.includes(cellName)) cellName += '-cells';
  const names = [...boundaryNames, cellName];
  out.line(`$PhysicalNames\n${names.length}`);
  for (const [k, name] of names.entries()) {
    out.line(`${k < boundaryNames.length ? dimension - 1 : dimension} ${k + 1} ${quoted(name)}`);
  }
  out.line(
    `$EndPhysicalNames\n$Entities\n${dimension === 2 ? `0 ${names.length - 1} 1 0` : `0 0 ${names.length - 1} 1`}`,
  );
  const box = [Math.min, Math.max].flatMap((extreme) =>
    [0, 1, 2].map((axis) => {
      let bound = axis < dimension ? coordinates[axis] : 0;
      for (let k = axis; axis < dimension && k < coordinates.length; k += dimension)
        bound = extreme(bound, coordinates[k]);
      return bound;
    }),
  );
  for (let tag = 1; tag <= names.length; tag++) out.line(`${tag} ${box.join(' ')} 1 ${tag} 0`);
  out.line('$EndEntities');
}

function writeField(out: Output, mesh: Mesh, blocks: readonly Block[], field: Field): void {
  const { name, location, components, values } = field;
  // meshio wants a value for every element, so the boundary faces take those of their cells.
  const cellOfFace = (face: number): number => cellOfSide(Math.max(topologyOf(mesh).faceSide[face], 0));
  const rows =
    location === 'node'
      ? Array.from({ length: nodeCount(mesh) }, (_, node) => node)
      : blocks.flatMap(({ elements, members }) => (elements === mesh.cells ? members : members.map(cellOfFace)));
  const section = location === 'node' ? 'NodeData' : 'ElementData';
  out.line(`$${section}\n1\n${quoted(name)}\n1\n0\n3\n0\n${components}\n${rows.length}`);
  for (let k = 0; k < rows.length; k++) out.line(`${k + 1} ${rowText(values, rows[k], components)}`);
  out.line(`$End${section}`);
}

/** Writes Gmsh 4.1 text. Each boundary is a physical group. */
export function writeGmsh(mesh: Mesh, fields: readonly Field[] = []): Uint8Array {
  const { dimension, cells, faces } = mesh;
  const out = new Output();
  out.line('$MeshFormat\n4.1 0 8\n$EndMeshFormat');
  writeGroups(out, mesh);

  const count = nodeCount(mesh);
  out.line(`$Nodes\n1 ${count} 1 ${count}\n${dimension} ${mesh.boundaryNames.length + 1} 0 ${count}`);
  for (let node = 0; node < count; node++) out.line(`${node + 1}`);
  for (let node = 0; node < count; node++)
    out.line(rowText(mesh.coordinates, node, dimension) + (dimension === 2 ? ' 0' : ''));

  const blocks = blocksOf(mesh);
  const total = cells.shapes.length + faces.shapes.length;
  out.line(`$EndNodes\n$Elements\n${blocks.length} ${total} 1 ${total}`);
  let written = 0;
  for (const { elements, entity, members } of blocks) {
    const { type, order } = straightTypes[elements.shapes[members[0]]];
    out.line(`${elements === cells ? dimension : dimension - 1} ${entity} ${type} ${members.length}`);
    for (const element of members) {
      let text = `${++written}`;
      for (const corner of order) text += ` ${elements.nodes[elements.offsets[element] + corner] + 1}`;
      out.line(text);
    }
  }
  out.line('$EndElements');
  for (const field of fields.flatMap(asGmshFields)) writeField(out, mesh, blocks, field);
  return out.finish();
}
