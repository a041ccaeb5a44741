/** A PLOT3D file does not say what form it has, so each form is tried until one accounts for the whole file. */
import { inputError } from '../errors.js';
import { product } from './blocks.js';
import { viewOf } from './compression.js';
import type { Source } from './context.js';
import { RealList } from './element-list.js';
import { joinRecords } from './fortran-records.js';
import { checkUnpacked, LIMITS } from './limits.js';
import { Scanner } from './scanner.js';
import { narrowText } from './text.js';

/** The numbers of a file in one form. Places and widths are in bytes or, for text, in numbers. */
export interface Numbers {
  readonly length: number;
  readonly intWidth: number;
  readonly realWidth: number;
  int(at: number): number;
  real(at: number): number;
}

const [COMMA, STAR, SPACE] = Array.from(',* ', (c) => c.charCodeAt(0));

/** As Fortran reads a list: commas part numbers too, and `3*0.5` stands for three. */
function textNumbers({ bytes, place }: Source): Numbers {
  const text = narrowText(bytes);
  const listed = text.includes(COMMA) || text.includes(STAR);
  const scanner = new Scanner(
    listed ? text.map((byte) => (byte === COMMA || byte === STAR ? SPACE : byte)) : text,
    place,
  );
  scanner.section = 'the list';
  const list = new RealList();
  while (scanner.more()) {
    const number = scanner.anyReal();
    if (text[scanner.at] !== STAR) list.push(number);
    else {
      if (!Number.isInteger(number) || number < 1) scanner.fail(`a number cannot be repeated ${number} times`);
      checkUnpacked(8 * (list.length + number), bytes.length, place);
      for (let k = 0, value = scanner.anyReal(); k < number; k++) list.push(value);
    }
  }
  const numbers = list.view();
  const at = (k: number): number => numbers[k];
  return { length: numbers.length, intWidth: 1, realWidth: 1, int: at, real: at };
}

function* forms(source: Source): Generator<Numbers> {
  const { bytes } = source;
  if (!narrowText(bytes.subarray(0, 64)).includes(0)) {
    yield textNumbers(source);
    return;
  }
  for (const records of [true, false]) {
    for (const littleEndian of [true, false]) {
      const content = records ? joinRecords(bytes, littleEndian) : bytes;
      if (!content) continue;
      const view = viewOf(content);
      const common = { length: content.length, intWidth: 4, int: (at: number) => view.getInt32(at, littleEndian) };
      yield { ...common, realWidth: 8, real: (at) => view.getFloat64(at, littleEndian) };
      yield { ...common, realWidth: 4, real: (at) => view.getFloat32(at, littleEndian) };
    }
  }
}

export interface Plot3dFile {
  readonly numbers: Numbers;
  /** Two or three: the sizes given for each block. */
  readonly dimension: number;
  /** Each block's three sizes, any further number of its header, and the place of its data. */
  readonly blocks: readonly { readonly size: number[]; readonly extra: number; readonly start: number }[];
  /** Whether each block's reals are followed by an integer for each point. */
  readonly blanking: boolean;
}

/** What a kind of file holds. */
export interface Plot3dKind {
  readonly name: string;
  /** Numbers in each block's header after its sizes. */
  readonly extras: 0 | 1;
  readonly mayBlank: boolean;
  reals(points: number, dimension: number, extra: number): number;
}

/**
 * A file that was cut may have just the length of another form. Then an integer of the header, or the halves of
 * doubles, are taken for reals, and those come out absurdly small or large.
 */
function beginsWithReals({ real, realWidth }: Numbers, start: number, points: number): boolean {
  const [count, least, most] = realWidth === 4 ? [Math.min(points, 64), 1e-37, 1e25] : [1, 1e-300, 1e300];
  const sizes = Array.from({ length: count }, (_, k) => Math.abs(real(start + k * realWidth)));
  return !sizes.some((size) => size > 0 && (size < least || size > most));
}

function tryLayout(
  numbers: Numbers,
  kind: Plot3dKind,
  multi: boolean,
  dimension: number,
  blanking: boolean,
): Plot3dFile | undefined {
  const { length, intWidth, realWidth } = numbers;
  const countAt = (k: number): number => {
    const count = (k + 1) * intWidth <= length ? numbers.int(k * intWidth) : 0;
    return Number.isInteger(count) && count > 0 ? count : Number.NaN;
  };
  const count = multi ? countAt(0) : 1;
  if (!(count <= LIMITS.blocks)) return undefined;
  const width = dimension + kind.extras;
  const blocks: Plot3dFile['blocks'][number][] = [];
  let at = (Number(multi) + count * width) * intWidth;
  for (let first = Number(multi); blocks.length < count && at < length; first += width) {
    const size = [0, 1, 2].map((a) => (a < dimension ? countAt(first + a) : 1));
    const extra = kind.extras && countAt(first + dimension);
    blocks.push({ size, extra, start: at });
    at += kind.reals(product(size), dimension, extra) * realWidth + (blanking ? product(size) * intWidth : 0);
  }
  if (at !== length || blocks.length < count || !beginsWithReals(numbers, blocks[0].start, product(blocks[0].size)))
    return undefined;
  // The last block's flags must look like flags: 0, 1, 2 or minus a block, with some point in use.
  let used = !blanking;
  for (let k = 1, points = blanking ? product(blocks[count - 1].size) : 0; k <= points; k++) {
    const flag = numbers.int(length - k * intWidth);
    if (!Number.isInteger(flag) || Math.abs(flag) > LIMITS.blocks) return undefined;
    used ||= flag === 1;
  }
  return used ? { numbers, dimension, blocks, blanking } : undefined;
}

export function openPlot3d(source: Source, kind: Plot3dKind): Plot3dFile {
  for (const numbers of forms(source)) {
    for (const multi of [true, false]) {
      for (const dimension of [3, 2]) {
        for (const blanking of kind.mayBlank ? [true, false] : [false]) {
          const file = tryLayout(numbers, kind, multi, dimension, blanking);
          if (file) return file;
        }
      }
    }
  }
  const cause = `the file is truncated, or is no PLOT3D ${kind.name}: in no form do the sizes in its header fit its length`;
  throw inputError(
    'invalid-file',
    source.place,
    cause,
    'Copy it again, or export it in the "whole" layout with 32-bit integers',
  );
}

/** Rows of `width` for all points, from the `count` arrays that each block has after `skipped` reals. */
export function readColumns(
  { numbers, blocks }: Plot3dFile,
  skipped: number,
  count: number,
  width: number,
): Float64Array {
  const rows = new Float64Array(width * blocks.reduce((sum, { size }) => sum + product(size), 0));
  let first = 0;
  for (const { size, start } of blocks) {
    const points = product(size);
    let at = start + skipped * numbers.realWidth;
    for (let c = 0; c < count; c++) {
      for (let k = 0; k < points; k++, at += numbers.realWidth) rows[(first + k) * width + c] = numbers.real(at);
    }
    first += points;
  }
  return rows;
}
