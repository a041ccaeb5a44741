import { areaVector3, dot3, pointAt3, unit3 } from '../../geometry/space.js';

/** The cosine of the angle beyond which a triangle keeps its own normal, so that a trailing edge stays sharp. */
const CREASE = 0.85;

/** A normal for each corner of some triangles, as three signed bytes and a spare one. */
export function smoothNormals(points: Float64Array, corners: Int32Array): Int8Array {
  const areaAt = (first: number) =>
    areaVector3(
      pointAt3(points, corners[first]),
      pointAt3(points, corners[first + 1]),
      pointAt3(points, corners[first + 2]),
    );
  const sums = new Float64Array(points.length);
  for (let first = 0; first < corners.length; first += 3) {
    const area = areaAt(first);
    for (let k = first; k < first + 3; k++) for (let d = 0; d < 3; d++) sums[3 * corners[k] + d] += area[d];
  }
  const normals = new Int8Array(4 * corners.length);
  for (let first = 0; first < corners.length; first += 3) {
    const own = unit3(areaAt(first));
    for (let k = first; k < first + 3; k++) {
      const mean = unit3(pointAt3(sums, corners[k]));
      const normal = dot3(mean, own) > CREASE ? mean : own;
      for (let d = 0; d < 3; d++) normals[4 * k + d] = Math.round(127 * normal[d]);
    }
  }
  return normals;
}
