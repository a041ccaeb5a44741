import type { BoundaryLoop } from '../boundary.js';
import type { Border } from '../domain.js';
import { Draft } from '../draft.js';
import type { Layering } from '../plan.js';
import type { Lattice } from './lattice.js';
import type { Rung } from './ring.js';
import { type Column, splitRing } from './split-ring.js';
import type { Station } from './stations.js';

/** A lattice that has been fitted to its borders. */
export interface Fit {
  readonly lattice: Lattice;
  /** One for each border. */
  readonly rings: readonly Rung[][];
  readonly core: readonly number[][];
}

/** The stations of a ring that are nodes, in order. */
export function feetOf(ring: readonly Rung[]): Station[] {
  return [...new Set(ring.flatMap(({ station, corner }) => (corner ? [station, corner] : [station])))];
}

/** The lattice's nodes along a ring, in order. */
export function frontOf(ring: readonly Rung[]): number[] {
  return ring.flatMap(({ node, via, corner }) => (corner ? [] : via === undefined ? [node] : [node, via]));
}

function loopOf(border: Border, feet: readonly Station[]): BoundaryLoop {
  const edges = feet.map(({ point, curve, t }, k) => {
    const next = feet[(k + 1) % feet.length];
    return { point, curve, from: t, to: next.turn === undefined ? next.t : Number(border.outer) };
  });
  return { border, edges };
}

export function assemble(borders: readonly Border[], { lattice, rings, core }: Fit, layering?: Layering): Draft {
  const feet = rings.map(feetOf);
  const draft = new Draft(borders.map((border, k) => loopOf(border, feet[k])));
  const numbers = new Int32Array(lattice.xy.length / 2).fill(-1);
  const numberOf = (node: number): number => {
    if (numbers[node] < 0) numbers[node] = draft.addNode(lattice.point(node));
    return numbers[node];
  };
  for (const cell of core) draft.addCell(cell.map(numberOf));
  rings.forEach((ring, k) => {
    const footOf = new Map(feet[k].map((station, i) => [station, draft.loops[k][i]]));
    const column = (station: Station, node: number): Column => ({
      station,
      foot: footOf.get(station) as number,
      top: numberOf(node),
    });
    // A kite or a mitre has a third spoke, its diagonal, which only layers need.
    const spokes = ring.map(({ station, node, via, corner }) => [
      column(station, node),
      ...(corner || via !== undefined ? [column(corner ?? station, via ?? node)] : []),
    ]);
    if (layering && borders[k].wall) {
      splitRing(draft, spokes.flat(), layering);
      return;
    }
    spokes.forEach((own, i) => {
      const sides = [...own, spokes[(i + 1) % spokes.length][0]];
      draft.addCell([...new Set([...sides.map(({ foot }) => foot), ...sides.map(({ top }) => top).reverse()])]);
    });
  });
  return draft;
}
