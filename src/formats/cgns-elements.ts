import type { Field } from '../mesh/mesh.js';
import { sideShape } from '../mesh/shapes.js';
import type { FileMesh } from './assemble.js';
import type { CgnsNode } from './cgns-tree.js';
import { CgnsType, cgnsTypes } from './cgns-types.js';
import { type Condition, readConditions, readCoordinates, readSolutions, refuse } from './cgns-zone.js';
import type { Reading } from './context.js';
import { commonOrder } from './corner-order.js';
import { FileElements, IntList } from './element-list.js';
import { NodeSets } from './exposed.js';
import { joinArrays, joinPieceFields, quoteNames, withRows } from './fields.js';
import { NameList } from './groups.js';
import { checkLimit } from './limits.js';
import { CellSplitter } from './polyhedra.js';
import { joinPieces } from './weld.js';

type Numbers = Int32Array | Float64Array;

interface Section {
  readonly node: CgnsNode;
  readonly type: number;
  /** The number of its first element. */
  readonly first: number;
  readonly list: Numbers;
  /** Where each element's entries begin and end in the list. */
  start(element: number): number;
  end(element: number): number;
  /** For each element, the name that a condition gives it, or -1. */
  readonly named: Int32Array;
}

function readSection(node: CgnsNode, place: string): Section {
  const [type] = node.numbers();
  const [first, last] = node.all('ElementRange')[0]?.numbers() ?? [];
  const list = node.all('ElementConnectivity')[0]?.numbers() ?? new Int32Array(0);
  const count = last - first + 1;
  const wrong = (): never => refuse(place, node, `the connectivity does not hold elements ${first} to ${last}`);
  if (!(Number.isInteger(count) && count >= 0 && count <= list.length)) wrong();
  const common = { node, type, first, list, named: new Int32Array(count).fill(-1) };
  const nodesOf = (code: number): number =>
    cgnsTypes.get(code)?.nodes ?? refuse(place, node, `element type ${code} is not read`);
  const polygonal = type === CgnsType.polygon || type === CgnsType.polyhedron;
  if (!polygonal && type !== CgnsType.mixed) {
    const width = nodesOf(type);
    return count * width === list.length
      ? { ...common, start: (e) => e * width, end: (e) => (e + 1) * width }
      : wrong();
  }
  // A mixed element begins with its type and, before version 4, a polygon or polyhedron with its length.
  const given = polygonal ? node.all('ElementStartOffset')[0]?.numbers() : undefined;
  const offsets = given ?? new Float64Array(count + 1);
  for (let e = 0; e < count; e++) {
    if (!given) offsets[e + 1] = offsets[e] + 1 + (polygonal ? list[offsets[e]] : nodesOf(list[offsets[e]]));
    if (!(offsets[e] >= 0 && offsets[e + 1] > offsets[e] && offsets[e + 1] <= list.length)) wrong();
  }
  return { ...common, start: (e) => offsets[e] + Number(!given), end: (e) => offsets[e + 1] };
}

/** Gathers the unstructured zones of a base. An element's tag is its row in `nameOfRow`. */
class ZoneGatherer {
  readonly elements = new FileElements();
  readonly names = new NameList();
  /** The name from a condition or, as its complement, from the section. */
  readonly nameOfRow = new IntList();
  private readonly nodeSets = new NodeSets();
  readonly conditions = new Set<number>();
  readonly splitter: CellSplitter;
  private readonly place: string;

  constructor(xyz: Float64Array, reading: Reading) {
    this.splitter = new CellSplitter(this.elements, xyz, reading);
    this.place = reading.place;
  }

  /** `nodes` has the mesh's node for each of the zone's. */
  addZone(zone: CgnsNode, nodes: Int32Array): void {
    const { place, splitter, nameOfRow } = this;
    checkLimit(zone.all('Elements_t').length, 'boundaries', place);
    const sections = zone
      .all('Elements_t')
      .map((node) => readSection(node, place))
      .sort((a, b) => a.first - b.first);
    const sectionOf = (number: number): Section | undefined =>
      sections.find(({ first, named }) => number >= first && number < first + named.length);
    const nodeOf = (number: number): number =>
      nodes[number - 1] ?? refuse(place, zone, `node ${number} is used, but the nodes run from 1 to ${nodes.length}`);
    for (const condition of readConditions(zone)) this.applyCondition(condition, sections, sectionOf, nodeOf);

    const polygonOf = ({ list, start, end }: Section, e: number): number[] => {
      checkLimit(end(e) - start(e), 'corners of one polygon', place);
      return Array.from(list.subarray(start(e), end(e)), nodeOf);
    };
    const faceOf = (signed: number): number[] => {
      const section = sectionOf(Math.abs(signed));
      return section?.type === CgnsType.polygon
        ? polygonOf(section, Math.abs(signed) - section.first)
        : refuse(place, zone, `face ${signed} is missing`);
    };
    const polyhedral = sections.some(({ type }) => type === CgnsType.polyhedron);
    const corners = new Int32Array(8);
    for (const section of sections) {
      const { type, list, start, end, named, node } = section;
      if (type === CgnsType.polygon && !polyhedral && node.all('ParentElements').length > 0) {
        refuse(
          place,
          node,
          'the polyhedra are given only as the parents of faces',
          'Export the mesh with an NFACE_n section',
        );
      }
      const own = ~this.names.numberOf(node.name);
      for (let e = 0; e < named.length; e++) {
        const row = nameOfRow.length;
        nameOfRow.push(named[e] < 0 ? own : named[e]);
        if (type === CgnsType.polyhedron) {
          checkLimit(end(e) - start(e), 'faces of one polyhedron', place);
          splitter.addPolyhedron(Array.from(list.subarray(start(e), end(e)), faceOf), row);
        } else if (type === CgnsType.polygon) {
          if (!polyhedral || named[e] >= 0) splitter.addPolygon(polygonOf(section, e), row);
        } else {
          const at = start(e);
          const shape = cgnsTypes.get(type === CgnsType.mixed ? list[at - 1] : type)?.shape;
          if (!shape) continue;
          const order = commonOrder[shape];
          for (let k = 0; k < order.length; k++) corners[order[k]] = nodeOf(list[at + k]);
          splitter.add(shape, corners, row, end(e) - at);
        }
      }
    }
  }

  private applyCondition(
    { name, location, range, list }: Condition,
    sections: readonly Section[],
    sectionOf: (number: number) => Section | undefined,
    nodeOf: (number: number) => number,
  ): void {
    const number = this.names.numberOf(name);
    this.conditions.add(number);
    if (location === 'Vertex') {
      const mark = (point: number): void => this.nodeSets.add(number, nodeOf(point));
      for (const point of list ?? []) mark(point);
      for (let point = range?.[0] ?? 1; range && point <= range[1]; point++) mark(point);
      return;
    }
    for (const { first, named } of range ? sections : []) {
      if (range) named.fill(number, Math.max(range[0] - first, 0), Math.max(range[1] + 1 - first, 0));
    }
    for (const element of list ?? []) {
      const section = sectionOf(element);
      if (section) section.named[element - section.first] = number;
    }
  }

  /** Gives a condition that lists nodes the exposed faces whose nodes it lists all of. */
  nameFacesByNodes(): void {
    const { elements, nameOfRow } = this;
    const names = nameOfRow.view();
    const rename = (name: number, row: number): void => {
      if (names[row] < 0) names[row] = name;
    };
    this.nodeSets.findFaces(elements, rename, (name, nodes) => {
      elements.add(sideShape(nodes.length), nodes, nameOfRow.length);
      nameOfRow.push(name);
    });
  }
}

/** Joins unstructured zones where they have the same points. */
export function meshZones(zones: readonly CgnsNode[], reading: Reading): FileMesh {
  const sizes = zones.map((zone) => zone.numbers());
  const xyz = joinArrays(zones.map((zone, z) => readCoordinates(zone, sizes[z][0], reading.place)));
  const starts = [0];
  for (const [points] of sizes) starts.push(starts[starts.length - 1] + points);
  const sameAs = joinPieces(xyz, starts.slice(0, -1));
  const gatherer = new ZoneGatherer(xyz, reading);
  for (const [z, zone] of zones.entries()) gatherer.addZone(zone, sameAs.subarray(starts[z], starts[z + 1]));
  gatherer.splitter.report();
  gatherer.nameFacesByNodes();

  const { elements, names, conditions } = gatherer;
  const nameOfRow = gatherer.nameOfRow.view();
  for (const list of elements.lists.slice(Math.max(elements.dimension - 1, 0), 3))
    for (const row of list.tags.view()) conditions.delete(nameOfRow[row]);
  if (conditions.size > 0)
    reading.notify(
      `the conditions ${quoteNames([...conditions].map((n) => names.names[n]))} cover no face, and were left out`,
    );

  // A solution counts only the cells, where tags count all elements. The parts of a split cell share a tag.
  const cellOfRow = new Int32Array(nameOfRow.length);
  let cells = 0;
  elements.lists[Math.max(elements.dimension, 0)].tags.view().forEach((row, k, rows) => {
    if (row !== rows[k - 1]) cellOfRow[row] = cells++;
  });
  const solutions = zones.map((zone, z) => readSolutions(zone, sizes[z][0], sizes[z][1], reading));
  const fields = joinPieceFields(solutions, reading.notify).flatMap((field): Field[] => {
    if (field.location === 'node') return [field];
    if (field.values.length === cells * field.components) return [withRows(field, cellOfRow)];
    reading.notify(`"${field.name}" does not fit the ${cells} cells, and was left out`);
    return [];
  });
  const boundaryName = (row: number): string => names.names[nameOfRow[row] < 0 ? ~nameOfRow[row] : nameOfRow[row]];
  return { xyz, elements, fields, sameAs, boundaryName, looseFaces: true };
}
