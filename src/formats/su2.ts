import { type Elements, nodeCount } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';
import { type FileMesh, FLATNESS } from './assemble.js';
import type { Reading, Writing } from './context.js';
import { FileElements } from './element-list.js';
import { byBoundary, fitNames, NameList } from './groups.js';
import { Output, rowText } from './output.js';
import { Scanner } from './scanner.js';
import { excerpt, singleLine } from './text.js';

const COMMENT = '%'.charCodeAt(0);
const EQUALS = '='.charCodeAt(0);
const FIRST_LETTER = 'A'.charCodeAt(0);
/** The tag of elements that are in no marker. */
const CELLS = -1;
const CHECK_COUNT = 'Make the count agree with the list, or export the mesh again';

function lengthened(nodes: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const longer = new Int32Array(length);
  longer.set(nodes);
  return longer;
}

/** Whether the nodes' third numbers are all missing, all alike, or count up by one from a whole number. */
function isPlain(third: Float64Array): boolean {
  const isBlank = Number.isNaN(third[0]);
  const step = Number.isInteger(third[0]) && third[1] === third[0] + 1 ? 1 : 0;
  for (let node = 0; node < third.length; node++) {
    if (isBlank ? !Number.isNaN(third[node]) : third[node] !== third[0] + step * node) return false;
  }
  return true;
}

class Su2Reader {
  private readonly scanner: Scanner;
  private readonly elements = new FileElements();
  private readonly names = new NameList();
  private xyz: Float64Array = new Float64Array(0);
  /** Coordinates per node. A flat mesh may have three, and yet 2D cells. */
  private axes = 0;
  private cellDimension = 0;
  private faceDimension = 0;
  /** Nodes may come after the elements, so the range of their numbers is checked at the end. */
  private highestNode = -1;
  private highestNodeLine = 0;

  constructor(bytes: Uint8Array, place: string) {
    this.scanner = new Scanner(bytes, place);
  }

  read(): FileMesh {
    const scanner: Scanner = this.scanner;
    if (!scanner.more()) scanner.fail('the file is empty', 'Export the mesh again');
    const sections = new Map([
      ['NDIME', () => this.readDimension()],
      ['NELEM', () => this.readElements('cells', CELLS)],
      ['NPOIN', () => this.readNodes()],
      ['NMARK', () => this.readMarkers()],
    ]);
    const missing = new Set(sections.keys());
    while (scanner.more(COMMENT)) {
      // Design boxes and periodic transforms follow the mesh, as keywords with rows of their own.
      const key = missing.size > 0 ? this.readKey() : this.readTrailingKey();
      if ((key === 'NZONE' && scanner.integer() > 1) || (sections.has(key) && !missing.has(key))) {
        scanner.fail('the file holds more than one zone', 'Save each zone as a mesh of its own, or merge the zones');
      }
      const section = sections.get(key);
      if (section && key !== 'NDIME' && missing.has('NDIME')) {
        scanner.fail(`${key} comes before NDIME`, 'Begin the file with "NDIME= 2" or "NDIME= 3"');
      }
      if (section) section();
      else scanner.skipLine();
      missing.delete(key);
    }
    if (missing.size > 0) scanner.failTruncated(`it ends without ${[...missing].join(', ')}`);

    const nodes = this.xyz.length / 3;
    if (this.highestNode >= nodes) {
      const cause = `node ${this.highestNode} is used, but NPOIN gives only ${nodes} nodes`;
      scanner.fail(cause, 'Number the nodes from 0, and check NPOIN', this.highestNodeLine);
    }
    const names = this.names.names;
    const surface = this.cellDimension === 0;
    return { xyz: this.xyz, elements: this.elements, boundaryName: (tag) => names[tag] ?? 'surface', surface };
  }

  private readKey(): string {
    const { scanner } = this;
    const start = scanner.at;
    const key = scanner.text(EQUALS);
    if (scanner.bytes[scanner.at] === EQUALS) {
      scanner.at++;
      return key.toUpperCase();
    }
    if (scanner.at >= scanner.bytes.length && this.axes > 0) scanner.failTruncated(`it ends in ${excerpt(key)}`);
    if (this.axes === 0 || scanner.bytes[start] >= FIRST_LETTER) {
      scanner.fail(`expected a keyword such as NDIME= but found ${excerpt(key)}`, 'Check that this is an SU2 mesh');
    }
    return scanner.fail(`there are more rows in ${scanner.section} than their count says`, CHECK_COUNT);
  }

  /** As `readKey`, but after a further keyword any row may follow. */
  private readTrailingKey(): string {
    const { scanner } = this;
    const trailer = 'the rows after the mesh';
    if (scanner.section !== trailer && scanner.bytes[scanner.at] < FIRST_LETTER) this.readKey();
    scanner.section = trailer;
    const key = scanner.text(EQUALS).toUpperCase();
    if (scanner.bytes[scanner.at] === EQUALS) scanner.at++;
    if (key === 'MARKER_TAG') scanner.fail('there are more markers than NMARK says', CHECK_COUNT);
    return key;
  }

  private readDimension(): void {
    this.axes = this.scanner.integer();
    if (this.axes !== 2 && this.axes !== 3) this.scanner.fail(`NDIME is ${this.axes}`, 'Set it to 2 or 3');
    this.scanner.skipLine();
  }

  private readCount(what: string, leastBytes: number): number {
    const { scanner } = this;
    scanner.section = `the ${what}`;
    const count = scanner.checkCount(scanner.integer(), leastBytes, what);
    scanner.skipLine();
    return count;
  }

  private startRow(row: number, count: number, what: string): void {
    const { scanner } = this;
    if (!scanner.more(COMMENT)) scanner.failTruncated(`it ends after ${row} of ${count} ${what}`);
    if (scanner.bytes[scanner.at] >= FIRST_LETTER) {
      scanner.fail(`found ${excerpt(scanner.text())} after only ${row} of ${count} ${what}`, CHECK_COUNT);
    }
  }

  private readElements(what: string, tag: number): void {
    const { scanner } = this;
    const count = this.readCount(what, 6);
    const isCells = tag === CELLS;
    const codes = new Int32Array(count);
    let nodes = new Int32Array(0);
    let used = 0;
    let dimension = isCells ? 0 : this.cellDimension > 0 ? this.cellDimension - 1 : this.faceDimension;
    for (let row = 0; row < count; row++) {
      this.startRow(row, count, what);
      const code = scanner.integer();
      const shape = shapes[code];
      dimension ||= shape?.dimension;
      if (!shape || shape.dimension !== dimension || dimension > this.axes || (isCells && dimension < 2)) {
        if (!scanner.moreOnLine()) scanner.failExpecting('node numbers');
        const kind = shape ? `a ${shape.name} (type ${code})` : `element type ${code}`;
        scanner.fail(`${kind} cannot be among the ${what} of this ${this.axes}D mesh`, 'Check NDIME and the type');
      }
      // Room for the rest to be like this one, which in most meshes is just right.
      if (used + shape.corners > nodes.length) nodes = lengthened(nodes, used + (count - row) * shape.corners);
      codes[row] = code;
      this.readCorners(nodes, used, shape.corners);
      used += shape.corners;
    }
    if (count > 0) this.elements.lists[dimension].addAll(codes, nodes.subarray(0, used), tag);
    if (isCells) this.cellDimension = dimension;
    else this.faceDimension = dimension;
  }

  private readCorners(nodes: Int32Array, first: number, count: number): void {
    const { scanner } = this;
    for (let at = first; at < first + count; at++) {
      const node = scanner.integer();
      if (node < 0) scanner.fail(`node number ${node} is negative`, 'Number the nodes from 0');
      if (node > this.highestNode) {
        this.highestNode = node;
        this.highestNodeLine = scanner.line;
      }
      nodes[at] = node;
    }
    scanner.skipLine();
  }

  private readNodes(): void {
    const { scanner, axes } = this;
    const count = this.readCount('nodes', 2 * axes);
    const xyz = new Float64Array(3 * count);
    const third = new Float64Array(axes === 2 ? count : 0).fill(Number.NaN);
    const lines = new Int32Array(third.length);
    for (let node = 0; node < count; node++) {
      this.startRow(node, count, 'nodes');
      for (let d = 0; d < axes; d++) xyz[3 * node + d] = scanner.real();
      if (axes === 2 && scanner.moreOnLine() && scanner.bytes[scanner.at] !== COMMENT) {
        third[node] = scanner.real();
        lines[node] = scanner.line;
      }
      scanner.skipLine();
    }
    this.xyz = xyz;
    if (axes === 2 && !isPlain(third)) this.checkFlat(third, lines);
  }

  /** In 2D a third column is either the node's number, which is not needed, or a z that must not vary. */
  private checkFlat(third: Float64Array, lines: Int32Array): void {
    const sorted = third.filter((z) => !Number.isNaN(z)).sort();
    const distinct = sorted.filter((z, k) => z !== sorted[k - 1]).length;
    if (sorted.every(Number.isInteger) && distinct > sorted.length / 2) return;
    const level = sorted[sorted.length >> 1];
    const size = this.xyz.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
    const off = third.findIndex((z) => Math.abs(z - level) > FLATNESS * size);
    if (off < 0) return;
    const cause = `NDIME is 2, but the mesh is not flat: this node has z = ${third[off]} and others have z = ${level}`;
    this.scanner.fail(cause, 'Export the mesh in the x-y plane', lines[off]);
  }

  private expectKey(expected: string, marker: number, count: number): void {
    const { scanner } = this;
    if (!scanner.more(COMMENT)) scanner.failTruncated(`it ends after ${marker} of ${count} markers`);
    const key = this.readKey();
    if (key !== expected) scanner.fail(`expected ${expected}= but found ${excerpt(key)}`, CHECK_COUNT);
  }

  private readMarkers(): void {
    const { scanner, names } = this;
    const count = this.readCount('markers', 1);
    for (let marker = 0; marker < count; marker++) {
      this.expectKey('MARKER_TAG', marker, count);
      const name = singleLine(scanner.text());
      if (!name) scanner.failExpecting('a name');
      this.expectKey('MARKER_ELEMS', marker, count);
      this.readElements(`faces of ${excerpt(name)}`, names.numberOf(name));
    }
  }
}

/** Reads a single-zone SU2 mesh. */
export function readSu2({ bytes, place }: Reading): FileMesh {
  return new Su2Reader(bytes, place).read();
}

function elementText({ shapes: codes, offsets, nodes }: Elements, element: number): string {
  let text = `${codes[element]}`;
  for (let k = offsets[element]; k < offsets[element + 1]; k++) text += ` ${nodes[k]}`;
  return text;
}

export function writeSu2({ mesh, notify }: Writing): Uint8Array {
  const { dimension, cells, faces, boundaryNames } = mesh;
  const out = new Output();
  out.line(`NDIME= ${dimension}\nNELEM= ${cells.shapes.length}`);
  for (let cell = 0; cell < cells.shapes.length; cell++) out.line(`${elementText(cells, cell)} ${cell}`);
  out.line(`NPOIN= ${nodeCount(mesh)}`);
  for (let node = 0; node < nodeCount(mesh); node++) out.line(`${rowText(mesh.coordinates, node, dimension)} ${node}`);
  out.line(`NMARK= ${boundaryNames.length}`);
  const names = fitNames(boundaryNames, (name) => singleLine(name).trim(), notify);
  byBoundary(mesh).forEach((members, boundary) => {
    out.line(`MARKER_TAG= ${names[boundary]}\nMARKER_ELEMS= ${members.length}`);
    for (const face of members) out.line(elementText(faces, face));
  });
  return out.finish();
}
