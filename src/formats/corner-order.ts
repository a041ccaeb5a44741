import { Shape, shapes } from '../mesh/shapes.js';

/**
 * By `Shape` code: where each corner stands in the lists of Gmsh, Medit, CGNS and UGRID, and the other way about.
 * Their prism has its base facing inwards, where ours faces outwards.
 */
export const commonOrder: readonly (readonly number[])[] = shapes.map(({ mirrored }, code) =>
  code === Shape.prism ? mirrored : mirrored.map((_, k) => k),
);
