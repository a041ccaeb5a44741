/** `generate.method: cartesian`: De Zeeuw and Powell (1993), section 2. */
import { inputError } from '../../errors.js';
import type { Point } from '../../geometry/predicates.js';
import { boundariesOf } from '../../geometry/section.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cornerTurns, longestEdge, sizeSources } from '../boundary.js';
import { type Region, refuseGeometry } from '../domain.js';
import type { Plan } from '../plan.js';
import { DEEPEST_LEVEL, Quadtree } from '../quadtree.js';
import { sizeField } from '../sizing.js';
import { checkSize } from './clean-up.js';
import { cutMesh, refineCutMesh } from './cut-mesh.js';

/** Walls in neighbouring cells differ by this many radians over `surfacePoints`: the 0.05 of Eq. 1, at 256. */
const TURN = 12.8;
/** Sizes fall to a power of two below what is asked, so they may be asked to grow this much faster than triangles. */
const STEEPER = 1.8;
/** Cells down to this share of the longest wall edge are split to keep a thin edge from dividing them. */
const FINEST = 1 / 8;

/**
 * The point that is a node at every level: the sharpest corner of a body, so that a trailing edge sheds its wake alike
 * on all meshes, and a symmetric section has a symmetric one. In an empty channel, it is the low corner of its box.
 */
function anchorOf({ borders }: Region): Point {
  const corners = borders
    .slice(0, -1)
    .flatMap((border) => cornerTurns(border).map((turn, k) => ({ turn, point: border.section.curves[k].point(0) })));
  if (corners.length === 0)
    return borders[0].outline.reduce((low, point) => [Math.min(low[0], point[0]), Math.min(low[1], point[1])]);
  // Of corners that are equal but for rounding, such as a diamond's, the first is taken.
  return corners.reduce((best, corner) => (corner.turn > best.turn + 1e-6 ? corner : best)).point;
}

/** One root about the anchor, which has cells of the longest wall edge's size among its descendants. */
function rootOf({ region, longest }: Plan): Quadtree {
  const [x, y] = anchorOf(region);
  const { outline } = region.borders[region.borders.length - 1];
  const reach = outline.reduce((most, point) => Math.max(most, Math.abs(point[0] - x), Math.abs(point[1] - y)), 0);
  const half = longest * 2 ** Math.ceil(Math.log2((1.01 * reach) / longest));
  return new Quadtree([x - half, y - half], 2 * half);
}

export function meshCartesian(plan: Plan, refinements: number): Mesh {
  const { region, resolution, longest, layering } = plan;
  if (layering) {
    const cause = 'cut cells have no wall layers, which viscous flow and generate.firstSpacing need';
    throw inputError('invalid-case', 'generate.method', cause, 'Use frontal');
  }
  const sources = sizeSources(region, {
    ...resolution,
    atRadius: (radius) => (radius * TURN) / resolution.surfacePoints,
  });
  const sizeAt = sizeField(sources, Math.min(0.6, STEEPER * resolution.slope), region.chord, 0);
  // Waves cross a channel from wall to wall, so its middle stays nearly as fine as its sides.
  const { wall, extent } = region.borders[region.borders.length - 1];
  const largest = wall ? 2.01 * longestEdge(extent, resolution.surfacePoints) : Infinity;
  const tree = rootOf(plan);
  tree.refine((leaf) => {
    checkSize(tree.count);
    const wanted = tree.sizeOf(leaf) > Math.min(largest, sizeAt(...tree.pointOf(leaf, 0.5, 0.5)));
    if (wanted && tree.level[leaf] > DEEPEST_LEVEL - 6)
      refuseGeometry('its finest detail is too small beside the whole domain', 'Bring the far field nearer');
    return wanted;
  });
  const { names, byCurve } = boundariesOf(region.borders.map(({ section }) => section));
  let mesh = cutMesh(tree, {
    contours: region.borders.map(({ section, outer }) => ({ curves: section.curves, outer })),
    boundaryNames: names,
    curveBoundary: Int32Array.from(byCurve.values()),
    finest: 1.01 * FINEST * longest,
  });
  checkSize(tree.count * 4 ** refinements);
  for (let level = 0; level < refinements; level++) mesh = refineCutMesh(mesh);
  return mesh;
}
