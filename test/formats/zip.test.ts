import { gzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { crc32 } from '../../src/formats/crc.js';
import { joinBytes } from '../../src/formats/output.js';
import { storedZip } from '../../src/formats/zip.js';
import { seededRandom } from '../support/meshes.js';

const random = seededRandom(1);
const noise = (length) => Uint8Array.from({ length }, () => 256 * random());

it("has zlib's checksum at any length and alignment, whole or in two pieces", () => {
  for (const length of [0, 1, 2, 3, 4, 5, 1001, 4096]) {
    const bytes = noise(length + 1).subarray(1);
    const packed = gzipSync(bytes);
    const expected = packed.readInt32LE(packed.length - 8);
    expect(crc32(bytes)).toBe(expected);
    expect(crc32(bytes.subarray(3), crc32(bytes.subarray(0, 3)))).toBe(expected);
  }
});

it('writes an archive that another library unpacks', () => {
  const files = { 'a.json': noise(10), empty: noise(0), 'folder/b.f64': noise(70_000) };
  expect(unzipSync(joinBytes(storedZip(files)))).toEqual(files);
});
