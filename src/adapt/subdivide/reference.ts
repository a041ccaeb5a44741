import { Shape, shapes } from '../../mesh/shapes.js';
import { volumeOf } from './volume.js';

/**
 * A point of a cell is the mean of some of its corners, and is written as their bits: 0b0011 is the middle of the edge
 * from corner 0 to corner 1. `CENTRE` is the vertex that a closure may put inside a cell.
 */
export const CENTRE = 0;
export const POINTS = 256;

/** A child of a cell, with points of the cell as its corners. */
export interface Piece {
  readonly code: number;
  readonly points: readonly number[];
}

/** A shape with edges of one length, and what follows from its corners and sides alone. */
export interface Reference {
  readonly code: number;
  readonly corners: number;
  /** The two corners of each edge. A mask has one bit for each edge, set if it is split. */
  readonly ends: Uint8Array;
  /** The middle point of each edge. */
  readonly middles: readonly number[];
  /** The sides in 3D, and the shape itself in 2D: the corners of each as points, and the edge after each corner. */
  readonly polygons: readonly { points: readonly number[]; edges: readonly number[]; mask: number; centre: number }[];
  /** Masks of the edges that a lasting split takes together: one for each direction that can be split alone. */
  readonly directions: readonly number[];
  readonly full: number;
  /** For each point that can be a node, the pairs of points that it is midway between. */
  readonly between: readonly (readonly number[])[];
  /** The positions of the corners, the centre, and the points that can be nodes. */
  readonly coordinates: Float64Array;
}

export function bitsOf(mask: number): number[] {
  const bits: number[] = [];
  for (let k = 0; mask >> k; k++) if ((mask >> k) & 1) bits.push(k);
  return bits;
}

export const unionOf = (points: readonly number[]): number => points.reduce((all, point) => all | point, 0);

const ROOT = Math.sqrt(3) / 2;
const TRIANGLE = [
  [0, 0],
  [1, 0],
  [0.5, ROOT],
];
const SQUARE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const at = (polygon: number[][], z: number): number[][] => polygon.map((point) => [...point, z]);
const CORNERS: Record<number, number[][]> = {
  [Shape.triangle]: TRIANGLE,
  [Shape.quadrilateral]: SQUARE,
  [Shape.tetrahedron]: [...at(TRIANGLE, 0), [0.5, ROOT / 3, Math.sqrt(2 / 3)]],
  [Shape.pyramid]: [...at(SQUARE, 0), [0.5, 0.5, Math.SQRT1_2]],
  [Shape.prism]: [...at(TRIANGLE, 1), ...at(TRIANGLE, 0)],
  [Shape.hexahedron]: [...at(SQUARE, 0), ...at(SQUARE, 1)],
};

/** A symmetry, as the image of each corner. */
export type Symmetry = readonly number[];

const groups: Symmetry[][] = [];

/** Every reordering of a shape's corners that takes edges to edges. */
export function symmetriesOf({ code, corners, middles }: Reference): readonly Symmetry[] {
  const joined = (a: number, b: number): boolean => middles.includes((1 << a) | (1 << b));
  const extend = (image: Symmetry): Symmetry[] =>
    image.length === corners
      ? [image]
      : [...Array(corners).keys()]
          .filter((next) => image.every((to, from) => to !== next && joined(from, image.length) === joined(to, next)))
          .flatMap((next) => extend([...image, next]));
  groups[code] ??= extend([]);
  return groups[code];
}

function referenceOf(code: number): Reference {
  const { dimension, corners, sides } = shapes[code];
  const rings = (dimension === 3 ? sides : [[...Array(corners).keys()]]).map((ring) => ring.map((k) => 1 << k));
  const middlesOf = (ring: number[]): number[] => ring.map((point, k) => point | ring[(k + 1) % ring.length]);
  const middles = [...new Set(rings.flatMap(middlesOf))];
  const polygons = rings.map((points) => {
    const edges = middlesOf(points).map((middle) => middles.indexOf(middle));
    return { points, edges, mask: unionOf(edges.map((edge) => 1 << edge)), centre: unionOf(points) };
  });

  let directions = middles.map((_, edge) => 1 << edge);
  for (const { edges, mask } of polygons) {
    for (const tied of edges.length === 3 ? [mask] : [0, 1].map((k) => (1 << edges[k]) | (1 << edges[k + 2]))) {
      directions = [...directions.filter((set) => !(set & tied)), unionOf(directions.filter((set) => set & tied))];
    }
  }

  const all = (1 << corners) - 1;
  const centres = polygons.filter(({ edges }) => edges.length === 4).map(({ centre }) => centre);
  const between: number[][] = [];
  for (const [points, halves] of [
    [middles, rings.flat()],
    [centres, middles],
    [code === Shape.hexahedron ? [all] : [], centres],
  ]) {
    for (const point of points) {
      const lower = [...new Set(halves)].filter((half) => (half & point) === half && half < (point ^ half));
      between[point] = lower.flatMap((half) => (halves.includes(point ^ half) ? [half, point ^ half] : []));
    }
  }

  const coordinates = new Float64Array(POINTS * dimension);
  for (const point of new Set([CENTRE, all, ...rings.flat(), ...middles, ...centres])) {
    const members = bitsOf(point || all);
    for (const k of members)
      for (let d = 0; d < dimension; d++) coordinates[point * dimension + d] += CORNERS[code][k][d] / members.length;
  }
  return {
    code,
    corners,
    ends: Uint8Array.from(middles.flatMap(bitsOf)),
    middles,
    polygons,
    directions,
    full: (1 << middles.length) - 1,
    between,
    coordinates,
  };
}

/** Indexed by shape code. */
export const references: Reference[] = [];
for (const code of Object.keys(CORNERS).map(Number)) references[code] = referenceOf(code);

/** All the edges of every direction that a mask has an edge of. */
export function directionsOf({ directions }: Reference, mask: number): number {
  let all = 0;
  for (const direction of directions) if (direction & mask) all |= direction;
  return all;
}

export function pieceVolume(reference: Reference, { code, points }: Piece): number {
  return volumeOf(code, Int32Array.from(points), 0, reference.coordinates);
}

/** The piece, turned if it is inside out. */
export function upright(reference: Reference, piece: Piece): Piece {
  if (pieceVolume(reference, piece) > 0) return piece;
  return { code: piece.code, points: shapes[piece.code].mirrored.map((k) => piece.points[k]) };
}

export function movePoint(symmetry: Symmetry, point: number): number {
  return unionOf(bitsOf(point).map((corner) => 1 << symmetry[corner]));
}

export function movePiece(reference: Reference, symmetry: Symmetry, { code, points }: Piece): Piece {
  return upright(reference, { code, points: points.map((point) => movePoint(symmetry, point)) });
}

export function moveMask({ middles }: Reference, symmetry: Symmetry, mask: number): number {
  return unionOf(bitsOf(mask).map((edge) => 1 << middles.indexOf(movePoint(symmetry, middles[edge]))));
}

/**
 * The pieces of a triangle or quadrilateral with the given edges split. They depend on nothing else, not even on the
 * corner that comes first, so the cells on its two sides agree (Mavriplis 2000, figure 5). Only a triangle with two
 * split edges has a choice: its diagonal starts at the middle of the first, or if it is `turned`, of the second.
 */
export function cutPolygon(
  corners: readonly number[],
  isSplit: (middle: number) => boolean,
  turned = false,
): number[][] {
  const n = corners.length;
  const split = corners.map((point, k) => isSplit(point | corners[(k + 1) % n]));
  const count = split.filter(Boolean).length;
  if (count === 0) return [[...corners]];
  // Start at a split edge that follows a whole one.
  const start = count === n ? 0 : split.findIndex((here, k) => here && !split[(k + n - 1) % n]);
  const [a, b, c, d] = corners.map((_, k) => corners[(start + k) % n]);
  if (n === 3 && count === 1)
    return [
      [a, a | b, c],
      [a | b, b, c],
    ];
  if (n === 3 && count === 2)
    return [
      [a | b, b, b | c],
      [a, a | b, turned ? b | c : c],
      [turned ? a : a | b, b | c, c],
    ];
  if (count === n) {
    const inner = n === 4 ? [a | b | c | d] : [];
    const outer = corners.map((p, k) => [p, p | corners[(k + 1) % n], ...inner, p | corners[(k + n - 1) % n]]);
    return n === 4 ? outer : [...outer, [a | b, b | c, c | a]];
  }
  if (isSplit(c | d)) {
    const far = (middle: number): boolean => middle === (b | c) && count === 3;
    return [[a, a | b, c | d, d], ...cutPolygon([a | b, b, c, c | d], far)];
  }
  if (count === 1)
    return [
      [a, a | b, d],
      [a | b, c, d],
      [a | b, b, c],
    ];
  return [
    [a, a | b, d],
    [a | b, b | c, d],
    [b | c, c, d],
    [a | b, b, b | c],
  ];
}

/** The pieces of all of a shape's polygons. */
export function skinOf({ polygons, middles }: Reference, mask: number): number[][] {
  return polygons.flatMap(({ points }) => cutPolygon(points, (middle) => splitIn(middles, mask, middle)));
}

export function splitIn(middles: readonly number[], mask: number, middle: number): boolean {
  return ((mask >> middles.indexOf(middle)) & 1) === 1;
}
