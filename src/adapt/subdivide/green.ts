/**
 * The interior-node closure of Speares and Berzins (1997, section 3.3). A simplex with some of its edges split gets a
 * node at its centroid, which is joined to every piece of its sides. No further edge has to be split for it.
 */
import { Shape } from '../../mesh/shapes.js';
import type { Nodes } from './nodes.js';
import { type Pattern, patternFrom, patternOf } from './patterns.js';
import { CENTRE, cutPolygon, POINTS, type Reference, references, splitIn, upright } from './reference.js';
import type { Tree } from './tree.js';

/** In a pattern's key, the bits from here on tell for each side whether its diagonal is turned. */
const TURN_SHIFT = 6;
/** By a triangle's split edges, the one that is whole if it is the only one. */
const LONE_WHOLE_EDGE = Int8Array.of(-1, -1, -1, 2, -1, 1, 0, -1);

export const isSimplex = (code: number): boolean => code === Shape.triangle || code === Shape.tetrahedron;

/**
 * A triangle with two split edges needs a diagonal, and takes the shorter. This tells whether that is the one which
 * `cutPolygon` calls turned. It depends on the three nodes alone, so the cells on the two sides agree.
 */
function isTurned(nodes: Nodes, points: readonly number[], mask: number, at: Int32Array): boolean {
  const whole = LONE_WHOLE_EDGE[mask];
  if (whole < 0) return false;
  const a = at[points[(whole + 1) % 3]];
  const b = at[points[(whole + 2) % 3]];
  const c = at[points[whole]];
  const excess = nodes.squaredLength(b, c) - nodes.squaredLength(a, b);
  return excess > 0 || (excess === 0 && a < c);
}

function cones(reference: Reference, key: number): Pattern {
  const { code, polygons, middles } = reference;
  const isSplit = (middle: number): boolean => splitIn(middles, key, middle);
  const bases =
    code === Shape.triangle
      ? polygons[0].points.flatMap((from, k, points) => {
          const to = points[(k + 1) % 3];
          return isSplit(from | to) ? [from, to].map((end) => [end, from | to]) : [[from, to]];
        })
      : polygons.flatMap(({ points }, side) => cutPolygon(points, isSplit, ((key >> (TURN_SHIFT + side)) & 1) === 1));
  // The centre stays the last corner, by which `sameNodes` finds it.
  const pieces = bases.map(([a, b, ...rest]) => {
    const piece = { code, points: [a, b, ...rest, CENTRE] };
    return upright(reference, piece) === piece ? piece : { code, points: [b, a, ...rest, CENTRE] };
  });
  return patternFrom(reference, pieces);
}

const greens = references.map(() => new Map<number, Pattern>());
const corners = new Int32Array(POINTS);

/** The cells of the mesh that stand for a leaf: itself, or its closure. */
export function closingOf(tree: Tree, nodes: Nodes, cell: number): Pattern {
  const code = tree.codes[cell];
  const mask = tree.masks[cell];
  if (!mask || !tree.interiorNodes || !isSimplex(code)) return patternOf(code, mask);
  const reference = references[code];
  let key = mask;
  tree.load(cell, corners);
  for (let side = 0; code === Shape.tetrahedron && side < 4; side++) {
    const { points, edges } = reference.polygons[side];
    const own = ((mask >> edges[0]) & 1) | (((mask >> edges[1]) & 1) << 1) | (((mask >> edges[2]) & 1) << 2);
    if (isTurned(nodes, points, own, corners)) key |= 1 << (TURN_SHIFT + side);
  }
  let pattern = greens[code].get(key);
  if (!pattern) {
    pattern = cones(reference, key);
    greens[code].set(key, pattern);
  }
  return pattern;
}

const triangles: Pattern[] = [];

/** The pieces of a boundary triangle whose corners are in `at`, if just two of its edges are split. */
export function greenSide(nodes: Nodes, mask: number, at: Int32Array): Pattern | undefined {
  if (LONE_WHOLE_EDGE[mask] < 0) return undefined;
  const reference = references[Shape.triangle];
  const { points } = reference.polygons[0];
  const turned = isTurned(nodes, points, mask, at);
  triangles[2 * mask + Number(turned)] ??= patternFrom(
    reference,
    cutPolygon(points, (middle) => splitIn(reference.middles, mask, middle), turned).map((piece) => ({
      code: Shape.triangle,
      points: piece,
    })),
  );
  return triangles[2 * mask + Number(turned)];
}
