import { nodeDistance, nodeOrientation } from '../geometry/predicates.js';
import type { Placement } from './placement.js';
import { triangleOf } from './triangulation.js';

/** Circumradius over twice the inradius: 1 for an equilateral triangle. */
function aspectRatio({ mesh: { xy, origin } }: Placement, triangle: number, radius: number): number {
  const a = origin[3 * triangle];
  const b = origin[3 * triangle + 1];
  const c = origin[3 * triangle + 2];
  const perimeter = nodeDistance(xy, a, b) + nodeDistance(xy, b, c) + nodeDistance(xy, c, a);
  return (radius * perimeter) / (2 * nodeOrientation(xy, a, b, c));
}

/**
 * Inserts the circumcentre of every triangle whose circumradius exceeds `largest` times the wanted size, or whose
 * aspect ratio exceeds `worst` (Anderson 1994). The ratio alone need not end, so no node comes within 0.4 of the
 * wanted size of another.
 */
export function insertCircumcentres(placement: Placement, largest: number, worst: number): void {
  const { mesh } = placement;
  const pending = Array.from({ length: mesh.triangles }, (_, triangle) => triangle);
  for (let triangle = pending.pop(); triangle !== undefined; triangle = pending.pop()) {
    if (!mesh.inside[triangle]) continue;
    const radius = placement.circumradius(triangle);
    const large = radius > largest * placement.meanSize(triangle);
    if (!large && !(aspectRatio(placement, triangle, radius) > worst)) continue;
    const { x, y } = placement;
    const clearance = placement.clearance(x, y, triangle);
    if (clearance === 0) continue;
    const size = placement.sizeAt(x, y);
    if (clearance < 0.4 * Math.min(size, placement.meanSize(triangle))) continue;
    const node = placement.accept(x, y, size);
    let edge = mesh.edgeFrom[node];
    do {
      pending.push(triangleOf(edge));
      edge = mesh.around(edge);
    } while (edge !== mesh.edgeFrom[node]);
  }
}
