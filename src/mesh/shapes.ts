/** The kinds of cell and face. Codes and corner order are VTK's, which SU2 shares. */
export const Shape = {
  line: 3,
  triangle: 5,
  quadrilateral: 9,
  tetrahedron: 10,
  hexahedron: 12,
  prism: 13,
  pyramid: 14,
} as const;

export interface ShapeInfo {
  readonly name: keyof typeof Shape;
  readonly dimension: number;
  readonly corners: number;
  /** Corners of each side. The normal points out: to the right of a line, by the right hand on a polygon. */
  readonly sides: readonly (readonly number[])[];
  /** The corner order that turns the shape inside out. */
  readonly mirrored: readonly number[];
}

function define(name: keyof typeof Shape, dimension: number, sides: string, mirrored: string): [number, ShapeInfo] {
  const digits = (text: string): number[] => Array.from(text, Number);
  const corners = mirrored.length;
  return [Shape[name], { name, dimension, corners, sides: sides.split(' ').map(digits), mirrored: digits(mirrored) }];
}

/**
 * Indexed by code; other codes have no entry. The base (first corners) of a tetrahedron, pyramid or hexahedron
 * faces the rest of the cell, but a prism's base faces away from it.
 */
export const shapes: readonly ShapeInfo[] = Object.assign(
  [],
  Object.fromEntries([
    define('line', 1, '0 1', '10'),
    define('triangle', 2, '01 12 20', '021'),
    define('quadrilateral', 2, '01 12 23 30', '0321'),
    define('tetrahedron', 3, '021 013 123 203', '0213'),
    define('hexahedron', 3, '0321 4567 0154 1265 2376 3047', '03214765'),
    define('prism', 3, '012 354 0341 1452 2530', '021354'),
    define('pyramid', 3, '0321 014 124 234 304', '03214'),
  ]),
);

/** The shape of a cell's side, from its number of corners. */
export function sideShape(corners: number): number {
  return corners === 2 ? Shape.line : corners === 3 ? Shape.triangle : Shape.quadrilateral;
}
