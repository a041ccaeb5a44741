import { type Elements, type Field, type Mesh, nodeCount } from '../mesh/mesh.js';
import { cellOfSide, topologyOf } from '../mesh/topology.js';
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

/** Writes Gmsh 2.2 text, the version that most other programs read. Each boundary is a physical group. */
export function writeGmsh(mesh: Mesh, fields: readonly Field[] = []): Uint8Array {
  const { dimension, boundaryNames, cells, faces } = mesh;
  const out = new Output();
  const cellGroup = boundaryNames.length + 1;
  let cellName = 'fluid';
  while (boundaryNames.includes(cellName)) cellName += '-cells';
  out.line(`$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n${cellGroup}`);
  for (const [index, name] of boundaryNames.entries()) out.line(`${dimension - 1} ${index + 1} ${quoted(name)}`);
  out.line(`${dimension} ${cellGroup} "${cellName}"\n$EndPhysicalNames\n$Nodes\n${nodeCount(mesh)}`);
  for (let node = 0; node < nodeCount(mesh); node++) {
    out.line(`${node + 1} ${rowText(mesh.coordinates, node, dimension)}${dimension === 2 ? ' 0' : ''}`);
  }

  out.line(`$EndNodes\n$Elements\n${cells.shapes.length + faces.shapes.length}`);
  let written = 0;
  const writeElement = ({ shapes, offsets, nodes }: Elements, element: number, group: number): void => {
    const { type, order } = straightTypes[shapes[element]];
    let text = `${++written} ${type} 2 ${group} ${group}`;
    for (const corner of order) text += ` ${nodes[offsets[element] + corner] + 1}`;
    out.line(text);
  };
  for (let cell = 0; cell < cells.shapes.length; cell++) writeElement(cells, cell, cellGroup);
  for (let face = 0; face < faces.shapes.length; face++) writeElement(faces, face, mesh.faceBoundary[face] + 1);
  out.line('$EndElements');

  for (const { name, location, components, values } of fields.flatMap(asGmshFields)) {
    const section = location === 'node' ? 'NodeData' : 'ElementData';
    const count = values.length / components;
    // meshio wants a value for every element, so the boundary faces take those of their cells.
    const owners = location === 'node' ? [] : topologyOf(mesh).faceSide.map((side) => cellOfSide(Math.max(side, 0)));
    out.line(`$${section}\n1\n${quoted(name)}\n1\n0\n3\n0\n${components}\n${count + owners.length}`);
    for (let row = 0; row < count + owners.length; row++) {
      out.line(`${row + 1} ${rowText(values, row < count ? row : owners[row - count], components)}`);
    }
    out.line(`$End${section}`);
  }
  return out.finish();
}
