import { allocateDoubles, type Backend } from './backend.js';
import { BATCH } from './codes.js';
import type { Range } from './jobs.js';

/** A table with one row per volume (or face, or block), which sweeps gather from and scatter to. */
export interface Field {
  readonly values: Float64Array;
  readonly width: number;
}

export function makeField(backend: Backend, rows: number, width: number): Field {
  return { values: allocateDoubles(backend, rows * width), width };
}

/** The row that each item reads, and the row that it writes: the same, or -1 where another part writes it. */
export interface Rows {
  readonly read: Int32Array;
  readonly write: Int32Array;
}

/** Fixed numbers for each item, laid out batch by batch so that they load straight into lanes. */
export interface Table {
  readonly lanes: Float64Array;
  readonly width: number;
}

/**
 * What a sweep runs over (faces, say), shared out among the threads. An item that touches rows of two parts is listed
 * in both, and each part writes only its own rows, so sweeps need no locks and always add in the same order.
 */
export class Items {
  /** Each part's batches. */
  readonly ranges: Range[] = [];
  /** The item in each lane. Lanes that only fill up a batch repeat an item, and write nothing. */
  private readonly items: Int32Array;

  constructor(
    readonly backend: Backend,
    private readonly parts: readonly Int32Array[],
  ) {
    let batches = 0;
    for (const part of parts) {
      const first = batches;
      batches += Math.ceil(part.length / BATCH);
      this.ranges.push([first, batches]);
    }
    this.items = new Int32Array(batches * BATCH);
    this.ranges.forEach(([first, end], p) => {
      this.items.fill(parts[p][0], first * BATCH, end * BATCH).set(parts[p], first * BATCH);
    });
  }

  /** Consecutive items, in the given ranges. */
  static inRanges(backend: Backend, ranges: readonly Range[]): Items {
    return new Items(
      backend,
      ranges.map(([first, end]) => new Int32Array(end - first).map((_, k) => first + k)),
    );
  }

  /** `rowOf` maps items to rows; by default item i has row i. `partOf` names each row's writer, if items are shared. */
  rows(rowOf?: ArrayLike<number>, partOf?: ArrayLike<number>): Rows {
    const { items } = this;
    const read = this.backend.allocate<Int32Array>(Int32Array, items.length);
    const write = this.backend.allocate<Int32Array>(Int32Array, items.length).fill(-1);
    for (let lane = 0; lane < items.length; lane++) read[lane] = rowOf ? rowOf[items[lane]] : items[lane];
    this.ranges.forEach(([first], part) => {
      const end = first * BATCH + this.parts[part].length;
      for (let lane = first * BATCH; lane < end; lane++) {
        if (!partOf || partOf[read[lane]] === part) write[lane] = read[lane];
      }
    });
    return { read, write };
  }

  /** A table from `values`, which holds `width` numbers for each item. */
  table(values: ArrayLike<number>, width: number): Table {
    const { items } = this;
    const lanes = allocateDoubles(this.backend, items.length * width);
    for (let lane = 0; lane < items.length; lane++) {
      const at = (lane - (lane % BATCH)) * width + (lane % BATCH);
      for (let k = 0; k < width; k++) lanes[at + k * BATCH] = values[items[lane] * width + k];
    }
    return { lanes, width };
  }

  /** A table of the values that `valuesOf` gives for each item. */
  tabulate(valuesOf: (item: number) => readonly number[]): Table {
    const { items } = this;
    const width = items.length > 0 ? valuesOf(items[0]).length : 0;
    const lanes = allocateDoubles(this.backend, items.length * width);
    for (let lane = 0; lane < items.length; lane++) {
      const values = valuesOf(items[lane]);
      for (let k = 0; k < width; k++) lanes[(lane - (lane % BATCH)) * width + (lane % BATCH) + k * BATCH] = values[k];
    }
    return { lanes, width };
  }
}
