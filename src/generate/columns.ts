import { along, difference, distance, leftNormal, type Point, turnAngle, unit } from '../geometry/predicates.js';

/** A line of nodes that grows away from a wall or a wake. */
export interface Column {
  /** The place on the loop from which it grows. The columns of a fan share one. */
  readonly root: number;
  /** The thickness of its first layer. */
  readonly first: number;
  /** Its nodes so far, from the root up. */
  readonly nodes: number[];
  tip: Point;
  /** The tip's motion per unit of height: longer than 1 where the column leans. */
  direction: Point;
  height: number;
}

/** A point of a loop that columns grow from, with the flow on the loop's left. */
export interface Root {
  readonly point: Point;
  readonly node: number;
  readonly first: number;
}

/** At this angle, in radians, a fan's cells are about as wide as they are thick. */
const FAN_ANGLE = 0.26;

/**
 * One column along the bisector at each root, or a fan of them at a convex corner. A fan is coarser if its first layer,
 * of the given `thickness` or else the root's own, is about as thick as the edges beside it are long.
 */
export function startColumns(roots: readonly Root[], thickness?: number): Column[] {
  return roots.flatMap(({ point, node, first }, root) => {
    const before = difference(point, roots[(root + roots.length - 1) % roots.length].point);
    const after = difference(roots[(root + 1) % roots.length].point, point);
    let turn = -turnAngle(before, after);
    // The end of a line that is walked there and back is a spike, not a crack.
    if (turn === -Math.PI) turn = Math.PI;
    const [x, y] = leftNormal(before);
    const column = (angle: number, length: number): Column => {
      const [cos, sin] = [length * Math.cos(angle), length * Math.sin(angle)];
      return { root, first, nodes: [node], tip: point, direction: [x * cos + y * sin, y * cos - x * sin], height: 0 };
    };
    const angle = Math.max(FAN_ANGLE, Math.min(1, (2 * (thickness ?? first)) / Math.hypot(...before)));
    if (turn < 1.5 * angle) return [column(turn / 2, 1 / Math.max(0.5, Math.cos(Math.min(0, turn) / 2)))];
    const cells = Math.round(turn / angle);
    return Array.from({ length: cells + 1 }, (_, k) => column((turn * k) / cells, 1));
  });
}

export function neighbours<T>(ring: readonly T[], i: number): [before: T, after: T] {
  return [ring[(i + ring.length - 1) % ring.length], ring[(i + 1) % ring.length]];
}

/**
 * Blends each column's direction with its neighbours', so that a corner is felt along the wall about as far as the
 * columns are high. Thin layers are left normal to the wall.
 */
export function blendDirections(columns: readonly Column[], thickness: (column: Column) => number): void {
  const blended = columns.map((column, i) => {
    const [before, after] = neighbours(columns, i);
    const width = distance(before.tip, after.tip) / 2;
    const weight = Math.min(0.5, (column.height * thickness(column)) / width ** 2 || 0);
    const pull = along(
      difference(before.direction, column.direction),
      difference(after.direction, column.direction),
      1,
    );
    const direction = along(column.direction, pull, weight / 2);
    return direction[0] ** 2 + direction[1] ** 2 < 1 ? unit(direction) : direction;
  });
  columns.forEach((column, i) => {
    column.direction = blended[i];
  });
}
