/** Tri-tree meshes of the water over a grid of depths, as Wille (1992) made for the North Sea. */
import { inputError, type Notify } from '../../errors.js';
import type { DepthGrid } from '../../formats/depth-grid.js';
import { along, distance, leftNormal, orientation, type Point } from '../../geometry/predicates.js';
import { boundariesOf } from '../../geometry/section.js';
import { type Segment, SegmentTree, sidesOf } from '../../geometry/segment-tree.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Border } from '../domain.js';
import { sizeField } from '../sizing.js';
import { checkedOptions } from '../surface/settings.js';
import { type BasinSettings, basinSchema } from './basin-settings.js';
import { basinShell } from './basin-shell.js';
import { bordersOf, COAST } from './coast.js';
import { fitPlane, treeWithin } from './plane.js';
import { depthAt, mainWater, thinned, withLandHeights } from './seabed.js';
import { fillByTriTree } from './space.js';
import { TreeMesh } from './tree-mesh.js';

/** By dimension: the edges along the grid's longer side, and the longest edge in the plane, in sizes. */
const USUAL_EDGES = [0, 0, 100, 32];
const LONGEST = [0, 0, 6, 1];
/** By dimension: the shortest edge that a strait or a bend may ask for, in sizes. */
const SHORTEST = [0, 0, 1 / 4, 1 / 2];
const EDGES_ACROSS = 3;
/** Radians that the coast turns along one edge. */
const TURN = 0.7;
/** An island is left out if a square of its area has a side of less than this many sizes. */
const LEAST_ISLAND = 0.5;
const CELLS_DEEP = 6;
const MOST_EDGES = 1e5;

/** The radius of a line's bend at one of its points, measured over `reach` each way so that the grid's kinks do not count. */
function radiusAt(points: readonly Point[], k: number, reach: number): number {
  const here = points[k];
  const [before, after] = [-1, 1].map((step) => {
    let at = k;
    while (points[at + step] && distance(points[at], here) < reach) at += step;
    return points[at];
  });
  const sides = distance(before, here) * distance(here, after) * distance(before, after);
  return sides / (2 * Math.abs(orientation(...before, ...here, ...after))) || Infinity;
}

/** The sizes that the coast asks for: `size`, and less in straits, at bends and on curves that are shorter. */
function coastSources(borders: readonly Border[], size: number, shortest: number): Segment[] {
  const walls = new SegmentTree(borders.flatMap(({ outline }) => sidesOf(outline)));
  const { names, byCurve } = boundariesOf(borders.map(({ section }) => section));
  return borders.flatMap(({ section, outline, outer }) =>
    section.curves.flatMap((curve) => {
      const [start, end] = [curve.point(0), curve.point(1)];
      if (names[byCurve.get(curve) as number] !== COAST)
        return [{ from: start, to: end, value: Math.max(shortest / 4, distance(start, end) / EDGES_ACROSS) }];
      const count = Math.ceil((2 * outline.length) / section.curves.length);
      const points = Array.from({ length: count + 1 }, (_, k) => curve.point(k / count));
      return points.slice(1).map((to, k) => {
        const t = (k + 0.5) / count;
        const [middle, normal] = [curve.point(t), leftNormal(curve.tangent(t))];
        const offshore = (way: number) => along(middle, normal, outer ? way : -way);
        let value = Math.min(size, TURN * radiusAt(points, k, size / 2));
        walls.crossings(offshore(shortest), offshore(EDGES_ACROSS * size), (_, share) => {
          value = Math.min(value, shortest / EDGES_ACROSS + share * size);
        });
        return { from: points[k], to, value: Math.max(shortest, value) };
      });
    }),
  );
}

function checkedSize({ x, y, depths }: DepthGrid, dimension: number, given: number | undefined, place: string): number {
  const rises = (axis: Float64Array): boolean => axis.length > 1 && axis.every((own, k) => !k || own > axis[k - 1]);
  if (!rises(x) || !rises(y) || depths.length !== x.length * y.length || depths.includes(Infinity))
    throw inputError(
      'invalid-geometry',
      place,
      'it is no grid',
      'Give ascending x and y, and a depth at each crossing',
    );
  if (!depths.some((depth) => depth > 0))
    throw inputError('invalid-geometry', place, 'no point is under water', 'Check the sign of its values');
  const length = Math.max(x[x.length - 1] - x[0], y[y.length - 1] - y[0]);
  const size = given ?? length / USUAL_EDGES[dimension];
  if (size > length / 4 || size < length / MOST_EDGES ** (dimension === 2 ? 1 : 0.6)) {
    const cause = `a size of ${size} does not suit a grid ${Number(length.toPrecision(5))} long`;
    throw inputError('invalid-option', place, cause, "Give one in the grid's units, or leave it out");
  }
  return size;
}

/** The water's surface, and the settings with their defaults. */
function basinTree(grid: DepthGrid, given: BasinSettings, notify: Notify, place: string) {
  const settings = checkedOptions(basinSchema, given);
  const { dimension, growth } = settings;
  const size = checkedSize(grid, dimension, settings.size, place);
  const remark: Notify = (notice) => notify(`${place}: ${notice}`);
  const all = bordersOf(mainWater(withLandHeights(thinned(grid, size)), remark));
  const borders = all.filter(({ outer, extent }) => outer || extent > LEAST_ISLAND * size);
  if (!((borders.at(-1)?.extent as number) > size))
    throw inputError('invalid-geometry', place, `its water is too small for a size of ${size}`, 'Give a smaller size');
  if (borders.length < all.length)
    remark(`${all.length - borders.length} of ${all.length - 1} islands are too small for the size, and were left out`);
  const nearCoast = sizeField(coastSources(borders, size, SHORTEST[dimension] * size), growth - 1, Infinity, 0);
  const tree = treeWithin(borders, size, (x, y) => Math.min(LONGEST[dimension] * size, nearCoast(x, y)));
  return { ...settings, size, top: new TreeMesh(tree, (own) => fitPlane(own, borders)) };
}

/**
 * Meshes the largest body of water on a grid. Its boundaries are `coast`, or in 3D `bottom` and `surface`, and `south`,
 * `east`, `north` and `west` where it reaches the grid's edge. `place` names the grid in messages.
 */
export function generateBasinMesh(
  grid: DepthGrid,
  settings: BasinSettings = {},
  notify: Notify = () => {},
  place = 'the grid of depths',
): Mesh {
  const { top, dimension, size, growth, exaggeration } = basinTree(grid, settings, notify, place);
  if (dimension === 2) return top.mesh;
  const bottom = withLandHeights(grid);
  const deepest = bottom.depths.reduce((most, depth) => Math.max(most, depth));
  if (deepest > 10 * USUAL_EDGES[3] * size) {
    const cause = `its water is ${deepest} deep, which is over ${10 * USUAL_EDGES[3]} cells`;
    throw inputError('invalid-geometry', place, cause, 'Give x and y in the units of the depths, and not in degrees');
  }
  // Seas are far wider than deep. They are meshed with their depths stretched, and then pressed back to the true shape.
  const stretch = exaggeration ?? Math.max(1, (CELLS_DEEP * size) / deepest);
  const shell = basinShell(top.mesh, (point) => stretch * depthAt(bottom, point), size);
  const mesh = fillByTriTree(shell, growth);
  return { ...mesh, coordinates: mesh.coordinates.map((x, k) => (k % 3 === 2 ? x / stretch : x)) };
}
