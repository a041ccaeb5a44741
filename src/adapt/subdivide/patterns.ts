import type { Point3 } from '../../geometry/patch.js';
import { cross3, norm3, plus3 } from '../../geometry/space.js';
import { Shape, shapes, sideShape } from '../../mesh/shapes.js';
import { fillSkin } from './fill.js';
import {
  bitsOf,
  CENTRE,
  cutPolygon,
  moveMask,
  movePiece,
  type Piece,
  pieceVolume,
  type Reference,
  references,
  type Symmetry,
  skinOf,
  splitIn,
  symmetriesOf,
  unionOf,
  upright,
} from './reference.js';

/** The children of a cell with some of its edges split. */
export interface Pattern {
  readonly codes: Uint8Array;
  /** The children's corners end to end, as points of the cell. */
  readonly points: Uint8Array;
  /** Each child's share of the volume, in a regular cell. */
  readonly shares: Float64Array;
  /** The points beyond the cell's corners, each after those that it lies between. `CENTRE` is not among them. */
  readonly added: Uint8Array;
  readonly hasCentre: boolean;
  /** Whether it is one side's pattern carried straight through to the opposite side. */
  readonly stacked: boolean;
  /** Three for each child: the cell's direction that each of the child's runs in. */
  readonly bearings: Uint8Array;
}

/** In a tetrahedron's full mask, the bits from here on choose the inner diagonal. */
export const DIAGONAL_SHIFT = 6;

/** The pattern of one side, repeated through one or two layers, if the mask is like that from any side. */
function stack(reference: Reference, mask: number): Piece[] | undefined {
  const { polygons, middles } = reference;
  const isSplit = (middle: number): boolean => splitIn(middles, mask, middle);
  for (const bottom of polygons) {
    const top = polygons.find(({ centre }) => !(centre & bottom.centre));
    if (!top) continue;
    const above = (point: number): number =>
      unionOf(top.points.filter((far) => bitsOf(point).some((k) => middles.includes((1 << k) | far))));
    const risers = bottom.points.filter((point) => isSplit(point | above(point))).length;
    if (risers % bottom.points.length !== 0) continue;
    if (bottom.edges.some((edge) => isSplit(middles[edge]) !== isSplit(above(middles[edge])))) continue;
    return cutPolygon(bottom.points, isSplit).flatMap((polygon) => {
      const rings = [polygon, ...(risers ? [polygon.map((point) => point | above(point))] : []), polygon.map(above)];
      const code = polygon.length === 3 ? Shape.prism : Shape.hexahedron;
      return rings.slice(1).map((ring, k) => upright(reference, { code, points: [...rings[k], ...ring] }));
    });
  }
  return undefined;
}

/** The distinct images of some pieces under some symmetries. */
function orbit(reference: Reference, symmetries: readonly Symmetry[], ...seeds: Piece[]): Piece[] {
  const images = seeds.flatMap((seed) => symmetries.map((symmetry) => movePiece(reference, symmetry, seed)));
  return [...new Map(images.map((piece) => [piece.points.toSorted().join(), piece])).values()];
}

function span({ code, coordinates: x }: Reference, from: number, to: number): Point3 {
  const { dimension } = shapes[code];
  const along = (d: number): number => (d < dimension ? x[dimension * to + d] - x[dimension * from + d] : 0);
  return [along(0), along(1), along(2)];
}

const edgeSpans = (reference: Reference): Point3[] =>
  reference.middles.map((middle) => span(reference, middle & -middle, middle));
const isParallel = (a: Point3, b: Point3): boolean => norm3(cross3(a, b)) < 1e-9;

/**
 * Four corners, and four pieces round the diagonal from the middle of edge 0-1, 0-2 or 0-3. Each piece is turned so
 * that its own diagonal 0 is parallel to this one or to an edge. Its children by that diagonal then have the same seven
 * edge directions, and so the same three shapes.
 */
function eightTetrahedra(reference: Reference, diagonal: number): Piece[] {
  const { code } = reference;
  const symmetries = symmetriesOf(reference);
  const edge = 1 | (2 << diagonal);
  const onto = symmetries.filter(([a, b]) => [edge, 0b1111 ^ edge].includes((1 << a) | (1 << b)));
  const directions = [span(reference, edge, 0b1111 ^ edge), ...edgeSpans(reference)];
  const isAligned = ([a, b, c, d]: number[]): boolean =>
    directions.some((direction) => isParallel(direction, plus3(span(reference, a, c), span(reference, b, d))));
  return [
    ...orbit(reference, symmetries, { code, points: [0b0001, 0b0011, 0b0101, 0b1001] }),
    ...orbit(reference, onto, { code, points: [0b0011, 0b1100, 0b0101, 0b1001] }),
  ].map(({ points: [first, ...rest] }) => {
    const turns = rest.map((_, k) => [first, ...rest.slice(k), ...rest.slice(0, k)]);
    return { code, points: turns.filter(isAligned)[0] };
  });
}

/** Pyramids at the five corners, one upside down between them, and four tetrahedra in the gaps. */
function tenOfPyramid(reference: Reference): Piece[] {
  const { code } = reference;
  const symmetries = symmetriesOf(reference);
  const rim = [0b10001, 0b10010, 0b10100, 0b11000];
  return orbit(
    reference,
    symmetries,
    { code, points: [0b00001, 0b00011, 0b01111, 0b01001, rim[0]] },
    { code, points: [...rim, 0b10000] },
    { code, points: [...rim, 0b01111] },
    { code: Shape.tetrahedron, points: [0b00011, 0b01111, rim[0], rim[1]] },
  );
}

const fillings = references.map(() => new Map<number, Piece[]>());

/** Of the masks that are alike but for a turn or a mirror, only the least is filled. The others are its images. */
function filling(reference: Reference, mask: number): Piece[] {
  const { code } = reference;
  const symmetries = symmetriesOf(reference);
  const least = Math.min(...symmetries.map((symmetry) => moveMask(reference, symmetry, mask)));
  const pieces = fillings[code].get(least) ?? fillSkin(reference, skinOf(reference, least));
  fillings[code].set(least, pieces);
  const [back] = symmetries.filter((symmetry) => moveMask(reference, symmetry, least) === mask);
  return pieces.map((piece) => movePiece(reference, back, piece));
}

function bearingsOf(reference: Reference, { code, points }: Piece): number[] {
  const { ends, directions } = references[code];
  return [0, 1, 2].map((k) => {
    const [edge] = bitsOf(directions[k] ?? 1);
    const along = span(reference, points[ends[2 * edge]], points[ends[2 * edge + 1]]);
    const match = edgeSpans(reference).findIndex((other) => isParallel(along, other));
    return Math.max(
      0,
      reference.directions.findIndex((direction) => (direction >> match) & 1),
    );
  });
}

function derive(reference: Reference, mask: number): Pattern {
  const { code, full } = reference;
  const stacked = stack(reference, mask);
  let pieces: Piece[];
  if (mask === 0) pieces = [wholeOf(reference)];
  else if (shapes[code].dimension === 2)
    pieces = skinOf(reference, mask).map((points) => ({ code: sideShape(points.length), points }));
  else if (stacked) pieces = stacked;
  else if ((mask & full) !== full) pieces = filling(reference, mask);
  else pieces = code === Shape.pyramid ? tenOfPyramid(reference) : eightTetrahedra(reference, mask >> DIAGONAL_SHIFT);
  return patternFrom(reference, pieces, stacked !== undefined);
}

const wholeOf = ({ code, corners }: Reference): Piece => ({
  code,
  points: Array.from({ length: corners }, (_, k) => 1 << k),
});

export function patternFrom(reference: Reference, pieces: readonly Piece[], stacked = false): Pattern {
  const whole = wholeOf(reference);
  const points = pieces.flatMap((piece) => piece.points);
  const added = [...new Set(points)].filter((point) => bitsOf(point).length > 1);
  return {
    codes: Uint8Array.from(pieces, (piece) => piece.code),
    points: Uint8Array.from(points),
    shares: Float64Array.from(pieces, (piece) => pieceVolume(reference, piece) / pieceVolume(reference, whole)),
    added: Uint8Array.from(added.sort((a, b) => bitsOf(a).length - bitsOf(b).length || a - b)),
    hasCentre: points.includes(CENTRE),
    stacked,
    bearings: Uint8Array.from(pieces.flatMap((piece) => bearingsOf(reference, piece))),
  };
}

const patterns = references.map(() => new Array<Pattern | undefined>(4096).fill(undefined));

/** The pattern of a mask that the rules leave as it is. Each is derived when it is first asked for. */
export function patternOf(code: number, mask: number): Pattern {
  patterns[code][mask] ??= derive(references[code], mask);
  return patterns[code][mask];
}
