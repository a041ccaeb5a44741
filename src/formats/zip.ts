import { crc32 } from './crc.js';

/** 1 January 1980, the earliest date that the format has, so that equal contents give equal archives. */
const DATE = 0x21;

type Word = readonly [bytes: 2 | 4, value: number];

/** Little-endian numbers, and then a name. */
function record(numbers: readonly Word[], name = new Uint8Array()): Uint8Array {
  const bytes = numbers.flatMap(([size, value]) =>
    [0, 8, 16, 24].slice(0, size).map((shift) => (value >>> shift) & 255),
  );
  return new Uint8Array([...bytes, ...name]);
}

/** The pieces of a zip archive without compression. The files' own bytes are among them, not copied. */
export function storedZip(files: Record<string, Uint8Array>): Uint8Array[] {
  const entries: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const name = new TextEncoder().encode(path);
    const size: Word = [4, content.length];
    // The version needed, no flags or compression, the time, the checksum and sizes, and no extra field.
    const common: Word[] = [[2, 20], [4, 0], [4, DATE << 16], [4, crc32(content)], size, size, [4, name.length]];
    const header = record([[4, 0x04034b50], ...common], name);
    entries.push(header, content);
    // No comment or attributes, on the first disk.
    directory.push(record([[4, 0x02014b50], [2, 20], ...common, [2, 0], [4, 0], [4, 0], [4, offset]], name));
    offset += header.length + content.length;
  }
  const count: Word = [2, directory.length];
  const length = directory.reduce((sum, entry) => sum + entry.length, 0);
  return [...entries, ...directory, record([[4, 0x06054b50], [4, 0], count, count, [4, length], [4, offset], [2, 0]])];
}
