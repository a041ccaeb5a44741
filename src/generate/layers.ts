import { findCrossings } from '../geometry/polygon.js';
import { along, difference, distance, dot, isConvex, type Point, unit } from '../geometry/predicates.js';
import { SegmentTree, sidesOf } from '../geometry/segment-tree.js';
import { blendDirections, type Column, neighbours, type Root, startColumns } from './columns.js';
import type { Draft } from './draft.js';
import type { Layering } from './plan.js';
import type { SizeField } from './sizing.js';

/** A closed string of columns, and the points of each from its root up. */
interface Stack {
  readonly columns: Column[];
  readonly points: Point[][];
}

/** A column ends when a layer would be this thick for its width: the height of an equilateral triangle. */
const ISOTROPIC = 0.87;
/** The most layers by which a column may stand above its neighbour. */
const LARGEST_STEP = 2;

/** Lowers each column that has no neighbour as high as itself, since its top node would be in no cell. */
function trim(points: Point[][]): void {
  points.forEach((column, i) => {
    const [before, after] = neighbours(points, i);
    column.length = Math.min(column.length, Math.max(before.length, after.length));
  });
}

/** Advances a string of nodes layer by layer. It breaks where cells turn isotropic, fold, or near another wall. */
function march(roots: readonly Root[], rate: number, walls: SegmentTree, sizeAt: SizeField): Stack {
  const columns = startColumns(roots);
  const points = columns.map((column) => [column.tip]);
  const thickness = (column: Column): number => column.first + rate * column.height;
  let growing = columns.map((_, i) => i);
  for (let level = 1; growing.length > 0; level++) {
    blendDirections(columns, thickness);
    const next = columns.map((column) => along(column.tip, column.direction, thickness(column)));
    const fits = (i: number): boolean => {
      const column = columns[i];
      const step = thickness(column);
      const size = sizeAt(...next[i]);
      if (step > size) return false;
      const widths: number[] = [];
      for (const j of [(i + columns.length - 1) % columns.length, (i + 1) % columns.length]) {
        if (points[j].length + LARGEST_STEP <= level) return false;
        if (points[j].length < level) continue;
        const [a, b] = j === (i + 1) % columns.length ? [i, j] : [j, i];
        const fan = columns[a].root === columns[b].root;
        const cell = [columns[a].tip, columns[b].tip, next[b], next[a]];
        if (!isConvex(fan && level === 1 ? cell.slice(1) : cell)) return false;
        const width = distance(next[a], next[b]);
        if (width > 1.6 * size) return false;
        if (!fan) widths.push(width);
      }
      if (step > ISOTROPIC * (widths[0] + (widths[1] ?? widths[0])) * 0.5) return false;
      // Two layers on, the column must still be moving away from every wall. Opposing layers then leave a gap.
      const ahead = along(column.tip, column.direction, 2 * step);
      const needed = walls.lowest(...column.tip, 1) + 1.5 * step;
      return walls.lowest(...ahead, 1, 0, needed) >= needed;
    };
    growing = growing.filter(fits);
    for (const i of growing) {
      columns[i].height += thickness(columns[i]);
      columns[i].tip = next[i];
      points[i].push(next[i]);
    }
    trim(points);
    growing = growing.filter((i) => points[i].length > level);
  }
  return { columns, points };
}

/** The column and level of each node on the exposed side of a stack, in order. */
function skyline({ columns, points }: Stack): [column: number, level: number][] {
  return points.flatMap((column, i) => {
    const [from, to] = neighbours(points, i).map((other) => Math.min(other.length, column.length) - 1);
    const levels = Array.from({ length: Math.abs(to - from) + 1 }, (_, k) => from + k * Math.sign(to - from));
    const repeatsRoot = from === 0 && columns[i].root === neighbours(columns, i)[0].root;
    return levels.slice(Number(repeatsRoot)).map((level): [number, number] => [i, level]);
  });
}

/** Takes layers off wherever skylines still cross, which makes the result valid whatever the marching did. */
function separate(stacks: Stack[], others: Point[][]): void {
  for (let lowered = true; lowered; ) {
    const skylines = stacks.map(skyline);
    const polygons = skylines.map((nodes, k) => nodes.map(([i, level]) => stacks[k].points[i][level]));
    lowered = false;
    for (const crossing of findCrossings([...polygons, ...others])) {
      crossing.polygons.forEach((k, which) => {
        if (k >= stacks.length) return;
        for (const end of [0, 1]) {
          const [i, level] = skylines[k][(crossing.sides[which] + end) % skylines[k].length];
          if (level === 0 || stacks[k].points[i].length <= level) continue;
          stacks[k].points[i].length = level;
          lowered = true;
        }
      });
    }
    for (const { points } of stacks) trim(points);
  }
}

/** Adds a layer's cell whole, or cut by the diagonal through its larger angles. Rectangles are all cut alike. */
export function addLayerCell(draft: Draft, [a, b, c, d]: number[], quadrilaterals: boolean): void {
  const cosine = (...nodes: number[]): number => {
    const [p, q, r] = nodes.map((node) => draft.point(node));
    return dot(unit(difference(p, q)), unit(difference(r, q)));
  };
  if (a === b) draft.addCell([b, c, d]);
  else if (quadrilaterals) draft.addCell([a, b, c, d]);
  else {
    const turned = Math.min(cosine(a, b, c), cosine(c, d, a)) < Math.min(cosine(d, a, b), cosine(b, c, d)) - 0.1;
    draft.addCell(turned ? [a, b, d] : [a, b, c]);
    draft.addCell(turned ? [b, c, d] : [a, c, d]);
  }
}

/**
 * Builds stretched layers on the left of closed loops (Müller 1993, section 3.1), keeping clear of the `bare` loops.
 * Returns the loops of nodes that bound what is left to fill.
 */
export function growLayers(
  draft: Draft,
  loops: Root[][],
  bare: number[][],
  { rate, quadrilaterals }: Layering,
  sizeAt: SizeField,
): number[][] {
  const others = bare.map((loop) => loop.map((node) => draft.point(node)));
  const walls = new SegmentTree([...loops.map((roots) => roots.map((root) => root.point)), ...others].flatMap(sidesOf));
  const stacks = loops.map((roots) => march(roots, rate, walls, sizeAt));
  separate(stacks, others);
  const skylines = stacks.map((stack) => {
    const { columns, points } = stack;
    columns.forEach(({ nodes }, i) => {
      for (const point of points[i].slice(1)) nodes.push(draft.addNode(point));
    });
    columns.forEach(({ nodes: left }, i) => {
      const right = neighbours(columns, i)[1].nodes;
      for (let k = 1; k < Math.min(left.length, right.length); k++) {
        addLayerCell(draft, [left[k - 1], right[k - 1], right[k], left[k]], quadrilaterals);
      }
    });
    return skyline(stack).map(([i, level]) => columns[i].nodes[level]);
  });
  return [...skylines, ...bare];
}
