/** Splits polyhedra where a field differs most between neighbours, and merges them where it differs least. */
import { dot3, minus3, unit3 } from '../../geometry/space.js';
import type { Honeycomb } from '../../mesh/polyhedra/honeycomb.js';
import { mergeCell } from './merge.js';
import { cuttingNormals } from './planes.js';
import { splitCell } from './split.js';

/** Siblings merge if both need less than this share of the least need that gets a cell split. */
const MERGING_SHARE = 0.1;
/** A cut goes on through the next cell if it would leave their centroids more than 60 degrees off their face's normal. */
const LEAST_COSINE = 0.5;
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

  /** The coarser neighbours that lie far to one side of a cell. That happens when a thin layer is cut across. */
  askew(cell: number): number[] {
    const { honeycomb } = this;
    const { centroid } = honeycomb.cellGeometry(cell);
    return honeycomb.facesOf(cell).flatMap((id) => {
      const other = honeycomb.across(id, cell);
      if (other < 0 || honeycomb.cellTree.level(other) >= honeycomb.cellTree.level(cell)) return [];
      const { area, size } = honeycomb.faceGeometry(id);
      const link = unit3(minus3(honeycomb.cellGeometry(other).centroid, centroid));
      return Math.abs(dot3(link, area)) < LEAST_COSINE * size ? [other] : [];
    });
  }

  /** Splits a cell and its children, until they are at a level. Coarser neighbours go first, so that sizes change gently. */
  deepen(cell: number, level: number): void {
    const { honeycomb } = this;
    const { cellTree, dimension } = honeycomb;
    const own = cellTree.level(cell);
    if (own >= level || !honeycomb.has(cell) || this.stuck.has(cell)) return;
    for (const other of this.neighbours(cell)) this.deepen(other, own + 1 - dimension);
    if (!honeycomb.has(cell)) return;
    const children = splitCell(honeycomb, cell, cuttingNormals(honeycomb, cell));
    if (children.length === 0) this.stuck.add(cell);
    else this.splits++;
    for (const other of children.flatMap((child) => this.askew(child))) this.deepen(other, cellTree.level(other) + 1);
    for (const child of children) this.deepen(child, level);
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
    refiner.deepen(cells[k], cellTree.level(cells[k]) + dimension);
  }
  const leavesNoneAskew = (parent: number): boolean =>
    parent >= 0 && refiner.neighbours(parent).every((other) => !refiner.askew(other).includes(parent));
  for (const cell of cells) {
    const family = cellTree.siblings(cell);
    const isCalm = (own: number): boolean =>
      (needOf.get(own) ?? least) < MERGING_SHARE * least &&
      refiner.neighbours(own).every((other) => cellTree.level(other) < cellTree.level(own) + dimension);
    if (family[0] === cell && family.every(isCalm))
      honeycomb.attempt(() => leavesNoneAskew(mergeCell(honeycomb, cell)));
  }
  return refiner.splits;
}
