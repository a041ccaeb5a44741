/** The keywords and rows that Medit's meshes and solutions share, in text and in binary. */
import { viewOf } from './compression.js';
import type { Source } from './context.js';
import { joinBytes, Output } from './output.js';
import { Scanner } from './scanner.js';
import { type Sink, sinkFor } from './sinks.js';
import { decodeText, excerpt } from './text.js';
import { binaryValues, textValues, type Values } from './values.js';

/** The number that stands for each keyword in binary files. */
const CODES = {
  Dimension: 3,
  Vertices: 4,
  Edges: 5,
  Triangles: 6,
  Quadrilaterals: 7,
  Tetrahedra: 8,
  Prisms: 9,
  Hexahedra: 10,
  TrianglesP2: 24,
  EdgesP2: 25,
  SolAtPyramids: 26,
  QuadrilateralsQ2: 27,
  TetrahedraP2: 30,
  HexahedraQ2: 33,
  Pyramids: 49,
  End: 54,
  SolAtVertices: 62,
  SolAtTriangles: 64,
  SolAtQuadrilaterals: 65,
  SolAtTetrahedra: 66,
  SolAtPrisms: 67,
  SolAtHexahedra: 68,
  PrismsP2: 86,
  PyramidsP2: 87,
  QuadrilateralsQ3: 88,
  QuadrilateralsQ4: 89,
  TrianglesP3: 90,
  TrianglesP4: 91,
  EdgesP3: 92,
  EdgesP4: 93,
  TetrahedraP3: 96,
  TetrahedraP4: 97,
  ReferenceStrings: 199,
} as const;

export type Keyword = keyof typeof CODES;
export const codeOf = (keyword: Keyword): number => CODES[keyword];

const KEYWORDS = Object.keys(CODES) as Keyword[];
const COMMENT = '#'.charCodeAt(0);
/** The room that a binary file gives each string. */
export const STRING_BYTES = 256;

export class MeditReader {
  readonly scanner: Scanner;
  /** `size` reads the numbers of a row, which have 64 bits in version 4. */
  readonly values: Values;
  dimension = 0;
  /** Reads the place of the next keyword, in a binary file. */
  private readonly readPlace?: () => number;

  constructor({ bytes, place }: Source) {
    const mark = bytes.length < 4 ? 0 : viewOf(bytes).getInt32(0, true);
    const scanner = new Scanner(bytes, place, mark === 1 || mark === 1 << 24);
    this.scanner = scanner;
    if (!scanner.binary) {
      this.values = textValues(scanner, COMMENT);
      if (!scanner.more(COMMENT)) scanner.fail('the file is empty', 'Export it again');
      if (!scanner.accept('meshversionformatted'))
        scanner.failExpecting('MeshVersionFormatted', 'Check that this is a Medit file');
      this.values.int();
      return;
    }
    const littleEndian = mark === 1;
    scanner.take(4);
    const version = binaryValues(scanner, { littleEndian }).int();
    if (version < 1 || version > 4) scanner.fail(`Medit version ${version} is not known`, 'Save it in version 1 to 4');
    this.values = binaryValues(scanner, {
      littleEndian,
      sizeBytes: version === 4 ? 8 : 4,
      realBytes: version === 1 ? 4 : 8,
    });
    this.readPlace = binaryValues(scanner, { littleEndian, sizeBytes: version >= 3 ? 8 : 4 }).size;
  }

  /** Calls the reader of each keyword that has one, and skips the others. Tells whether the file has its `End`. */
  read(readerOf: (keyword: Keyword) => (() => void) | undefined): boolean {
    const { scanner } = this;
    const seen = new Set<Keyword>();
    while (scanner.binary ? scanner.at < scanner.bytes.length : scanner.more(COMMENT)) {
      const keyword = this.readKeyword();
      if (keyword === 'End') return true;
      const next = this.readPlace?.();
      const reader = keyword === 'Dimension' ? () => this.readDimension() : keyword && readerOf(keyword);
      if (keyword && reader) {
        scanner.section = `the ${keyword}`;
        // meshio writes a list of elements for each of its blocks.
        if (seen.has(keyword) && /^(Dimension|Vertices|SolAt)/.test(keyword)) scanner.fail(`${keyword} appears twice`);
        if (keyword !== 'Dimension' && this.dimension === 0) scanner.fail(`${keyword} comes before Dimension`);
        seen.add(keyword);
        reader();
      }
      if (next === undefined) while (!reader && scanner.more(COMMENT) && !scanner.atLetter()) scanner.word();
      else if (next === 0) return true;
      else if (next > scanner.bytes.length) scanner.failTruncated();
      else if (next < scanner.at || (reader && next > scanner.at))
        scanner.fail(`the length of ${scanner.section} is wrong`);
      else scanner.at = next;
    }
    return false;
  }

  count(leastBytes: number, what: string): number {
    return this.scanner.checkCount(this.values.size(), leastBytes, what);
  }

  string(): string {
    const { scanner } = this;
    if (!scanner.binary) return scanner.text();
    const bytes = scanner.bytes.subarray(scanner.take(STRING_BYTES), scanner.at);
    return decodeText(bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : undefined));
  }

  private readKeyword(): Keyword | undefined {
    const { scanner } = this;
    if (scanner.binary) {
      const code = this.values.int();
      return KEYWORDS.find((keyword) => CODES[keyword] === code);
    }
    const isWord = scanner.atLetter();
    const word = scanner.word();
    if (!isWord) scanner.fail(`found ${excerpt(word)} after ${scanner.section}`, 'Make the count agree with the list');
    const name = word.toLowerCase().replace('pentahedra', 'prisms');
    return KEYWORDS.find((keyword) => keyword.toLowerCase() === name);
  }

  private readDimension(): void {
    this.dimension = this.values.int();
    if (this.dimension !== 2 && this.dimension !== 3)
      this.scanner.fail(`Dimension is ${this.dimension}`, 'Set it to 2 or 3');
  }
}

export interface MeditSection {
  readonly keyword: Keyword;
  readonly count: number;
  write(sink: Sink, out: Output): void;
}

/** Writes version 2, which has doubles and which every program reads. */
export function writeMeditFile(dimension: number, sections: readonly MeditSection[], binary: boolean): Uint8Array {
  const words = (...values: number[]): Uint8Array => new Uint8Array(Int32Array.from(values).buffer);
  const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
  const pieces = [
    binary
      ? words(1, 2, CODES.Dimension, 20, dimension)
      : encode(`MeshVersionFormatted 2\n\nDimension\n${dimension}\n`),
  ];
  let at = pieces[0].length;
  for (const { keyword, count, write } of sections) {
    if (count === 0) continue;
    const out = new Output();
    write(sinkFor(out, binary ? { littleEndian: true } : undefined), out);
    const body = out.finish();
    at += 12 + body.length;
    pieces.push(binary ? words(CODES[keyword], at, count) : encode(`\n${keyword}\n${count}\n`), body);
  }
  return joinBytes([...pieces, binary ? words(CODES.End, 0) : encode('\nEnd\n')]);
}
