import { type Lists, placesIn } from './lists.js';
import type { Schedule } from './schedule.js';

/**
 * Where a sparse matrix has blocks. All lower blocks come first, row by row; then each row's diagonal and upper
 * blocks. A forward or a backward sweep so reads one unbroken run of memory. Columns ascend within a row.
 */
export interface Pattern {
  readonly lower: Int32Array;
  readonly upper: Int32Array;
  readonly columns: Int32Array;
}

/** A growing list of integers. */
class Integers {
  values: Int32Array;
  length = 0;

  constructor(capacity: number) {
    this.values = new Int32Array(capacity + 1);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }
}

/** The pattern of ILU(fill), by levels of fill (Saad, 2003, section 10.3.3), for rows in the schedule's order. */
export function factorPattern(neighbours: Lists, { order, stages }: Schedule, fill: number): Pattern {
  const count = order.length;
  const rowOf = placesIn(order);
  const lower = new Int32Array(count + 1);
  const upper = new Int32Array(count + 1);
  const lowerColumns = new Integers(neighbours.items.length >> 1);
  const upperColumns = new Integers(count + (neighbours.items.length >> 1));
  const upperLevels = new Integers(upperColumns.values.length);
  // The row in hand is a sorted linked list. It starts at next[count] and ends with `count`.
  const next = new Int32Array(count + 1);
  const levels = new Int32Array(count);
  const insert = (column: number, level: number, from: number): void => {
    let before = from;
    while (next[before] < column) before = next[before];
    if (next[before] === column) levels[column] = Math.min(levels[column], level);
    else {
      next[column] = next[before];
      next[before] = column;
      levels[column] = level;
    }
  };

  for (const parts of stages) {
    const stageFirst = parts[0][0];
    const stageEnd = parts[parts.length - 1][1];
    for (const [first, end] of parts) {
      for (let row = first; row < end; row++) {
        next[count] = count;
        insert(row, 0, count);
        const unknown = order[row];
        for (let k = neighbours.offsets[unknown]; k < neighbours.offsets[unknown + 1]; k++) {
          insert(rowOf[neighbours.items[k]], 0, count);
        }
        let column = next[count];
        for (; column < row; column = next[column]) {
          lowerColumns.push(column);
          if (levels[column] >= fill) continue;
          for (let k = upper[column] + 1; k < upper[column + 1]; k++) {
            const level = levels[column] + upperLevels.values[k] + 1;
            const filled = upperColumns.values[k];
            // Fill must not tie together two parts that run at once.
            const concurrent = filled >= stageFirst && filled < stageEnd && (filled < first || filled >= end);
            if (level <= fill && !concurrent) insert(filled, level, column);
          }
        }
        for (; column < count; column = next[column]) {
          upperColumns.push(column);
          upperLevels.push(levels[column]);
        }
        lower[row + 1] = lowerColumns.length;
        upper[row + 1] = upperColumns.length;
      }
    }
  }

  const columns = new Int32Array(lowerColumns.length + upperColumns.length);
  columns.set(lowerColumns.values.subarray(0, lowerColumns.length));
  columns.set(upperColumns.values.subarray(0, upperColumns.length), lowerColumns.length);
  return { lower, upper: upper.map((start) => start + lowerColumns.length), columns };
}
