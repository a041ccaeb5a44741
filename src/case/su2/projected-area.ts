import { cornersOf, type Mesh, nodePoint } from '../../mesh/mesh.js';

/**
 * SU2's reference area for `REF_AREA= 0`: the shadow of the given boundaries along z, or along y in 2D. It is summed
 * over the nodes that face one way, so parts that shade each other count twice.
 */
export function projectedArea(mesh: Mesh, counts: (boundary: number) => boolean): number {
  const shares = new Map<string, number>();
  mesh.faceBoundary.forEach((boundary, face) => {
    if (!counts(boundary)) return;
    const corners = [...cornersOf(mesh.faces, face)];
    const points = corners.map((node) => nodePoint(mesh, node));
    const shadow =
      mesh.dimension === 2
        ? points[1][0] - points[0][0]
        : points.reduce((sum, a, k) => {
            const b = points[(k + 1) % points.length];
            return sum + 0.5 * (a[0] - b[0]) * (a[1] + b[1]);
          }, 0);
    for (const node of corners) {
      const key = `${boundary} ${node}`;
      shares.set(key, (shares.get(key) ?? 0) + shadow / corners.length);
    }
  });
  // The two sides of a closed body are equal; a floor or a roof has only one.
  const side = (sign: number): number => [...shares.values()].reduce((sum, x) => sum + Math.max(0, sign * x), 0);
  return Math.max(side(1), side(-1));
}
