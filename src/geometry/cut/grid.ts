/** Places in a mesh that is to be cut. */
import { groupValues, keysOf, type Lists, listOf } from '../../linear/lists.js';
import { along, difference, distance, dot, orientation, type Point } from '../predicates.js';

/** A mesh of convex polygons that ignores the bodies in it: the leaves of a quadtree, say, or triangles. */
export interface Background {
  readonly coordinates: Float64Array;
  /** Each cell's nodes, anticlockwise. A hanging node is listed on both its sides. */
  readonly cells: Lists;
  /** A cell that holds the point, or touches it. */
  locate(x: number, y: number): number;
}

/** A point of a wall: at a node of the background, on one of its sides, or within a cell. */
export interface Spot {
  readonly point: Point;
  /** The cells that hold it or touch it. */
  readonly cells: readonly number[];
  readonly node?: number;
  /** A side that it is on, between that side's ends. */
  readonly side?: number;
}

export const isWithinCell = ({ node, side }: Spot): boolean => node === undefined && side === undefined;

/**
 * A wall that comes within this share of a side's length is pulled onto the side, or onto its end (De Zeeuw and Powell,
 * 1993, section 2.2). All else is then too far apart for the rounding of a crossing to change an exact predicate.
 */
const PULL = 1e-7;
/** The least pull, as a share of the coordinates. */
const ROUNDING = 64 * Number.EPSILON;

/** A background's sides and their spots. A side is an index into `cells.items`, and runs from that node to the next. */
export class Grid {
  readonly cellOf: Int32Array;
  private readonly leaving: Lists;
  private readonly atNodes = new Map<number, Spot>();
  private readonly onSides = new Map<number, Spot[]>();

  constructor(readonly background: Background) {
    this.cellOf = keysOf(background.cells);
    this.leaving = groupValues(background.coordinates.length / 2, background.cells.items);
  }

  sidesOf(cell: number): number[] {
    const { offsets } = this.background.cells;
    const sides: number[] = [];
    for (let side = offsets[cell]; side < offsets[cell + 1]; side++) sides.push(side);
    return sides;
  }

  startOf(side: number): number {
    return this.background.cells.items[side];
  }

  endOf(side: number): number {
    const { offsets, items } = this.background.cells;
    const cell = this.cellOf[side];
    return items[side + 1 < offsets[cell + 1] ? side + 1 : offsets[cell]];
  }

  /** The same side as the neighbour has it, or -1 at the background's edge. */
  twinOf(side: number): number {
    const { offsets, items } = this.leaving;
    const end = this.endOf(side);
    for (let k = offsets[end]; k < offsets[end + 1]; k++)
      if (this.endOf(items[k]) === this.startOf(side)) return items[k];
    return -1;
  }

  /** One number for a side and its twin. */
  keyOf(side: number): number {
    return Math.max(side, this.twinOf(side));
  }

  pointOf(node: number): Point {
    const { coordinates } = this.background;
    return [coordinates[2 * node], coordinates[2 * node + 1]];
  }

  endsOf(side: number): [Point, Point] {
    return [this.pointOf(this.startOf(side)), this.pointOf(this.endOf(side))];
  }

  pullOf(side: number): number {
    const [a, b] = this.endsOf(side);
    return Math.max(PULL * distance(a, b), ROUNDING * (Math.abs(a[0]) + Math.abs(a[1])));
  }

  atNode(node: number): Spot {
    const cells = Array.from(listOf(this.leaving, node), (side) => this.cellOf[side]);
    const spot = this.atNodes.get(node) ?? { point: this.pointOf(node), cells, node };
    this.atNodes.set(node, spot);
    return spot;
  }

  /** Points that are pulled to one place get the same spot. */
  place(point: Point): Spot {
    const cell = this.background.locate(...point);
    let nearest = { side: -1, foot: point, gap: Infinity };
    for (const side of this.sidesOf(cell)) {
      const [a, b] = this.endsOf(side);
      const run = difference(b, a);
      const foot = along(a, run, Math.min(1, Math.max(0, dot(difference(point, a), run) / dot(run, run))));
      const gap = distance(point, foot);
      if (gap < nearest.gap) nearest = { side, foot, gap };
    }
    const { side, foot, gap } = nearest;
    const pull = this.pullOf(side);
    if (gap > pull) return { point, cells: [cell] };
    for (const node of [this.startOf(side), this.endOf(side)])
      if (distance(foot, this.pointOf(node)) <= pull) return this.atNode(node);
    const key = this.keyOf(side);
    const others = this.onSides.get(key) ?? [];
    const known = others.find((other) => distance(other.point, foot) <= pull);
    if (known) return known;
    const twin = this.twinOf(side);
    const spot = { point: foot, cells: twin < 0 ? [cell] : [cell, this.cellOf[twin]], side: key };
    this.onSides.set(key, [...others, spot]);
    return spot;
  }

  /** The spots between a side's ends, in its direction. */
  spotsOn(side: number): Spot[] {
    const start = this.pointOf(this.startOf(side));
    const spots = this.onSides.get(this.keyOf(side)) ?? [];
    return spots.toSorted((a, b) => distance(start, a.point) - distance(start, b.point));
  }

  holds(side: number, spot: Spot): boolean {
    if (spot.side !== undefined) return spot.side === this.keyOf(side);
    return spot.node === this.startOf(side) || spot.node === this.endOf(side);
  }

  /** The key of the side that two spots of a cell are both on, if any. */
  sideUnder(cell: number, a: Spot, b: Spot): number | undefined {
    if (isWithinCell(a) || isWithinCell(b)) return undefined;
    const side = this.sidesOf(cell).find((own) => this.holds(own, a) && this.holds(own, b));
    return side === undefined ? side : this.keyOf(side);
  }

  /** A hanging node that the straight way between two spots of a cell passes through, if any. */
  nodeBetween(cell: number, a: Spot, b: Spot): number | undefined {
    if (isWithinCell(a) || isWithinCell(b)) return undefined;
    const side = this.sidesOf(cell).find((own) => {
      const point = this.pointOf(this.startOf(own));
      if (!(dot(difference(a.point, point), difference(b.point, point)) < 0)) return false;
      const gap = Math.abs(orientation(...a.point, ...b.point, ...point)) / distance(a.point, b.point);
      return gap <= ROUNDING * (Math.abs(point[0]) + Math.abs(point[1]) + distance(a.point, b.point));
    });
    return side === undefined ? side : this.startOf(side);
  }
}
