import { Shape, shapes } from '../mesh/shapes.js';

/** For each shape, CGNS's element types with their numbers of nodes. The straight-sided type has the lowest number. */
const NODES_BY_TYPE: Record<keyof typeof Shape, Record<number, number>> = {
  line: { 3: 2, 4: 3, 24: 4, 40: 5 },
  triangle: { 5: 3, 6: 6, 25: 9, 26: 10, 41: 12, 42: 15 },
  quadrilateral: { 7: 4, 8: 8, 9: 9, 27: 12, 28: 16, 43: 16, 44: 25 },
  tetrahedron: { 10: 4, 11: 10, 29: 16, 30: 20, 45: 22, 46: 34, 47: 35 },
  pyramid: { 12: 5, 13: 14, 21: 13, 31: 21, 32: 29, 33: 30, 48: 29, 49: 50, 50: 55 },
  prism: { 14: 6, 15: 15, 16: 18, 34: 24, 35: 38, 36: 40, 51: 33, 52: 66, 53: 75 },
  hexahedron: { 17: 8, 18: 20, 19: 27, 37: 32, 38: 56, 39: 64, 54: 44, 55: 98, 56: 125 },
};

export const CgnsType = { point: 2, mixed: 20, polygon: 22, polyhedron: 23 } as const;

/** By CGNS's number for the type. A point has the shape 0. */
export const cgnsTypes = new Map<number, { shape: number; nodes: number }>([
  [CgnsType.point, { shape: 0, nodes: 1 }],
  ...Object.values(Shape).flatMap((shape) =>
    Object.entries(NODES_BY_TYPE[shapes[shape].name]).map(([type, nodes]) => [Number(type), { shape, nodes }] as const),
  ),
]);

export const straightType = (shape: number): number => Number(Object.keys(NODES_BY_TYPE[shapes[shape].name])[0]);
