/** A box along the axes, meshed as a lattice. */
import * as z from 'zod';
import { type Elements, type Mesh, makeElements } from '../mesh/mesh.js';
import { Shape, sideShape } from '../mesh/shapes.js';
import { sideNodes, topologyOf } from '../mesh/topology.js';

const corner = z.array(z.number()).min(2).max(3);

export const latticeSchema = z.strictObject({
  min: corner.optional(),
  max: corner.optional(),
  /** Along each axis. */
  cells: z.array(z.int().min(1).max(1e6)).min(2).max(3),
  shape: z.enum(['simplex', 'brick']).default('simplex'),
});

export type Lattice = Required<z.output<typeof latticeSchema>>;

/**
 * The cells of one brick in 2D and 3D, whose corners are numbered by one bit for each axis. The simplices are Kuhn's.
 * All bricks are cut alike, so neighbours match, and so do opposite sides.
 */
const PIECES = {
  simplex: [
    { code: Shape.triangle, cells: ['013', '032'] },
    { code: Shape.tetrahedron, cells: ['0137', '0267', '0457', '0517', '0327', '0647'] },
  ],
  brick: [
    { code: Shape.quadrilateral, cells: ['0132'] },
    { code: Shape.hexahedron, cells: ['01324576'] },
  ],
};

/** The cells of a lattice whose nodes run along the first axis first. */
export function latticeCells(counts: readonly number[], shape: Lattice['shape']): Elements {
  const [nx, ny, nz = 1] = counts;
  const { code, cells } = PIECES[shape][counts.length - 2];
  const [row, layer] = [nx + 1, (nx + 1) * (ny + 1)];
  const steps = Array.from(cells.join(''), Number).map(
    (bits) => (bits & 1) + ((bits >> 1) & 1) * row + (bits >> 2) * layer,
  );
  const corners = new Int32Array(nx * ny * nz * steps.length);
  for (let brick = 0, at = 0; at < corners.length; brick++) {
    const first = (brick % nx) + row * (Math.floor(brick / nx) % ny) + layer * Math.floor(brick / (nx * ny));
    for (const step of steps) corners[at++] = first + step;
  }
  return makeElements(new Uint8Array(nx * ny * nz * cells.length).fill(code), corners);
}

/** Its boundaries are xmin, xmax, ymin and so on. */
export function boxMesh({ min, max, cells: counts, shape }: Lattice): Mesh {
  const dimension = counts.length as 2 | 3;
  const strides = [1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)];
  const indexOf = (node: number, axis: number): number => Math.floor(node / strides[axis]) % (counts[axis] + 1);
  const coordinates = new Float64Array(dimension * counts.reduce((nodes, count) => nodes * (count + 1), 1)).map(
    (_, k) => {
      const axis = k % dimension;
      const share = indexOf(Math.floor(k / dimension), axis) / counts[axis];
      return (1 - share) * min[axis] + share * max[axis];
    },
  );
  const boundaryNames = ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'].slice(0, 2 * dimension);
  const cells = latticeCells(counts, shape);
  const open = {
    dimension,
    coordinates,
    cells,
    faces: makeElements([], []),
    faceBoundary: new Int32Array(),
    boundaryNames,
  };
  const sides = topologyOf(open).bare.map((side) => [...sideNodes(cells, side)]);
  const holds = (boundary: number, node: number): boolean =>
    indexOf(node, boundary >> 1) === (boundary & 1) * counts[boundary >> 1];
  return {
    ...open,
    faces: makeElements(
      sides.map(({ length }) => sideShape(length)),
      sides.flat(),
    ),
    faceBoundary: Int32Array.from(sides, (side) =>
      boundaryNames.findIndex((_, k) => side.every((node) => holds(k, node))),
    ),
  };
}
