import { along, difference, type Point } from '../../geometry/predicates.js';
import type { SegmentTree } from '../../geometry/segment-tree.js';
import type { Lattice } from './lattice.js';
import type { Station } from './stations.js';

/** An edge that could join a station to a node of the lattice. */
export interface Spoke {
  readonly station: number;
  readonly node: number;
  /** Its length over the size of the squares at its foot. */
  readonly length: number;
}

/** In sizes of the squares at the wall: the buffer that holds no node, and the most that a spoke strays from the normal. */
export const BUFFER = 0.35;
const STRAY = 1.3;
const MOST_LEAN = (43 * Math.PI) / 180;
/** No wall may be nearer to a spoke's node than this share of its length. */
const OWN_SIDE = 0.5;

/** The lattice as the walls see it. */
export class Shore {
  private readonly clearances: Float64Array;

  constructor(
    readonly lattice: Lattice,
    private readonly walls: SegmentTree,
  ) {
    this.clearances = new Float64Array(lattice.xy.length / 2).fill(-1);
  }

  /** The distance from a node to the nearest wall. */
  clearance(node: number): number {
    if (this.clearances[node] < 0) this.clearances[node] = this.walls.lowest(...this.lattice.point(node), 1);
    return this.clearances[node];
  }

  /** Every spoke no longer than `reach` squares, in order along the border, and round each corner. */
  spokesOf(stations: readonly Station[], reach: number): Spoke[] {
    const { lattice } = this;
    const { xy } = lattice;
    const spokes: Spoke[] = [];
    let near: number[] = [];
    /** A node that one station sees is seen by the next, unless that is round a corner. */
    let seen = new Set<number>();
    stations.forEach(({ point, normal, turn, leaf, size }, station) => {
      if (leaf !== stations[station - 1]?.leaf) near = lattice.nodesNear(leaf, (reach + 1) * size);
      const leastCosine = Math.cos(Math.max(0.3, MOST_LEAN + (turn ?? 0) / 2));
      const found: [lean: number, spoke: Spoke][] = [];
      for (const node of near) {
        const x = xy[2 * node] - point[0];
        const y = xy[2 * node + 1] - point[1];
        const height = x * normal[0] + y * normal[1];
        const length = Math.sqrt(x * x + y * y);
        if (height < leastCosine * length || length > reach * size) continue;
        const forward = x * normal[1] - y * normal[0];
        if (turn === undefined && Math.abs(forward) > STRAY * size) continue;
        if (this.clearance(node) < Math.max(BUFFER * size, OWN_SIDE * length)) continue;
        if (!(turn === undefined && seen.has(node)) && !this.sees(point, lattice.point(node))) continue;
        found.push([turn ? Math.atan2(forward, height) : 0, { station, node, length: length / size }]);
      }
      if (turn) found.sort(([a], [b]) => a - b);
      for (const [, spoke] of found) spokes.push(spoke);
      seen = new Set(turn === undefined ? found.map(([, { node }]) => node) : []);
    });
    return spokes;
  }

  private sees(foot: Point, top: Point): boolean {
    let clear = true;
    this.walls.crossings(along(foot, difference(top, foot), 1e-3), top, () => {
      clear = false;
    });
    return clear;
  }
}
