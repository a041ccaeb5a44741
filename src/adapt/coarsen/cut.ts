import { cornersOf, type Mesh } from '../../mesh/mesh.js';
import { Shape } from '../../mesh/shapes.js';
import { elementsAroundNodes } from '../../mesh/topology.js';
import { lowestCorner, pullCells, ranksOf } from '../volume/pulling.js';
import type { Images } from './images.js';
import { simplexElements } from './stage.js';

/**
 * A 3D mesh cut into tetrahedra on its own nodes, with the face that each triangle came from. Periodic boundaries are
 * cut alike. A badly warped cell may give an inverted piece.
 */
export function cutIntoTetrahedra(mesh: Mesh, images: Images): { mesh: Mesh; faceOf?: number[] } {
  if (mesh.cells.shapes.every((code) => code === Shape.tetrahedron)) return { mesh };
  const ranks = ranksOf(mesh);
  // Where only two faces meet, as at a wing's pointed tip, any cut but from that node would give them the same triangle.
  const { offsets } = elementsAroundNodes(mesh.faces, ranks.length);
  for (let node = 0; node < ranks.length; node++) if (offsets[node + 1] - offsets[node] === 2) ranks[node] = -1 - node;
  images.forEachOrbit((nodes) => {
    const least = Math.min(...nodes.map((node) => ranks[node]));
    nodes.forEach((node, k) => {
      ranks[node] = least + k / nodes.length;
    });
  });
  const triangles: number[] = [];
  const faceOf: number[] = [];
  for (let face = 0; face < mesh.faceBoundary.length; face++) {
    const corners = cornersOf(mesh.faces, face);
    const low = lowestCorner(corners, ranks);
    for (let k = 1; k + 1 < corners.length; k++) {
      triangles.push(corners[low], corners[(low + k) % corners.length], corners[(low + k + 1) % corners.length]);
      faceOf.push(face);
    }
  }
  return {
    mesh: {
      dimension: 3,
      coordinates: mesh.coordinates,
      cells: simplexElements(Shape.tetrahedron, 4, pullCells(mesh, ranks)),
      faces: simplexElements(Shape.triangle, 3, Int32Array.from(triangles)),
      faceBoundary: Int32Array.from(faceOf, (face) => mesh.faceBoundary[face]),
      boundaryNames: mesh.boundaryNames,
    },
    faceOf,
  };
}
