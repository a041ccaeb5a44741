/** The sizes that boundaries ask of the tree: by length, curvature, corners and gaps (Ebeida et al., sections 2 and 3). */
import { along, difference, distance, leftNormal, midpoint, type Point } from '../../geometry/predicates.js';
import { type Segment, SegmentTree } from '../../geometry/segment-tree.js';
import { cornerTurns, longestEdge } from '../boundary.js';
import type { Border } from '../domain.js';
import { lengthOf, type Piece, trace, withPinchesResolved } from './trace.js';

export interface WallResolution {
  readonly surfacePoints: number;
  /** The length that `surfacePoints` refers to. */
  readonly chord: number;
  /** The size wanted in a gap is its width over this. */
  readonly gapCells: number;
}

/** Radians of wall for each edge, times `surfacePoints`, and the most that are ever allowed. */
const TURN_PER_EDGE = 16;
const MOST_TURN = 0.3;
/** Bends that would need edges this many times shorter than the longest are followed to a fixed distance instead. */
const TIGHT = 16;
const CORNER_REFINEMENT = 8;
/** A disc on a wall counts as empty while no wall is nearer its centre than this share of its radius. */
const EMPTY = 0.9;
/** Nothing is divided below this share of its border's extent. */
const FINEST = 1e-8;

function sizeOnBend(piece: Piece, longest: number, turnPerEdge: number): number {
  const radius = lengthOf(piece) / piece.value;
  const eased = Math.max(radius * turnPerEdge, Math.sqrt((radius * turnPerEdge * longest) / TIGHT));
  return Math.min(longest, eased, MOST_TURN * radius);
}

/** The width of the flow in front of a point of a wall, up to `widest`: that of the largest empty disc that touches there. */
function widthAt(walls: SegmentTree, point: Point, normal: Point, widest: number): number {
  let width = widest;
  walls.crossings(along(point, normal, 1e-6 * widest), along(point, normal, widest), (_, fraction) => {
    width = Math.min(width, (1e-6 + fraction) * widest);
  });
  for (; width > 1e-6 * widest; width *= 0.85) {
    const radius = width / 2;
    if (walls.lowest(...along(point, normal, radius), 1, 0, radius) >= EMPTY * radius) break;
  }
  return width;
}

function borderSizes(
  border: Border,
  curves: readonly Piece[][],
  walls: SegmentTree,
  { longest, turnPerEdge, gapCells }: Record<'longest' | 'turnPerEdge' | 'gapCells', number>,
): Segment[] {
  const turns = cornerTurns(border);
  const lengths = curves.map((pieces) => pieces.reduce((sum, piece) => sum + lengthOf(piece), 0));
  const side = border.outer ? 1 : -1;
  const finest = FINEST * border.extent;
  const inGap = (point: Point, normal: Point, size: number): number =>
    Math.max(finest, widthAt(walls, point, normal, gapCells * size) / gapCells);

  // A hollow corner is a gap that closes, so within its `reach` the size is the corner's own.
  const corners = turns.map((turn, k) => {
    const room = Math.min(lengths[k], lengths.at(k - 1) as number) / 2;
    const sharpness = Math.min(1, Math.abs(turn) / (Math.PI / 2));
    let size = Math.min(room, longest / (1 + (CORNER_REFINEMENT - 1) * sharpness));
    if (turn < 0) {
      const cells = gapCells / 2 / Math.max(0.05, Math.tan((Math.PI + turn) / 2));
      size = Math.min(size, room / cells);
      return { size, reach: cells * size };
    }
    const [{ from, to }] = curves[k];
    const [x, y] = leftNormal(difference(to, from)).map((part) => side * part);
    for (let angle = 0.1; angle < turn; angle += 0.4) {
      const [cos, sin] = [Math.cos(angle), side * Math.sin(angle)];
      size = inGap(from, [x * cos - y * sin, x * sin + y * cos], size);
    }
    return { size, reach: 0 };
  });

  return curves.flatMap((pieces, k) => {
    const [first, last] = [corners[k], corners[(k + 1) % corners.length]];
    const sources: Segment[] = [{ from: pieces[0].from, to: pieces[0].from, value: first.size }];
    const measure = (from: Point, to: Point, start: number, most: number, normal: Point): void => {
      const [middle, length] = [midpoint(from, to), distance(from, to)];
      const at = start + length / 2;
      const wedge = at < first.reach ? first : lengths[k] - at < last.reach ? last : undefined;
      const value = wedge ? Math.min(most, wedge.size) : inGap(middle, normal, most);
      if (length <= 2 * value) sources.push({ from, to, value });
      else {
        measure(from, middle, start, most, normal);
        measure(middle, to, at, most, normal);
      }
    };
    let start = 0;
    for (const piece of pieces) {
      const { from, to } = piece;
      const size = Math.min(sizeOnBend(piece, longest, turnPerEdge), lengths[k] / 2);
      const normal = leftNormal(border.outer ? difference(to, from) : difference(from, to));
      measure(from, to, start, Math.max(finest, size), normal);
      start += lengthOf(piece);
    }
    return sources;
  });
}

export function wallSizes(borders: readonly Border[], { surfacePoints, chord, gapCells }: WallResolution): Segment[] {
  const longest = borders.map(({ extent, wall }) =>
    wall ? longestEdge(Math.max(extent, Math.sqrt(extent * chord)), surfacePoints) : extent / 16,
  );
  const rough = borders.flatMap(({ section, extent }, k) =>
    section.curves.map((own) => trace(own, longest[k], FINEST * extent)),
  );
  const curves = withPinchesResolved(rough, FINEST * chord);
  const walls = new SegmentTree(curves.flat());
  let taken = 0;
  return borders.flatMap((border, k) => {
    const own = curves.slice(taken, taken + border.section.curves.length);
    taken += own.length;
    const turnPerEdge = border.wall ? TURN_PER_EDGE / surfacePoints : MOST_TURN;
    return borderSizes(border, own, walls, { longest: longest[k], turnPerEdge, gapCells });
  });
}
