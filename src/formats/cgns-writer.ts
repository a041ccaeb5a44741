import { type Elements, type Field, nodeCount } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';
import { type Hdf5, type NewNode, writeCgnsTree } from './cgns-tree.js';
import { CgnsType, straightType } from './cgns-types.js';
import { isSurface, type Writing } from './context.js';
import { commonOrder } from './corner-order.js';
import { IntList } from './element-list.js';
import { splitComponents, withRows } from './fields.js';
import { byBoundary, byShape, fitNames } from './groups.js';
import { putCorners } from './sinks.js';

/** The last version whose mixed sections have no offsets. Every later library reads it. */
const VERSION = 3.3;
const CELL_SECTIONS = shapes.map(({ name }) => `${name}-cells`);
const RESERVED = [
  'Zone',
  'ZoneType',
  'ZoneBC',
  'GridCoordinates',
  'GridLocation',
  'NodeSolution',
  'CellSolution',
  ...CELL_SECTIONS,
];

/** A name has 32 ASCII characters at most, and is a step of a path. */
const fitName = (name: string): string =>
  name
    .replace(/[^ -~]|\/|^\.+$/g, '_')
    .trim()
    .slice(0, 32)
    .trim();

const text = (name: string, label: string, data: string): NewNode => ({ name, label, data });
const array = (name: string, data: NewNode['data']): NewNode => ({ name, label: 'DataArray_t', data });

/** Writes one unstructured zone. Each boundary is a section, a condition and a family of one name. */
export function writeCgns(hdf5: Hdf5, { mesh, fields, notify }: Writing): Uint8Array {
  const surface = isSurface(mesh);
  let written = 0;
  const section = (name: string, elements: Elements, members: Int32Array): NewNode => {
    const shape = elements.shapes[members[0]];
    const mixed = members.some((element) => elements.shapes[element] !== shape);
    const list = new IntList();
    const put = (entry: number): void => list.push(entry);
    for (const element of members) {
      if (mixed) put(straightType(elements.shapes[element]));
      putCorners(put, elements, element, commonOrder[elements.shapes[element]]);
    }
    const range = {
      name: 'ElementRange',
      label: 'IndexRange_t',
      data: Int32Array.of(written + 1, written + members.length),
    };
    written += members.length;
    const data = Int32Array.of(mixed ? CgnsType.mixed : straightType(shape), 0);
    return { name, label: 'Elements_t', data, children: [range, array('ElementConnectivity', list.view().slice())] };
  };

  const cells = byShape(mesh.cells);
  const sections = cells.flatMap((members, shape) =>
    members.length > 0 ? section(CELL_SECTIONS[shape], mesh.cells, members) : [],
  );
  const order = new Int32Array(written);
  cells.reduce((at, members) => {
    order.set(members, at);
    return at + members.length;
  }, 0);

  const names = fitNames(mesh.boundaryNames, fitName, notify, RESERVED);
  const conditions: NewNode[] = [];
  byBoundary(mesh).forEach((faces, b) => {
    if (faces.length === 0) return;
    const children = [
      {
        name: 'PointRange',
        label: 'IndexRange_t',
        data: Int32Array.of(written + 1, written + faces.length),
        shape: [2, 1],
      },
      text('GridLocation', 'GridLocation_t', mesh.dimension === 2 ? 'EdgeCenter' : 'FaceCenter'),
      text('FamilyName', 'FamilyName_t', names[b]),
    ];
    sections.push(section(names[b], mesh.faces, faces));
    if (!surface) conditions.push({ ...text(names[b], 'BC_t', 'FamilySpecified'), children });
  });

  const solution = (name: string, location: Field['location']): NewNode[] => {
    const here = fields.filter((field) => field.location === location && field.values.length > 0);
    const scalars = here.flatMap((field) => splitComponents(location === 'cell' ? withRows(field, order) : field));
    const arrays = fitNames(
      scalars.map((field) => field.name),
      fitName,
      notify,
      ['GridLocation'],
    ).map((fitted, k) => array(fitted, scalars[k].values));
    const where = location === 'cell' ? [text('GridLocation', 'GridLocation_t', 'CellCenter')] : [];
    return arrays.length > 0 ? [{ name, label: 'FlowSolution_t', children: [...where, ...arrays] }] : [];
  };
  const coordinates = splitComponents({
    name: 'Coordinate',
    location: 'node',
    components: mesh.dimension,
    values: mesh.coordinates,
  });
  const zone: NewNode = {
    name: 'Zone',
    label: 'Zone_t',
    data: Int32Array.of(nodeCount(mesh), surface ? written : order.length, 0),
    shape: [3, 1],
    children: [
      text('ZoneType', 'ZoneType_t', 'Unstructured'),
      {
        name: 'GridCoordinates',
        label: 'GridCoordinates_t',
        children: coordinates.map(({ name, values }) => array(name, values)),
      },
      ...sections,
      ...(conditions.length > 0 ? [{ name: 'ZoneBC', label: 'ZoneBC_t', children: conditions }] : []),
      ...solution('NodeSolution', 'node'),
      ...solution('CellSolution', 'cell'),
    ],
  };
  const families = conditions.map(({ name }) => ({
    name,
    label: 'Family_t',
    children: [text('FamBC', 'FamilyBC_t', 'UserDefined')],
  }));
  return writeCgnsTree(hdf5, [
    { name: 'CGNSLibraryVersion', label: 'CGNSLibraryVersion_t', data: Float32Array.of(VERSION) },
    {
      name: 'Base',
      label: 'CGNSBase_t',
      data: Int32Array.of(surface ? 2 : mesh.dimension, mesh.dimension),
      children: [zone, ...families],
    },
  ]);
}
