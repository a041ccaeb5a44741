/** Splits polyhedra where a field differs most between neighbours, and merges them where it differs least. */
import type { Honeycomb } from '../../mesh/polyhedra/honeycomb.js';
import { mergeCell } from './merge.js';
import { cuttingNormals } from './planes.js';
import { splitCell } from './split.js';

/** Siblings merge if both need less than this share of the least need that gets a cell split. */
const MERGING_SHARE = 0.1;
/** Differences below this share of the field's size are rounding errors. */
const NOISE = 1e-9;

export interface Sensed {
  /** `components` numbers for each of the honeycomb's cells, in their order. */
  readonly values: Float64Array;
  readonly components: number;
}

/**
 * Each cell's largest difference from a neighbour, times the square root of its width. The paper takes the difference
 * alone, which never falls at a shock, so that shocks would get all the cells.
 */
function needsOf(honeycomb: Honeycomb, cells: readonly number[], { values, components }: Sensed): number[] {
  const placeOf = new Map(cells.map((cell, k) => [cell, k]));
  const noise = NOISE * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return cells.map((cell, own) => {
    let largest = 0;
    for (const id of honeycomb.facesOf(cell)) {
      const other = placeOf.get(honeycomb.across(id, cell)) ?? own;
      let square = 0;
      for (let k = 0; k < components; k++)
        square += (values[own * components + k] - values[other * components + k]) ** 2;
      largest = Math.max(largest, Math.sqrt(square));
    }
    return largest > noise ? largest * honeycomb.cellGeometry(cell).volume ** (0.5 / honeycomb.dimension) : 0;
  });
}

class Refiner {
  splits = 0;
  /** The cells that no plane would split. */
  private readonly stuck = new Set<number>();

  constructor(private readonly honeycomb: Honeycomb) {}

  /** The living cells across the faces of a cell. */
  neighbours(cell: number): number[] {
    return this.honeycomb
      .facesOf(cell)
      .map((id) => this.honeycomb.across(id, cell))
      .filter((other) => other >= 0);
  }

  /** Splits a cell and its children, until they are at a level. Coarser neighbours go first, so that sizes change gently. */
  deepen(cell: number, level: number): void {
    const { honeycomb } = this;
    const { cellTree, dimension } = honeycomb;
    const own = cellTree.level(cell);
    if (own >= level || this.stuck.has(cell)) return;
    for (const other of this.neighbours(cell)) if (honeycomb.has(other)) this.deepen(other, own + 1 - dimension);
    if (!honeycomb.has(cell)) return;
    const children = splitCell(honeycomb, cell, cuttingNormals(honeycomb, cell));
    if (children.length === 0) this.stuck.add(cell);
    else this.splits++;
    for (const child of children) if (honeycomb.has(child)) this.deepen(child, level);
  }
}

/**
 * One cycle. The neediest cells are split once for each dimension, which halves their width, until `splits` have been
 * made or the honeycomb `isFull`. Gives the number of splits.
 */
export function adaptHoneycomb(honeycomb: Honeycomb, sensed: Sensed, splits: number, isFull: () => boolean): number {
  const { cells, cellTree, dimension } = honeycomb;
  const needs = needsOf(honeycomb, cells, sensed);
  const needOf = new Map(cells.map((cell, k) => [cell, needs[k]]));
  const refiner = new Refiner(honeycomb);
  let least = 0;
  for (const k of [...cells.keys()].sort((a, b) => needs[b] - needs[a])) {
    if (needs[k] === 0 || refiner.splits >= splits || isFull()) break;
    least = needs[k];
    if (honeycomb.has(cells[k])) refiner.deepen(cells[k], cellTree.level(cells[k]) + dimension);
  }
  for (const cell of cells) {
    const family = cellTree.siblings(cell);
    const isCalm = (own: number): boolean =>
      (needOf.get(own) ?? least) < MERGING_SHARE * least &&
      refiner.neighbours(own).every((other) => cellTree.level(other) < cellTree.level(own) + dimension);
    if (family[0] === cell && family.every(isCalm)) mergeCell(honeycomb, cell);
  }
  return refiner.splits;
}
