import { sideShape } from '../mesh/shapes.js';
import type { FileMesh } from './assemble.js';
import type { Reading } from './context.js';
import { FileElements, IntList } from './element-list.js';
import { GmshFields } from './gmsh-fields.js';
import { GmshGroups, readLinks } from './gmsh-groups.js';
import { type GmshType, gmshTypes, straightTypes } from './gmsh-types.js';
import { Scanner } from './scanner.js';
import { TagIndex } from './tag-index.js';
import { excerpt, singleLine } from './text.js';
import { binaryValues, textValues, type Values } from './values.js';

const DOLLAR = '$'.charCodeAt(0);
const SAVE_AGAIN = 'Save it from Gmsh with "-format msh41" or "-format msh22"';
const ADD_CELLS =
  'Gmsh saves only physical groups: add a Physical Surface in the x-y plane and mesh with -2, ' +
  'or a Physical Volume and mesh with -3';

class GmshReader {
  private readonly scanner: Scanner;
  /** An element's tag is its row in `elementTags` and `elementParts`. */
  private readonly elements = new FileElements();
  private readonly elementTags = new IntList();
  private readonly elementParts = new IntList();
  private readonly groups: GmshGroups;
  private readonly fields = new GmshFields();
  /** The first physical group of each entity, by `dimension:tag`. */
  private readonly entityGroups = new Map<string, number>();
  private readonly corners = new Int32Array(8);
  private values: Values;
  private version = 0;
  private xyz = new Float64Array(0);
  private nodes = new TagIndex(0);

  constructor(bytes: Uint8Array, place: string) {
    this.scanner = new Scanner(bytes, place);
    this.values = textValues(this.scanner);
    this.groups = new GmshGroups(place);
  }

  read({ notify }: Reading): FileMesh {
    const { scanner } = this;
    if (!scanner.more()) scanner.fail('the file is empty', 'Export the mesh again');
    const sections = new Map([
      ['MeshFormat', () => this.readFormat()],
      ['PhysicalNames', () => this.readNames()],
      ['Entities', () => this.readEntities()],
      ['Nodes', () => (this.version === 2 ? this.readNodes2() : this.readNodes4())],
      ['Elements', () => (this.version === 2 ? this.readElements2() : this.readElements4())],
      ['Periodic', () => this.readPeriodic()],
      ['NodeData', () => this.fields.read(scanner, this.values, 'node')],
      ['ElementData', () => this.fields.read(scanner, this.values, 'cell')],
      ['PartitionedEntities', () => scanner.fail('the mesh is partitioned', 'Save it without partitions')],
      ['ParametricNodes', () => scanner.fail('the nodes are parametric', 'Save it with Mesh.SaveParametric = 0')],
    ]);
    const seen = new Set<string>();
    while (scanner.more()) {
      const name = this.readSectionName();
      const section = sections.get(name);
      if (seen.has(name) && !name.endsWith('Data')) scanner.fail(`$${name} appears twice`, SAVE_AGAIN);
      if (section && name !== 'MeshFormat' && this.version === 0) scanner.fail('$MeshFormat is missing', SAVE_AGAIN);
      if (section) seen.add(name);
      if (name === 'ElementNodeData') notify('values at the corners of each element are not read');
      scanner.skipLine();
      if (section) {
        section();
        this.expectEnd(name);
      } else this.skipSection(name);
    }
    for (const name of ['Nodes', 'Elements']) if (!seen.has(name)) scanner.failTruncated(`it ends without $${name}`);
    const { xyz, elements, groups } = this;
    const faceDimension = elements.dimension - 1;
    const addFace = (entity: number, nodes: number[]): void => {
      this.corners.set(nodes);
      this.addElement(
        this.typeOf(straightTypes[sideShape(nodes.length)].type),
        -1,
        groups.partOf(faceDimension, 0, entity),
      );
    };
    groups.unsavedEntities(faceDimension).findFaces(elements, () => {}, addFace);
    const parts = this.elementParts.view();
    const periodic = groups.link(faceDimension, notify);
    const fields = this.fields.place(this.nodes, xyz.length / 3, this.elementTags.view(), elements, notify);
    return { xyz, elements, fields, periodic, boundaryName: (row) => groups.nameOf(parts[row]), remedy: ADD_CELLS };
  }

  private readPeriodic(): void {
    // Version 2 has this section as text even in a binary file.
    const values = this.version === 2 ? textValues(this.scanner) : this.values;
    this.groups.links = readLinks(this.scanner, values, this.version, this.nodes, this.xyz);
  }

  private addElement(type: GmshType, tag: number, part: number): void {
    if (type.dimension === 0) return;
    this.elements.add(type.shape, this.corners, this.elementTags.length, type.nodes);
    this.elementTags.push(tag);
    this.elementParts.push(part);
  }

  private readSectionName(): string {
    const { scanner } = this;
    const text = scanner.text();
    if (text.startsWith('(')) scanner.fail('this is a Fluent mesh, not a Gmsh one', 'Export it in SU2 or Gmsh format');
    if (!/^\$\w+$/.test(text)) {
      if (text === '$' && !scanner.more()) scanner.failTruncated('it ends in the name of a section');
      scanner.fail(`expected a section such as $MeshFormat, but found ${excerpt(text)}`, SAVE_AGAIN);
    }
    scanner.section = text.slice(0, 40);
    return text.slice(1);
  }

  private expectEnd(name: string): void {
    const { scanner } = this;
    scanner.more();
    const start = scanner.at;
    if (scanner.text() === `$End${name}`) return;
    scanner.at = start;
    scanner.failExpecting(`$End${name}`, "Check the section's counts, or export the mesh again");
  }

  private skipSection(name: string): void {
    const { scanner } = this;
    while (scanner.more()) {
      if (scanner.bytes[scanner.at] === DOLLAR && scanner.text() === `$End${name}`) return;
      scanner.skipLine();
    }
    scanner.failTruncated();
  }

  private readFormat(): void {
    const { scanner } = this;
    const version = scanner.real();
    const isBinary = scanner.integer() === 1;
    const sizeBytes = scanner.integer();
    this.version = Math.floor(version);
    if (this.version !== 2 && version !== 4.1) scanner.fail(`Gmsh format ${version} is not supported`, SAVE_AGAIN);
    if (!isBinary) return;
    if (sizeBytes !== 8 && (sizeBytes !== 4 || this.version === 2))
      scanner.fail(`the data size is ${sizeBytes}`, SAVE_AGAIN);
    scanner.skipLine();
    scanner.binary = true;
    this.values = binaryValues(scanner, { littleEndian: scanner.bytes[scanner.at] === 1, sizeBytes });
    if (this.values.int() !== 1) scanner.fail('the mark of byte order is damaged', SAVE_AGAIN);
  }

  /** A count that is text even in a binary file. */
  private readTextCount(what: string, leastBytes: number): number {
    const count = this.scanner.checkCount(textValues(this.scanner).int(), leastBytes, what);
    this.scanner.skipLine();
    return count;
  }

  private readCount(what: string, leastBytes = 2): number {
    return this.scanner.checkCount(this.values.size(), leastBytes, what);
  }

  private readNames(): void {
    const text = textValues(this.scanner);
    for (let left = this.readTextCount('names', 4); left > 0; left--) {
      const [dimension, group] = [text.int(), text.int()];
      this.groups.names[dimension]?.set(group, singleLine(this.scanner.text().replace(/^"|"$/g, '')).trim());
    }
  }

  private readEntities(): void {
    const { values, scanner } = this;
    const readTags = (): number[] => Array.from({ length: this.readCount('tags') }, () => Math.abs(values.int()));
    const counts = [0, 1, 2, 3].map(() => scanner.checkCount(values.size(), 2, 'entities', 'tags or groups'));
    counts.forEach((count, dimension) => {
      for (let k = 0; k < count; k++) {
        const tag = values.int();
        // The bounding box is not needed, and an empty one overflows a double when it is printed.
        for (let bound = dimension === 0 ? 3 : 6; bound > 0; bound--) {
          if (scanner.binary) values.value();
          else scanner.word();
        }
        const [group = 0, ...others] = readTags();
        this.entityGroups.set(`${dimension}:${tag}`, group);
        for (const other of others) if (other !== group) this.groups.noteOverlap(dimension, group, other);
        if (dimension > 0) readTags();
      }
    });
  }

  private allocateNodes(count: number): void {
    this.xyz = new Float64Array(3 * count);
    this.nodes = new TagIndex(count);
  }

  private tagNode(tag: number, node: number): void {
    if (this.nodes.find(tag) >= 0) this.scanner.fail(`node ${tag} is defined twice`);
    if (!this.nodes.set(tag, node)) this.scanner.fail('the node numbers are too sparse', 'Renumber the nodes in Gmsh');
  }

  private readPoint(node: number): void {
    for (let d = 0; d < 3; d++) this.xyz[3 * node + d] = this.values.real();
  }

  private readNodes2(): void {
    const count = this.readTextCount('nodes', 8);
    this.allocateNodes(count);
    for (let node = 0; node < count; node++) {
      this.tagNode(this.values.int(), node);
      this.readPoint(node);
    }
  }

  /** Walks the blocks of a version 4 section. `kind` is the element type, or whether nodes are parametric. */
  private readBlocks(
    what: string,
    begin: (total: number) => void,
    readBlock: (dimension: number, entity: number, kind: number, first: number, end: number) => void,
  ): void {
    const { values, scanner } = this;
    const blocks = this.readCount('blocks', 8);
    const total = this.readCount(what, 4);
    // The lowest and highest tags.
    values.size();
    values.size();
    begin(total);
    let done = 0;
    for (let block = 0; block < blocks; block++) {
      const [dimension, entity, kind] = [values.int(), values.int(), values.int()];
      const end = done + this.readCount(what);
      if (end > total) scanner.fail(`the blocks hold more than the ${total} ${what} announced`);
      readBlock(dimension, entity, kind, done, end);
      done = end;
    }
    if (done < total) scanner.fail(`the blocks hold ${done} of the ${total} ${what} announced`);
  }

  private readNodes4(): void {
    this.readBlocks(
      'nodes',
      (total) => this.allocateNodes(total),
      (dimension, _entity, parametric, first, end) => {
        for (let node = first; node < end; node++) this.tagNode(this.values.size(), node);
        for (let node = first; node < end; node++) {
          this.readPoint(node);
          for (let d = 0; parametric && d < dimension; d++) this.values.real();
        }
      },
    );
  }

  private typeOf(number: number): GmshType {
    const remedy = 'Mesh it again with straight-sided elements (-order 1)';
    return gmshTypes.get(number) ?? this.scanner.fail(`element type ${number} is not supported`, remedy);
  }

  private readCorners({ nodes, order }: GmshType, readTag: () => number): void {
    for (let k = 0; k < nodes; k++) {
      const tag = readTag();
      const node = this.nodes.find(tag);
      if (node < 0 && this.scanner.at >= this.scanner.bytes.length) this.scanner.failTruncated();
      if (node < 0) this.scanner.fail(`an element uses node ${tag}, which is not in $Nodes`);
      if (k < order.length) this.corners[order[k]] = node;
    }
  }

  private readElements2(): void {
    const { values, scanner, corners } = this;
    const previous = { type: this.typeOf(15), group: 0, corners: new Int32Array(8) };
    let { type } = previous;
    let tagCount = 0;
    let leftInBlock = 0;
    for (let left = this.readTextCount('elements', 8); left > 0; left--) {
      // Binary files give the type and the number of tags once for a block, text files for each element.
      while (scanner.binary && leftInBlock <= 0) {
        type = this.typeOf(values.int());
        leftInBlock = values.int();
        tagCount = values.int();
      }
      leftInBlock--;
      const tag = values.int();
      if (!scanner.binary) {
        type = this.typeOf(values.int());
        tagCount = values.int();
      }
      const group = tagCount > 0 ? Math.abs(values.int()) : 0;
      const entity = tagCount > 1 ? values.int() : 0;
      for (let k = 2; k < tagCount; k++) values.int();
      this.readCorners(type, values.int);

      // An element in several physical groups is listed once for each, one after the other.
      const size = type.order.length;
      const isPrevious = (node: number): boolean => previous.corners.subarray(0, size).includes(node);
      if (type === previous.type && group !== previous.group && corners.subarray(0, size).every(isPrevious)) {
        this.groups.noteOverlap(type.dimension, previous.group, group);
        continue;
      }
      this.addElement(type, tag, this.groups.partOf(type.dimension, group, entity));
      previous.type = type;
      previous.group = group;
      previous.corners.set(corners);
    }
  }

  private readElements4(): void {
    this.readBlocks(
      'elements',
      () => {},
      (dimension, entity, kind, first, end) => {
        const type = this.typeOf(kind);
        const group = this.entityGroups.get(`${dimension}:${entity}`) ?? 0;
        for (let element = first; element < end; element++) {
          const tag = this.values.size();
          this.readCorners(type, this.values.size);
          this.addElement(type, tag, this.groups.partOf(type.dimension, group, entity));
        }
      },
    );
  }
}

/** Reads a Gmsh 2.2 or 4.1 mesh, text or binary. */
export function readGmsh(reading: Reading): FileMesh {
  return new GmshReader(reading.bytes, reading.place).read(reading);
}
