import { Shape, shapes } from '../mesh/shapes.js';
import { commonOrder } from './corner-order.js';

/** For each shape, Gmsh's element types with their numbers of nodes. The straight-sided type has the lowest number. */
const NODES_BY_TYPE: Record<keyof typeof Shape, Record<number, number>> = {
  line: { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 },
  triangle: { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 },
  quadrilateral: { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20 },
  tetrahedron: { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 },
  hexahedron: { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125, 94: 216 },
  prism: { 6: 6, 13: 18, 18: 15, 90: 40, 91: 75, 106: 126 },
  pyramid: { 7: 5, 14: 14, 19: 13, 118: 30, 119: 55, 120: 91 },
};

export interface GmshType {
  /** A `Shape` code, or 0 for a point. */
  readonly shape: number;
  readonly dimension: number;
  /** The corners come first. */
  readonly nodes: number;
  /** Where each of our corners stands in Gmsh's list, and the other way about. */
  readonly order: readonly number[];
}

/** By Gmsh's number for the type. */
export const gmshTypes = new Map<number, GmshType>([[15, { shape: 0, dimension: 0, nodes: 1, order: [0] }]]);

/** By `Shape` code: the straight-sided type's number and corner order. */
export const straightTypes: { readonly type: number; readonly order: readonly number[] }[] = [];

for (const shape of Object.values(Shape)) {
  const { name, dimension } = shapes[shape];
  const order = commonOrder[shape];
  for (const [type, nodes] of Object.entries(NODES_BY_TYPE[name])) {
    gmshTypes.set(Number(type), { shape, dimension, nodes, order });
    straightTypes[shape] ??= { type: Number(type), order };
  }
}
