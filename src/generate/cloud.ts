import { along, difference, distance, dot, leftNormal, type Point } from '../geometry/predicates.js';
import { blendDirections, type Column, neighbours, type Root, startColumns } from './columns.js';

/** A line is dropped when its neighbours are within this many layer thicknesses, which centres cells on isotropy. */
const FILTER_WIDTH = 1.4;

/** A hyperbolic mesh round a closed loop, made one layer at a time. */
export class Cloud {
  columns: Column[];
  height = 0;
  /** The thickness of the last layer. */
  step: number;
  private readonly first: number;
  /** Entry `m` is the height of the last row kept by columns whose first spacing is `2^m` times the finest. */
  private readonly rows = new Float64Array(64);

  constructor(roots: readonly Root[]) {
    this.first = roots.reduce((least, root) => Math.min(least, root.first), Infinity);
    this.step = this.first;
    this.columns = startColumns(roots, this.first);
  }

  /**
   * Marches the front one layer on. The hyperbolic grid equations r_ξ · r_η = 0 and r_ξ × r_η = area, with the area
   * |r_ξ| times the thickness, put r_η along the normal of the central difference r_ξ. An explicit step with
   * dissipation is stable, because filtering keeps the cells wider than they are high.
   */
  march(thickness: (first: number, height: number) => number): void {
    const { columns } = this;
    this.step = thickness(this.first, this.height);
    if (this.height > 0) {
      columns.forEach((column, i) => {
        column.direction = this.normal(i);
      });
    }
    blendDirections(columns, () => this.step);
    this.height += this.step;
    for (const column of columns) {
      column.tip = along(column.tip, column.direction, this.step);
      column.height = this.height;
    }
    for (let m = 0; this.height - this.rows[m] >= 0.7 * 2 ** m * this.first; m++) this.rows[m] = this.height;
    while (this.dropAlternateLines());
  }

  /** Whether a column has a point in the last layer. Down a wake, rows drop out as the wanted spacing doubles. */
  hasPoint(column: Column): boolean {
    return this.rows[Math.floor(Math.log2(column.first / this.first))] === this.height;
  }

  private normal(i: number): Point {
    const [before, after] = neighbours(this.columns, i);
    return leftNormal(difference(after.tip, before.tip));
  }

  /** Filters where cells are higher than wide (Mavriplis 1991, section 4), and says whether it dropped any line. */
  private dropAlternateLines(): boolean {
    const { columns } = this;
    const dropped = new Set<Column>();
    columns.forEach((column, i) => {
      const [before, after] = neighbours(columns, i);
      // A fan starts narrow, and widens by itself.
      const opening = this.height < 8 * this.first && (before.root === column.root || after.root === column.root);
      if (opening || dropped.has(before) || dropped.has(after)) return;
      // The width is negative where the front has folded.
      const width = dot(this.normal(i), column.direction) * distance(before.tip, after.tip);
      if (!(width >= FILTER_WIDTH * this.step)) dropped.add(column);
    });
    if (dropped.size === 0 || columns.length - dropped.size < 3) return false;
    this.columns = columns.filter((column) => !dropped.has(column));
    return true;
  }
}
