import { unzlibInto } from './compression.js';
import { RealList } from './element-list.js';
import { checkUnpacked } from './limits.js';
import { Scanner } from './scanner.js';
import { excerpt } from './text.js';
import { decodeNumbers, type Numbers, type NumberType, numberType } from './vtk-numbers.js';
import { OPEN, type Tag } from './xml.js';

const [PAD, UNDERSCORE] = Array.from('=_', (c) => c.charCodeAt(0));
const SIXES = new Int8Array(256).fill(-1);
for (const [k, c] of [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].entries())
  SIXES[c.charCodeAt(0)] = k;

/** Gives the next `length` bytes of an array. */
type Take = (length: number) => Uint8Array;

function rawBytes(scanner: Scanner): Take {
  scanner.binary = true;
  return (length) => scanner.bytes.subarray(scanner.take(scanner.checkCount(length, 1, 'bytes', 'bytes')), scanner.at);
}

/** Some writers encode an array's header and data together, and some apart, with padding between. */
function base64Bytes(scanner: Scanner): Take {
  let bits = 0;
  let held = 0;
  return (length) => {
    const out = new Uint8Array(scanner.checkCount(length, 1, 'bytes', 'bytes'));
    for (let filled = 0; filled < length; ) {
      const byte = scanner.bytes[scanner.take(1)];
      if (SIXES[byte] >= 0) {
        bits = (bits << 6) | SIXES[byte];
        held += 6;
        if (held < 8) continue;
        held -= 8;
        out[filled++] = bits >> held;
      } else if (byte === PAD) held = 0;
      else if (byte > 32) scanner.fail(`${scanner.section} is shorter than it says, or damaged`);
    }
    return out;
  };
}

/** Reads the arrays of a VTK XML file: text, base64 or appended, with or without compression. */
export class XmlArrays {
  private readonly scanner: Scanner;
  private readonly littleEndian: boolean;
  private readonly headerType: NumberType;
  private readonly compressor?: string;
  private readonly appended?: Tag;
  /** The bytes decoded so far. Arrays may be compressed or overlap, so the file's length alone is no bound. */
  private decoded = 0;

  constructor(scanner: Scanner, { attributes, children }: Tag) {
    this.scanner = scanner;
    this.littleEndian = attributes.get('byte_order') !== 'BigEndian';
    this.headerType = numberType(scanner, attributes.get('header_type') ?? 'UInt32');
    this.compressor = attributes.get('compressor');
    this.appended = children.find(({ name }) => name === 'AppendedData');
  }

  /** Makes messages speak of this element. */
  visit({ at, line, attributes, name }: Tag): Scanner {
    return Object.assign(this.scanner, { at, line, binary: false, section: excerpt(attributes.get('Name') ?? name) });
  }

  count(tag: Tag, attribute: string, otherwise?: number): number {
    const text = tag.attributes.get(attribute)?.trim() ?? `${otherwise}`;
    return /^\d+$/.test(text)
      ? Number(text)
      : this.visit(tag).fail(`${attribute} is missing, or is not a whole number`);
  }

  read(tag: Tag, expected?: number): Numbers {
    const scanner = this.visit(tag);
    const type = numberType(scanner, tag.attributes.get('type') ?? '');
    const format = tag.attributes.get('format') ?? 'ascii';
    const numbers =
      format === 'ascii' ? this.parse() : decodeNumbers(this.unpack(this.open(tag, format)), type, this.littleEndian);
    if (expected === undefined || numbers.length === expected) return numbers;
    return this.visit(tag).fail(`${scanner.section} has ${numbers.length} numbers in place of ${expected}`);
  }

  private parse(): Numbers {
    const { bytes, at, line, section, place } = this.scanner;
    // The last number may touch the next tag, so this scanner's text ends there.
    const text = Object.assign(new Scanner(bytes.subarray(0, bytes.indexOf(OPEN, at)), place), { at, line, section });
    const list = new RealList();
    while (text.more()) list.push(text.anyReal());
    return list.view();
  }

  private open(tag: Tag, format: string): Take {
    const { scanner, appended } = this;
    if (format === 'binary') return base64Bytes(scanner);
    if (format !== 'appended') return scanner.fail(`the format ${excerpt(format)} is not known`);
    const start = appended ? scanner.bytes.indexOf(UNDERSCORE, appended.at) + 1 : 0;
    if (start === 0) scanner.failTruncated('it has no appended data');
    scanner.at = Math.min(start + this.count(tag, 'offset'), scanner.bytes.length);
    return appended?.attributes.get('encoding') === 'raw' ? rawBytes(scanner) : base64Bytes(scanner);
  }

  private unpack(take: Take): Uint8Array {
    const { scanner, headerType, compressor } = this;
    const sizes = (count: number): Numbers =>
      decodeNumbers(take(count * headerType.bytes), headerType, this.littleEndian);
    const spend = (length: number): number => {
      this.decoded += length;
      checkUnpacked(this.decoded, scanner.bytes.length, scanner.place);
      return length;
    };
    if (!compressor) {
      const bytes = take(sizes(1)[0]);
      spend(bytes.length);
      return bytes;
    }
    if (compressor !== 'vtkZLibDataCompressor')
      scanner.fail(`${excerpt(compressor)} is not read`, 'Save the file with ZLib compression, or none');
    const [blocks, full, last] = sizes(3);
    const packed = sizes(blocks);
    const length = blocks === 0 ? 0 : (blocks - 1) * full + (last || full);
    // No stream of zlib's unpacks to more than 1,032 times its length.
    if (full < 0 || last < 0 || length > 1032 * scanner.bytes.length)
      scanner.fail(`the sizes of ${scanner.section} are damaged`);
    const bytes = new Uint8Array(spend(length));
    packed.forEach((size, block) => {
      const out = bytes.subarray(block * full, block + 1 < blocks ? (block + 1) * full : length);
      if (!unzlibInto(take(size), out)) scanner.fail(`the compressed data of ${scanner.section} is damaged`);
    });
    return bytes;
  }
}
