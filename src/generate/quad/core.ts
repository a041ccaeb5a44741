import type { Point } from '../../geometry/predicates.js';
import type { Lattice } from './lattice.js';

export interface Core {
  /** The corners of each cell, as the lattice's nodes. */
  readonly cells: number[][];
  /** Where fronts touch or cross. There are no cells then. */
  readonly faults: Point[];
}

/** The part of the lattice on the left of closed fronts of nodes, which run along its edges and diagonals. */
export function coreWithin(lattice: Lattice, fronts: readonly number[][]): Core {
  const { corners } = lattice;
  const { offsets, items } = lattice.around;
  const faults: Point[] = [];
  const onFront = new Uint8Array(offsets.length - 1);
  const closed = new Uint8Array(corners.length);
  /** For a cell that a front cuts in two, the edge at whose start the diagonal begins. */
  const cuts = new Map<number, number>();
  const reached = new Uint8Array(corners.length / 4);
  const queue: number[] = [];
  const reach = (edge: number): void => {
    if (!reached[edge >> 2]) queue.push(edge >> 2);
    reached[edge >> 2] = 1;
  };
  for (const front of fronts) {
    front.forEach((node, k) => {
      const next = front[(k + 1) % front.length];
      const edge = lattice.edgeBetween(node, next);
      if (onFront[node]++) faults.push(lattice.point(node));
      if (edge >= 0) {
        closed[edge] = 1;
        reach(edge);
        return;
      }
      const cut = items
        .subarray(offsets[node], offsets[node + 1])
        .find((own) => lattice.diagonalFrom(own) === next) as number;
      if (cuts.has(cut >> 2)) faults.push(lattice.point(node));
      cuts.set(cut >> 2, cut);
      reach(cut);
    });
  }
  if (faults.length > 0) return { cells: [], faults };

  for (const cell of queue) {
    const cut = cuts.get(cell);
    for (let edge = 4 * cell; edge < 4 * cell + 4; edge++) {
      if (corners[edge] < 0 || closed[edge] || (cut !== undefined && (edge === cut || edge === lattice.next(cut))))
        continue;
      const twin = lattice.edgeBetween(corners[lattice.next(edge)], corners[edge]);
      if (twin < 0) return { cells: [], faults: [lattice.point(fronts[0][0])] };
      reach(twin);
    }
  }
  const cells: number[][] = [];
  reached.forEach((kept, cell) => {
    if (!kept) return;
    const cut = cuts.get(cell);
    const dropped = cut === undefined ? -1 : corners[lattice.next(cut)];
    cells.push(corners.slice(4 * cell, 4 * cell + 4).filter((node) => node >= 0 && node !== dropped));
  });
  return { cells, faults };
}
