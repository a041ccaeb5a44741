import type { Field } from '../mesh/mesh.js';
import type { FileMesh } from './assemble.js';
import { product } from './blocks.js';
import type { Reading } from './context.js';
import { joinArrays } from './fields.js';
import { checkLimit } from './limits.js';
import { Scanner } from './scanner.js';
import { meshBlocks } from './structured.js';
import { excerpt } from './text.js';
import { textValues } from './values.js';
import type { VtkArray } from './vtk-arrays.js';
import { meshPieces, vtkField } from './vtk-cells.js';
import { decodeNumbers, type Numbers, numberType, parseNumbers } from './vtk-numbers.js';
import { VtkType } from './vtk-polyhedra.js';

/** Attributes that are given as a name and a type, with their numbers of components. */
const ATTRIBUTES = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1 }),
);
/** The lists of cells, in the order in which cell data counts them. */
const CELL_LISTS = new Map(
  Object.entries({
    CELLS: 0,
    VERTICES: VtkType.vertex,
    LINES: VtkType.polyline,
    POLYGONS: VtkType.polygon,
    TRIANGLE_STRIPS: VtkType.strip,
  }),
);

/** A name has no blanks in the file: they, and other awkward bytes, are written as in a URL. */
function decodeName(word: string): string {
  try {
    return decodeURIComponent(word);
  } catch {
    return word;
  }
}

class LegacyReader {
  private readonly scanner: Scanner;
  private readonly reading: Reading;
  private readonly lists = new Map<string, { ends: Numbers; connectivity: Numbers }>();
  private readonly fields: Field[] = [];
  private readonly arrays: VtkArray[] = [];
  private binary = false;
  private xyz?: Numbers;
  private types?: Numbers;
  private size?: number[];
  /** What the attributes being read belong to. */
  private target?: { location: Field['location']; rows: number };

  constructor(reading: Reading) {
    this.scanner = new Scanner(reading.bytes, reading.place);
    this.reading = reading;
  }

  read(): FileMesh {
    const { scanner } = this;
    scanner.more();
    if (!/^#\s*vtk\s+DataFile/i.test(scanner.text()))
      scanner.fail('this is not a legacy VTK file', 'An XML file needs the extension .vtu');
    scanner.skipLine();
    scanner.skipLine();
    this.binary = scanner.accept('binary');
    if (!this.binary && !scanner.accept('ascii')) scanner.failExpecting('ASCII or BINARY');
    if (!scanner.accept('dataset')) scanner.failExpecting('DATASET');
    const kind = scanner.word().toUpperCase();
    if (!['UNSTRUCTURED_GRID', 'STRUCTURED_GRID', 'POLYDATA'].includes(kind)) {
      scanner.fail(`a data set of the kind ${excerpt(kind)} is not read`, 'Save it as an unstructured grid');
    }
    while (scanner.more()) this.readSection(scanner.word().toUpperCase());
    const xyz = this.xyz ?? scanner.failTruncated('it ends without POINTS');
    return kind === 'STRUCTURED_GRID' ? this.structured(xyz) : this.unstructured(xyz);
  }

  private checkRows(points: number, cells: number): void {
    for (const { name, location, components, values } of this.fields) {
      const rows = location === 'node' ? points : cells;
      if (values.length !== rows * components)
        this.scanner.fail(`${excerpt(name)} has ${values.length / components} rows for ${rows} ${location}s`);
    }
  }

  private structured(xyz: Numbers): FileMesh {
    const size = this.size ?? this.scanner.fail('DIMENSIONS is missing');
    if (xyz.length === 0 || 3 * product(size) !== xyz.length)
      this.scanner.fail(`DIMENSIONS ${size.join(' ')} does not fit ${xyz.length / 3} points`);
    this.checkRows(product(size), product(size.map((n) => Math.max(n - 1, 1))));
    return meshBlocks({ sizes: [size], xyz: joinArrays([xyz]), fields: this.fields }, this.reading);
  }

  private unstructured(xyz: Numbers): FileMesh {
    let length = 0;
    const parts = [...CELL_LISTS].flatMap(([key, type]) => {
      const list = this.lists.get(key);
      if (!list) return [];
      const types = type
        ? list.ends.map(() => type)
        : (this.types ?? this.scanner.failTruncated('it ends without CELL_TYPES'));
      if (types.length !== list.ends.length)
        this.scanner.fail(`there are ${types.length} types for ${list.ends.length} cells`);
      const ends = list.ends.map((end) => end + length);
      length += list.connectivity.length;
      return { types, ends, connectivity: list.connectivity };
    });
    const [types, ends, connectivity] = (['types', 'ends', 'connectivity'] as const).map((key) =>
      parts.length === 1 ? parts[0][key] : joinArrays(parts.map((part) => part[key])),
    );
    this.checkRows(xyz.length / 3, types.length);
    return meshPieces([{ xyz, types, ends, connectivity, fields: this.fields }], this.arrays, this.reading);
  }

  private count(): number {
    const count = textValues(this.scanner).int();
    return count < 0 ? this.scanner.fail(`a count in ${this.scanner.section} is negative`) : count;
  }

  /** Reads the array that follows the present line. */
  private numbers(count: number, typeName: string): Numbers {
    const { scanner } = this;
    const type = numberType(scanner, typeName);
    let numbers: Numbers;
    if (this.binary) {
      scanner.skipLine();
      scanner.binary = true;
      const start = scanner.take(type.bytes * scanner.checkCount(count, type.bytes, 'numbers', 'bytes'));
      numbers = decodeNumbers(scanner.bytes.subarray(start, scanner.at), type, false);
    } else numbers = parseNumbers(scanner, count);
    if (scanner.accept('metadata')) {
      do scanner.skipLine();
      while (scanner.moreOnLine());
    }
    return numbers;
  }

  private readSection(key: string): void {
    const { scanner } = this;
    const before = scanner.section;
    const rows = this.target?.rows ?? 0;
    const colourType = this.binary ? 'unsigned_char' : 'float';
    scanner.section = key.slice(0, 40);
    if (key === 'POINTS') this.xyz = this.numbers(3 * this.count(), scanner.word());
    else if (key === 'DIMENSIONS') this.size = [this.count(), this.count(), this.count()];
    else if (CELL_LISTS.has(key)) this.readCells(key);
    else if (key === 'CELL_TYPES') this.types = this.numbers(this.count(), 'int');
    else if (key === 'POINT_DATA' || key === 'CELL_DATA')
      this.target = { location: key[0] === 'P' ? 'node' : 'cell', rows: this.count() };
    else if (key === 'FIELD') this.readField();
    else if (key === 'SCALARS') this.readScalars(rows);
    else if (key === 'LOOKUP_TABLE') {
      scanner.word();
      this.numbers(4 * this.count(), colourType);
    } else if (key === 'COLOR_SCALARS') this.readArray(scanner.word(), this.count(), rows, colourType);
    else if (key === 'TEXTURE_COORDINATES') this.readArray(scanner.word(), this.count(), rows, scanner.word());
    else if (ATTRIBUTES.has(key)) this.readArray(scanner.word(), ATTRIBUTES.get(key) ?? 1, rows, scanner.word());
    else
      scanner.fail(
        `found ${excerpt(key)} after ${before}`,
        'Make the counts agree with the lists, or export the file again',
      );
  }

  private readCells(key: string): void {
    const { scanner } = this;
    const [count, length] = [this.count(), this.count()];
    const { at, line } = scanner;
    if (scanner.accept('offsets')) {
      const ends = this.numbers(count, scanner.word()).subarray(1);
      if (!scanner.accept('connectivity')) scanner.failExpecting('CONNECTIVITY');
      this.lists.set(key, { ends, connectivity: this.numbers(length, scanner.word()) });
      return;
    }
    // Before version 5, each cell's list begins with its length.
    Object.assign(scanner, { at, line });
    const list = this.numbers(length, 'int');
    const refuse = (): never => scanner.fail(`the list of ${key} does not hold ${count} cells in ${length} numbers`);
    const ends = new Int32Array(count <= length ? count : refuse());
    let filled = 0;
    for (let cell = 0; cell < count; cell++) {
      const size = list[filled + cell];
      if (!(Number.isInteger(size) && size >= 0 && filled + cell + size < length)) refuse();
      for (const end = filled + size; filled < end; filled++) list[filled] = list[filled + cell + 1];
      ends[cell] = filled;
    }
    if (filled + count !== length) refuse();
    this.lists.set(key, { ends, connectivity: list.subarray(0, filled) });
  }

  private readScalars(rows: number): void {
    const { scanner } = this;
    const [name, type] = [scanner.word(), scanner.word()];
    const components = scanner.moreOnLine() ? this.count() : 1;
    const { at, line } = scanner;
    if (scanner.accept('lookup_table')) scanner.word();
    else Object.assign(scanner, { at, line });
    this.readArray(name, components, rows, type);
  }

  private readField(): void {
    const { scanner } = this;
    scanner.word();
    for (let left = this.count(); left > 0; left--) {
      if (!scanner.accept('null_array')) this.readArray(scanner.word(), this.count(), this.count(), scanner.word());
    }
  }

  private readArray(word: string, components: number, rows: number, type: string): void {
    const { scanner, target } = this;
    const name = decodeName(word);
    if (checkLimit(components, 'components', scanner.place) < 1) scanner.fail(`${excerpt(name)} has no components`);
    if (type.toLowerCase() === 'string') {
      if (target) this.reading.notify(`${excerpt(name)} holds text, and was left out`);
      this.skipStrings(scanner.checkCount(components * rows, 1, 'strings'));
      return;
    }
    const values = this.numbers(components * rows, type);
    if (target)
      checkLimit(this.fields.push(vtkField(name, target.location, components, values)), 'fields', scanner.place);
    else checkLimit(this.arrays.push({ name, components, values }), 'tags or groups', scanner.place);
  }

  /** In binary, the top two bits of a string's length say whether the length has 8, 4, 2 or 1 bytes. */
  private skipStrings(count: number): void {
    const { scanner } = this;
    scanner.skipLine();
    for (let k = 0; k < count; k++) {
      if (!this.binary) scanner.skipLine();
      else {
        const first = scanner.bytes[scanner.take(1)];
        let length = first & 63;
        for (let left = (8 >> (first >> 6)) - 1; left > 0; left--)
          length = 256 * length + scanner.bytes[scanner.take(1)];
        scanner.take(length);
      }
    }
  }
}

/** Reads a legacy VTK file: an unstructured or structured grid, or polygonal data. */
export function readVtk(reading: Reading): FileMesh {
  return new LegacyReader(reading).read();
}
