import { nodeDistance } from '../geometry/predicates.js';
import { insertCircumcentres } from './delaunay.js';
import type { Placement } from './placement.js';
import { withRoom } from './room.js';
import { shiftNode } from './smooth.js';
import { triangleOf } from './triangulation.js';

/** No node is put nearer than this many sizes to another: Müller's `a`. */
const NEAREST = 0.6;
/**
 * A triangle is bad if its circumradius exceeds this many sizes. Müller's Eq. 1 gives 0.806 for `a` = 0.6, and the two
 * together bound the angles between 21.9° and 136.3° where the size is uniform.
 */
const LARGEST_RADIUS = 0.8;

interface Proposal {
  readonly x: number;
  readonly y: number;
  readonly size: number;
  readonly triangle: number;
}

/** The place, one size from both ends of an edge, for a node in the edge's triangle. */
function propose(placement: Placement, edge: number): Proposal {
  const { mesh, sizes } = placement;
  const { xy } = mesh;
  const a = mesh.origin[edge];
  const b = mesh.target(edge);
  const length = nodeDistance(xy, a, b);
  const x = (xy[2 * a] + xy[2 * b]) / 2;
  const y = (xy[2 * a + 1] + xy[2 * b + 1]) / 2;
  const nx = (xy[2 * a + 1] - xy[2 * b + 1]) / length;
  const ny = (xy[2 * b] - xy[2 * a]) / length;
  const guess = 0.43 * (sizes[a] + sizes[b]);
  const size = placement.sizeAt(x + guess * nx, y + guess * ny);
  const side = (sizes[a] + sizes[b] + 2 * size) / 4;
  const height = Math.sqrt(Math.max(side * side - (length * length) / 4, (length * length) / 4));
  return { x: x + height * nx, y: y + height * ny, size, triangle: triangleOf(edge) };
}

/**
 * Fills a triangulation row by row (Müller 1993, section 3.3). Each edge between a bad triangle and a good one or the
 * boundary proposes a node. Proposals too near an old node are dropped, and those too near each other are merged.
 */
export function fillFrontally(placement: Placement): void {
  const { mesh } = placement;
  const isBad = (triangle: number): boolean =>
    placement.circumradius(triangle) > LARGEST_RADIUS * placement.meanSize(triangle);
  let changed = Array.from({ length: mesh.triangles }, (_, t) => t).filter((t) => mesh.inside[t]);
  /** For each triangle, the first node of the last row that changed it. */
  let changedBy = new Int32Array(0);
  while (changed.length > 0) {
    const proposals: Proposal[] = [];
    for (const triangle of changed) {
      if (!isBad(triangle)) continue;
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        if (!mesh.fixed[edge] && isBad(triangleOf(mesh.twin[edge]))) continue;
        proposals.push(propose(placement, edge));
      }
    }
    const row = mesh.nodes;
    for (const { x, y, size, triangle } of proposals) {
      const clearance = placement.clearance(x, y, triangle);
      const { nearest } = placement;
      if (clearance >= NEAREST * size) placement.accept(x, y, size);
      else if (clearance > 0 && nearest >= row) {
        shiftNode(mesh, nearest, (x + mesh.xy[2 * nearest]) / 2, (y + mesh.xy[2 * nearest + 1]) / 2);
      }
    }
    changed = [];
    changedBy = withRoom(changedBy, mesh.triangles);
    for (let node = row; node < mesh.nodes; node++) {
      let edge = mesh.edgeFrom[node];
      do {
        const triangle = triangleOf(edge);
        if (changedBy[triangle] !== row) changed.push(triangle);
        changedBy[triangle] = row;
        edge = mesh.around(edge);
      } while (edge !== mesh.edgeFrom[node]);
    }
  }
  // Where fronts meet, a bad triangle may have had all its proposals dropped.
  insertCircumcentres(placement, LARGEST_RADIUS, 2);
}
