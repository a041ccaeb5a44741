/** What structured and unstructured CGNS zones share. */
import { inputError } from '../errors.js';
import type { Field } from '../mesh/mesh.js';
import type { CgnsNode } from './cgns-tree.js';
import type { Reading } from './context.js';
import { interleave, joinArrays, joinComponents } from './fields.js';
import { checkLimit } from './limits.js';
import { EXPORT_AGAIN } from './scanner.js';
import { excerpt } from './text.js';

export function refuse(place: string, node: CgnsNode, cause: string, remedy = EXPORT_AGAIN): never {
  throw inputError('invalid-file', `${place}, ${excerpt(node.name)}`, cause, remedy);
}

export const textOf = (node: CgnsNode, child: string): string | undefined => node.all(child)[0]?.text();
export const locationOf = (node: CgnsNode): string => textOf(node, 'GridLocation_t') ?? 'Vertex';

export function readCoordinates(zone: CgnsNode, points: number, place: string): Float64Array {
  const [grid] = zone.all('GridCoordinates');
  const [x, y, z] = ['X', 'Y', 'Z'].map((axis) => grid?.all(`Coordinate${axis}`)[0]?.numbers());
  if (!x || !y)
    refuse(place, zone, 'the zone has no CoordinateX and CoordinateY', 'Export it with Cartesian coordinates');
  if ([x, y, z ?? x].some(({ length }) => length !== points)) {
    refuse(
      place,
      zone,
      `the coordinates are not those of ${points} points`,
      'Export the grid again, without rind points',
    );
  }
  return interleave([x, y, z ?? new Float64Array(points)]);
}

export function readSolutions(zone: CgnsNode, points: number, cells: number, { notify, place }: Reading): Field[] {
  const scalars = new Map<string, Field>();
  for (const solution of zone.all('FlowSolution_t')) {
    const where = locationOf(solution);
    const location = where === 'Vertex' ? 'node' : 'cell';
    const rows = where === 'Vertex' ? points : where === 'CellCenter' ? cells : -1;
    for (const { name, numbers } of solution.all('DataArray_t')) {
      const values = joinArrays([numbers()]);
      if (scalars.has(`${location} ${name}`)) notify(`${excerpt(name)} is in several solutions; the last was read`);
      if (values.length === rows) scalars.set(`${location} ${name}`, { name, location, components: 1, values });
      else notify(`${excerpt(name)} has not one value for each node or cell, and was left out`);
      checkLimit(scalars.size, 'fields', place);
    }
  }
  return joinComponents([...scalars.values()]);
}

export interface Condition {
  /** The name of its family if it has one, since meshers split one surface into many conditions. */
  readonly name: string;
  readonly node: CgnsNode;
  readonly location: string;
  /** The first and last indices, or else a list of them. */
  readonly range?: Int32Array | Float64Array;
  readonly list?: Int32Array | Float64Array;
}

export function readConditions(zone: CgnsNode): Condition[] {
  return zone
    .all('ZoneBC_t')
    .flatMap((group) => group.all('BC_t'))
    .map((node) => {
      const family = textOf(node, 'FamilyName_t');
      const [range, list] = ['IndexRange_t', 'IndexArray_t'].map((label) =>
        node.all(label).find(({ name }) => /^(Point|Element)/.test(name)),
      );
      const location = (range ?? list)?.name.startsWith('Element') ? 'FaceCenter' : locationOf(node);
      return {
        name: family && family !== 'Unspecified' ? family : node.name,
        node,
        location,
        range: range?.numbers(),
        list: list?.numbers(),
      };
    });
}
