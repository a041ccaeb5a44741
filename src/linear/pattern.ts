import type { Range } from '../kernels/jobs.js';
import { accumulate, type Lists, placesIn, sortSet } from './lists.js';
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

/** Finds the diagonal and upper blocks, row by row. The pattern is symmetric, so they give the lower ones too. */
class UpperPattern {
  readonly offsets: Int32Array;
  /** At `row + 1`, the number of lower blocks in that row. */
  readonly lowerCounts: Int32Array;
  columns: Int32Array;
  private levels: Uint8Array;
  private readonly rowOf: Int32Array;
  /** For the row in hand, each column's level plus one, or 0 if it has no block. */
  private readonly found: Uint8Array;
  /** Each finished row waits at its next block, `cursor`, in a linked list of the rows that wait for that column. */
  private readonly cursor: Int32Array;
  private readonly firstWaiting: Int32Array;
  private readonly nextWaiting: Int32Array;

  constructor(
    private readonly neighbours: Lists,
    private readonly order: Int32Array,
    private readonly fill: number,
  ) {
    const count = order.length;
    this.offsets = new Int32Array(count + 1);
    this.lowerCounts = new Int32Array(count + 1);
    this.columns = new Int32Array(2 * count + (fill + 1) * (neighbours.items.length >> 1));
    this.levels = new Uint8Array(this.columns.length);
    this.rowOf = placesIn(order);
    this.found = new Uint8Array(count);
    this.cursor = new Int32Array(count);
    this.firstWaiting = new Int32Array(count).fill(-1);
    this.nextWaiting = new Int32Array(count);
  }

  /** Fill must not tie together two parts that run at once, so none is made from the part's end to the stage's. */
  addPart([first, end]: Range, stageEnd: number): void {
    for (let row = first; row < end; row++) {
      if (this.offsets[row] + this.order.length > this.columns.length) this.grow();
      this.addRow(row, end, stageEnd);
    }
  }

  private addRow(row: number, partEnd: number, stageEnd: number): void {
    const { offsets, columns, levels, rowOf, found, cursor, fill, lowerCounts } = this;
    const { offsets: starts, items } = this.neighbours;
    const first = offsets[row];
    let end = first;
    columns[end++] = row;
    for (let k = starts[this.order[row]], last = starts[this.order[row] + 1]; k < last; k++) {
      const column = rowOf[items[k]];
      if (column <= row) continue;
      found[column] = 1;
      columns[end++] = column;
    }
    for (let earlier = this.firstWaiting[row]; earlier >= 0; ) {
      const following = this.nextWaiting[earlier];
      const own = levels[cursor[earlier]];
      for (let k = cursor[earlier] + 1, last = offsets[earlier + 1]; own < fill && k < last; k++) {
        const level = own + levels[k] + 1;
        const column = columns[k];
        if (level > fill || (column >= partEnd && column < stageEnd)) continue;
        if (found[column] === 0) columns[end++] = column;
        if (found[column] === 0 || found[column] > level) found[column] = level + 1;
      }
      this.wait(earlier, cursor[earlier] + 1);
      earlier = following;
    }
    sortSet(columns, first, end, first);
    for (let k = first + 1; k < end; k++) {
      levels[k] = found[columns[k]] - 1;
      found[columns[k]] = 0;
      lowerCounts[columns[k] + 1]++;
    }
    offsets[row + 1] = end;
    if (fill > 0) this.wait(row, first + 1);
  }

  private wait(row: number, at: number): void {
    if (at === this.offsets[row + 1]) return;
    const column = this.columns[at];
    this.cursor[row] = at;
    this.nextWaiting[row] = this.firstWaiting[column];
    this.firstWaiting[column] = row;
  }

  private grow(): void {
    const { columns, levels } = this;
    this.columns = new Int32Array(2 * columns.length);
    this.columns.set(columns);
    this.levels = new Uint8Array(2 * levels.length);
    this.levels.set(levels);
  }
}

/** Writes the lower blocks' columns as the mirror image of the upper ones. */
function mirror(columns: Int32Array, upper: Int32Array, next: Int32Array): void {
  for (let row = 0; row + 1 < upper.length; row++) {
    for (let k = upper[row] + 1, end = upper[row + 1]; k < end; k++) columns[next[columns[k]]++] = row;
  }
}

/**
 * The pattern of ILU(fill), by levels of fill (Saad, 2003, section 10.3.3), for rows in the schedule's order. Each
 * unknown must be a neighbour of its neighbours.
 */
export function factorPattern(neighbours: Lists, { order, stages }: Schedule, fill: number): Pattern {
  const pattern = new UpperPattern(neighbours, order, fill);
  for (const parts of stages) for (const part of parts) pattern.addPart(part, parts[parts.length - 1][1]);
  const lower = pattern.lowerCounts;
  const lowerCount = accumulate(lower);
  const upper = pattern.offsets.map((start) => start + lowerCount);
  const columns = new Int32Array(upper[order.length]);
  columns.set(pattern.columns.subarray(0, columns.length - lowerCount), lowerCount);
  mirror(columns, upper, lower.slice());
  return { lower, upper, columns };
}
