import { Shape, shapes } from '../../mesh/shapes.js';
import { CENTRE, type Piece, pieceVolume, type Reference, unionOf } from './reference.js';
import { squaredDistance, tripleProduct } from './volume.js';

/** The least volume of a piece over the cube of its longest edge. A regular tetrahedron has 0.118. */
const FLATTEST = 0.011;
/** The cones that a search may try before it gives up. */
const TRIES = 60;
const TINY = 1e-9;

type Polygon = readonly number[];

/** The same for every corner that a polygon may start from, but not for its reverse. */
function keyOf(polygon: Polygon): number {
  const start = polygon.indexOf(Math.min(...polygon));
  return polygon.reduce((key, _, k) => 256 * key + polygon[(start + k) % polygon.length], 0);
}

/** The tetrahedron or pyramid on a polygon that faces away from the apex. */
function coneOn(polygon: Polygon, apex: number): Piece {
  return { code: polygon.length === 3 ? Shape.tetrahedron : Shape.pyramid, points: [...polygon.toReversed(), apex] };
}

const sidesOf = ({ code, points }: Piece): Polygon[] => shapes[code].sides.map((side) => side.map((k) => points[k]));

function plumpness(reference: Reference, piece: Piece): number {
  let longest = 0;
  for (const a of piece.points)
    for (const b of piece.points) longest = Math.max(longest, squaredDistance(reference.coordinates, 3, a, b));
  return pieceVolume(reference, piece) / longest ** 1.5;
}

/**
 * Tetrahedra and pyramids that fill a cell whose sides are cut into `skin`. They are sought by an advancing front on
 * the skin's own points: a front that closes on pieces of positive volume has covered the cell exactly once. Failing
 * that, as for three refined faces of a hexahedron, every polygon is joined to a vertex at the centre (Mavriplis 2000,
 * section 4).
 */
export function fillSkin(reference: Reference, skin: readonly Polygon[]): Piece[] {
  const x = reference.coordinates;
  const onSkin = (side: Polygon): boolean => reference.polygons.some(({ centre }) => !(unionOf(side) & ~centre));
  const shields = (piece: Piece, other: Piece): boolean =>
    sidesOf(piece).some(([a, b, c]) => other.points.every((point) => tripleProduct(x, a, b, c, point) > -TINY));
  let tries = 0;

  const advance = (front: ReadonlyMap<number, Polygon>, placed: Piece[]): Piece[] | undefined => {
    if (front.size === 0) return placed;
    if (tries++ > TRIES) return undefined;
    const polygons = [...front.values()];
    const base = polygons.find((polygon) => polygon.length === 4) ?? polygons[polygons.length - 1];
    const choices = [...new Set(polygons.flat())]
      .map((apex) => coneOn(base, apex))
      .map((piece) => ({ piece, shape: plumpness(reference, piece) }))
      .filter(({ shape }) => shape > FLATTEST)
      .map((choice) => ({ ...choice, open: sidesOf(choice.piece).filter((side) => !front.has(keyOf(side))) }))
      .filter(({ open }) => !open.some(onSkin))
      .sort((a, b) => a.open.length - b.open.length || Math.round((b.shape - a.shape) / TINY));
    for (const { piece, open } of choices) {
      if (!placed.every((other) => shields(piece, other) || shields(other, piece))) continue;
      const next = new Map(front);
      for (const side of sidesOf(piece)) next.delete(keyOf(side));
      for (const side of open) next.set(keyOf(side.toReversed()), side.toReversed());
      if (next.size !== front.size - piece.points.length + 2 * open.length) continue;
      const pieces = advance(next, [...placed, piece]);
      if (pieces) return pieces;
    }
    return undefined;
  };
  const front = new Map(skin.map((polygon) => [keyOf(polygon), polygon]));
  return advance(front, []) ?? skin.map((polygon) => coneOn(polygon, CENTRE));
}
