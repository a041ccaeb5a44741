import type { Backend, Kernel } from '../kernels/backend.js';
import { type Field, Items, type Rows, type Table } from '../kernels/items.js';
import { evenRanges } from '../kernels/jobs.js';
import { SweepStage } from '../kernels/stages.js';
import { product } from '../physics/algebra.js';
import type { Interpolation } from './interpolation.js';
import { groupBy, listOf } from './lists.js';

/** Below this many rows, a thread's share costs less than handing it over. */
const LEAST_SHARE = 1024;

/** A fixed sparse matrix of numbers, or its transpose, which multiplies fields of any width column by column. */
export class SparseProduct {
  private readonly items: Items;
  private readonly targets: Rows;
  private readonly sources: Rows;
  private readonly weights: Table;

  constructor(backend: Backend, { offsets, items: columns, weights }: Interpolation, transpose = false) {
    const rows = new Int32Array(columns.length);
    for (let row = 0; row + 1 < offsets.length; row++) rows.fill(row, offsets[row], offsets[row + 1]);
    const [targets, sources] = transpose ? [columns, rows] : [rows, columns];
    const count = targets.reduce((most, target) => Math.max(most, target + 1), 0);
    const parts = evenRanges(backend, count, LEAST_SHARE).length;
    const entries = groupBy(parts, (emit) => {
      for (let k = 0; k < targets.length; k++) emit(Math.floor((targets[k] * parts) / count), k);
    });
    this.items = new Items(
      backend,
      Array.from({ length: parts }, (_, part) => listOf(entries, part)),
    );
    this.targets = this.items.rows(targets);
    this.sources = this.items.rows(sources);
    this.weights = this.items.table(weights, 1);
  }

  /** Prepares `target += matrix source`, on as many columns as both have. */
  adding(target: Field, source: Field): Kernel {
    return new SweepStage(this.items, 2, (sweep) => {
      const [weight] = sweep.load(this.weights);
      const values = sweep.gather(source, this.sources, 0, Math.min(source.width, target.width));
      sweep.add(
        target,
        this.targets,
        values.map((value) => sweep.apply(product, weight, value)),
      );
    }).value();
  }
}
