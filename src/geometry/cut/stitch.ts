/** Joins the walls in one cell and the stretches of its rim into the loops round its fluid. */
import { encloses, signedArea } from '../polygon.js';
import { midpoint, orientation, type Point } from '../predicates.js';
import type { Grid, Spot } from './grid.js';
import type { Step } from './walk.js';

/** An edge of a loop: a wall, or else an open stretch of the cell's `side`. */
export interface Edge {
  readonly from: Spot;
  readonly to: Spot;
  readonly wall?: Step;
  readonly side?: number;
}

/** A cell's sides, divided at the ends of walls. */
export function rimOf(grid: Grid, cell: number, used: ReadonlySet<Spot>): Edge[] {
  return grid.sidesOf(cell).flatMap((side) => {
    const [start, end] = [grid.startOf(side), grid.endOf(side)].map((node) => grid.atNode(node));
    const spots = [start, ...grid.spotsOn(side).filter((spot) => used.has(spot)), end];
    return spots.slice(1).map((to, k) => ({ from: spots[k], to, side }));
  });
}

const turnsLeft = (a: Spot, b: Spot, c: Spot): boolean => orientation(...a.point, ...b.point, ...c.point) > 0;
const polygonOf = (loop: readonly Edge[]): Point[] => loop.map(({ from }) => from.point);

/**
 * The separate pieces of fluid in a cell, each as its anticlockwise loop and then its holes. `walls` are those in the
 * cell or along its rim. Every loop keeps the fluid on its left by taking the leftmost way on.
 */
export function stitch(open: readonly Edge[], walls: readonly Step[]): Edge[][][] {
  const rim = open.map((edge) => {
    const wall = walls.find(
      ({ from, to, side }) => side !== undefined && from.spot === edge.from && to.spot === edge.to,
    );
    return wall ? { from: edge.from, to: edge.to, wall } : edge;
  });
  const inner = walls
    .filter(({ side }) => side === undefined)
    .map((wall): Edge => ({ from: wall.from.spot, to: wall.to.spot, wall }));
  const after = (edge: Edge): Edge | undefined => {
    const onward = rim.find(({ from }) => from === edge.to);
    const free = !onward || rim.includes(edge);
    const ways = inner.filter(({ from, to }) => from === edge.to && (free || turnsLeft(edge.from, from, to)));
    return ways.length === 0 ? onward : ways.reduce((best, way) => (turnsLeft(edge.to, best.to, way.to) ? way : best));
  };
  const taken = new Set<Edge>();
  const loops: Edge[][] = [];
  for (const first of [...inner, ...rim].filter(({ wall }) => wall)) {
    if (taken.has(first)) continue;
    const loop: Edge[] = [];
    for (let edge: Edge | undefined = first; edge !== first || loop.length === 0; edge = after(edge)) {
      if (!edge || taken.has(edge)) throw new RangeError(`the walls at ${first.from.point} cross`);
      taken.add(edge);
      loop.push(edge);
    }
    loops.push(loop);
  }
  const sized = loops.map((loop) => ({ loop, area: signedArea(polygonOf(loop)) })).sort((a, b) => a.area - b.area);
  const pieces = sized.filter(({ area }) => area > 0).map(({ loop }) => [loop]);
  for (const { loop } of sized.filter(({ area }) => area < 0)) {
    const point = midpoint(loop[0].from.point, loop[0].to.point);
    const around = pieces.find(([outer]) => encloses(polygonOf(outer), point));
    if (around) around.push(loop);
    else pieces.push([rim, loop]);
  }
  return pieces;
}
