/** The extremes of shape and size of polygons or polyhedra, as `meshQuality` gives those of ordinary cells. */
import type { Point3 } from '../../geometry/patch.js';
import { cross3, dot3, extent3, minus3, pointAt3, scaled3, unit3 } from '../../geometry/space.js';
import { listOf } from '../../linear/lists.js';
import type { Mesh, Polyhedra } from '../mesh.js';
import type { MeshQuality } from '../quality.js';
import { AREA, edgeKey, FACE_MEASURES, measureLoop, stepsOf } from './faces.js';
import { facesOfPolyhedra } from './polygons.js';
import { measurePolyhedra } from './values.js';

/** A hanging node or edge has an angle of 180°. The aspect ratio is 1 for a square or cube. */
export function polyhedralExtremes(mesh: Mesh, polyhedra: Polyhedra): MeshQuality {
  const { dimension, coordinates: x } = mesh;
  const pointOf = (node: number): Point3 => (dimension === 3 ? pointAt3(x, node) : [x[2 * node], x[2 * node + 1], 0]);
  const facesOf = facesOfPolyhedra(polyhedra);
  const measured = new Float64Array(FACE_MEASURES);
  const found = { minAngle: 360, maxAngle: 0, maxAspectRatio: 0, minVolume: Infinity, maxVolume: -Infinity };
  measurePolyhedra(mesh).volumes.forEach((volume, cell) => {
    const normals = new Map<number, Point3>();
    const corners: Point3[] = [];
    for (const face of listOf(facesOf, cell)) {
      const nodes = face < 0 ? [...listOf(polyhedra.faces, ~face)].reverse() : [...listOf(polyhedra.faces, face)];
      measureLoop(x, nodes, measured);
      const normal = unit3(pointAt3(measured, AREA / 3));
      stepsOf(nodes).forEach(([a, b], k) => {
        // Two faces meet along an edge, or in 2D at a node.
        const hinge = dimension === 3 ? edgeKey(a, b) : a;
        const other = normals.get(hinge);
        normals.set(hinge, normal);
        corners.push(pointOf(a));
        if (!other) return;
        const axis = dimension === 3 ? unit3(minus3(pointOf(a), pointOf(b))) : scaled3([0, 0, 1], k === 0 ? 1 : -1);
        const angle = 180 - (Math.atan2(dot3(cross3(other, normal), axis), dot3(other, normal)) * 180) / Math.PI;
        found.minAngle = Math.min(found.minAngle, angle);
        found.maxAngle = Math.max(found.maxAngle, angle);
      });
    }
    found.maxAspectRatio = Math.max(
      found.maxAspectRatio,
      (extent3(corners) ** 2 / dimension) ** (dimension / 2) / volume,
    );
    found.minVolume = Math.min(found.minVolume, volume);
    found.maxVolume = Math.max(found.maxVolume, volume);
  });
  return found;
}
