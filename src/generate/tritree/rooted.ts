/** A tri-tree with many roots: the cells of any mesh of triangles or tetrahedra, as in Wille (1997). */
import { inputError } from '../../errors.js';
import { cornersOf, type Mesh, makeElements } from '../../mesh/mesh.js';
import { Shape, sideShape } from '../../mesh/shapes.js';
import { squaredDistance } from '../tetra/cell-shape.js';
import { closureOf, eachPiece } from './closure.js';
import { TriTree } from './tree.js';
import { TreeMesh } from './tree-mesh.js';

/** A tetrahedron's corners, turned so that it splits along its shortest inner diagonal, which is 02-13. */
function turned(x: Float64Array, [a, b, c, d]: Int32Array): number[] {
  // That diagonal is the shorter, the longer the two edges that it joins.
  const span = ([p, q, r, s]: number[]): number => squaredDistance(x, p, r) + squaredDistance(x, q, s);
  const turns = [
    [a, b, c, d],
    [a, c, d, b],
    [a, d, b, c],
  ];
  return turns.reduce((best, turn) => (span(turn) > span(best) ? turn : best));
}

function closedMesh(tree: TriTree, { dimension, faces, faceBoundary, boundaryNames, cells }: Mesh): Mesh {
  const { corners, leaves } = closureOf(tree);
  const faceCorners: number[] = [];
  const boundaries: number[] = [];
  faceBoundary.forEach((boundary, face) => {
    eachPiece(tree.nodes, [...cornersOf(faces, face)], (piece) => {
      faceCorners.push(...piece);
      boundaries.push(boundary);
    });
  });
  return {
    dimension,
    coordinates: tree.nodes.coordinates.slice(0, dimension * tree.nodes.count),
    cells: makeElements(new Uint8Array(leaves.length).fill(cells.shapes[0]), corners),
    faces: makeElements(new Uint8Array(boundaries.length).fill(sideShape(dimension)), faceCorners),
    faceBoundary: Int32Array.from(boundaries),
    boundaryNames,
  };
}

/** Its meshes keep the first one's boundary exactly, so they do not follow a curved one. */
export function rootedIn(mesh: Mesh): TreeMesh {
  const { dimension, coordinates, cells } = mesh;
  const shape = dimension === 2 ? Shape.triangle : Shape.tetrahedron;
  if (mesh.polyhedra || cells.shapes.some((code) => code !== shape)) {
    const cause = `a tri-tree's roots must all be ${dimension === 2 ? 'triangles' : 'tetrahedra'}`;
    throw inputError('invalid-mesh', 'mesh', cause, 'Use subdivideMesh, which takes any cells');
  }
  const corners =
    dimension === 2
      ? cells.nodes
      : Array.from(cells.shapes, (_, cell) => turned(coordinates, cornersOf(cells, cell))).flat();
  const tree = new TriTree({ dimension, coordinates, cornersPerCell: dimension === 2 ? 3 : 4, corners });
  return new TreeMesh(tree, (own) => closedMesh(own, mesh));
}
