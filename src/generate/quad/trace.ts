/** Borders as fine polygons (Ebeida et al., Algorithm 1). */
import type { Curve } from '../../geometry/curve.js';
import { along, difference, distance, leftNormal, midpoint, type Point, turnAngle } from '../../geometry/predicates.js';
import { type Segment, SegmentTree } from '../../geometry/segment-tree.js';

/** A piece of a curve. Its value is how far it turns, in radians. */
export interface Piece extends Segment {
  readonly curve: Curve;
  readonly start: number;
  readonly end: number;
}

const STRAIGHT = 0.1;
/** A gap is measured well between pieces that stray from their curves by this many times less. */
const CLEAR = 10;
const MOST_HALVINGS = 10;

export const lengthOf = ({ from, to }: Segment): number => distance(from, to);

/** It looks at tangents, since a chord's middle can miss an S. */
function pieceOf(curve: Curve, start: number, end: number): Piece {
  const [from, to, middle] = [curve.point(start), curve.point(end), curve.tangent((start + end) / 2)];
  const others = [curve.tangent(start), curve.tangent(end), difference(to, from)];
  const value = others.reduce((sum, other) => sum + Math.abs(turnAngle(middle, other)), 0);
  return { curve, start, end, from, to, value };
}

function halves({ curve, start, end }: Piece): Piece[] {
  return [pieceOf(curve, start, (start + end) / 2), pieceOf(curve, (start + end) / 2, end)];
}

/** Pieces that are all but straight, no longer than `longest`, and not divided below `finest`. */
export function trace(curve: Curve, longest: number, finest: number): Piece[] {
  const divide = (piece: Piece): Piece[] => {
    const length = lengthOf(piece);
    const isRough = length > finest && (length > longest || piece.value > STRAIGHT);
    return isRough || piece.end - piece.start > 1 / 8 ? halves(piece).flatMap(divide) : [piece];
  };
  return divide(pieceOf(curve, 0, 1));
}

/** Whether another piece comes so near that the gap is lost in this one's own error. */
function isPinched(piece: Piece, walls: SegmentTree, finest: number): boolean {
  const { from, to, value } = piece;
  const margin = (CLEAR * lengthOf(piece) * value) / 8;
  if (margin < finest) return false;
  const normal = leftNormal(difference(to, from));
  const [left, right] = [margin, -margin].map((shift) => (point: Point) => along(point, normal, shift));
  const middle = midpoint(from, to);
  let met = 0;
  const count = (): number => met++;
  walls.crossings(left(middle), right(middle), count);
  for (const side of [left, right]) walls.crossings(side(from), side(to), count);
  return met > 1;
}

/** The pieces of each curve, halved where walls all but touch. */
export function withPinchesResolved(curves: readonly Piece[][], finest: number): readonly Piece[][] {
  let resolved = curves;
  for (let round = 0; round < MOST_HALVINGS; round++) {
    const all = resolved.flat();
    const walls = new SegmentTree(all);
    resolved = resolved.map((pieces) => pieces.flatMap((own) => (isPinched(own, walls, finest) ? halves(own) : [own])));
    if (resolved.flat().length === all.length) break;
  }
  return resolved;
}
