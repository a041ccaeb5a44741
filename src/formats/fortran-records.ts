import { viewOf } from './compression.js';
import { joinBytes } from './output.js';
import { getLong } from './values.js';

/** The content of an unformatted Fortran file, if these bytes are one: each record has its length before and after. */
export function joinRecords(bytes: Uint8Array, littleEndian: boolean): Uint8Array | undefined {
  const view = viewOf(bytes);
  for (const mark of [4, 8]) {
    const lengthAt = (at: number): number => {
      if (at + mark > bytes.length) return -1;
      return mark === 4 ? view.getInt32(at, littleEndian) : getLong(view, at, littleEndian);
    };
    let end = 0;
    let records = 0;
    for (let length = lengthAt(0); length > 0 && lengthAt(end + mark + length) === length; length = lengthAt(end)) {
      end += length + 2 * mark;
      records++;
    }
    if (records === 0 || end !== bytes.length) continue;
    const content = new Uint8Array(end - 2 * mark * records);
    for (let at = 0, filled = 0; at < end; at += lengthAt(at) + 2 * mark) {
      content.set(bytes.subarray(at + mark, at + mark + lengthAt(at)), filled);
      filled += lengthAt(at);
    }
    return content;
  }
  return undefined;
}

export function frameRecords(records: readonly Uint8Array[], littleEndian: boolean): Uint8Array {
  return joinBytes(
    records.flatMap((record) => {
      const mark = new Uint8Array(4);
      viewOf(mark).setInt32(0, record.length, littleEndian);
      return [mark, record, mark];
    }),
  );
}
