/** At `256 * k + byte`, the remainder of that byte followed by k zero bytes. */
let remainders: Int32Array | undefined;

function makeRemainders(): Int32Array {
  const table = new Int32Array(4 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
    table[byte] = crc;
  }
  for (let k = 256; k < table.length; k++) table[k] = table[table[k - 256] & 255] ^ (table[k - 256] >>> 8);
  return table;
}

function overWords(table: Int32Array, view: DataView, end: number, before: number): number {
  let crc = before | 0;
  for (let at = 0; at < end; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      table[768 + (crc & 255)] ^ table[512 + ((crc >> 8) & 255)] ^ table[256 + ((crc >> 16) & 255)] ^ table[crc >>> 24];
  }
  return crc;
}

/** The checksum of gzip and zip (RFC 1952, section 8), as a signed number. It is taken four bytes at a time. */
export function crc32(bytes: Uint8Array, before = 0): number {
  remainders ??= makeRemainders();
  const whole = bytes.length - (bytes.length % 4);
  let crc = overWords(remainders, new DataView(bytes.buffer, bytes.byteOffset, whole), whole, ~before);
  for (let k = whole; k < bytes.length; k++) crc = remainders[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  return ~crc;
}
