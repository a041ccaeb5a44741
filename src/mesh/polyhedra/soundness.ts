/** Whether a honeycomb's cells are fit to be control volumes. */
import type { Point3 } from '../../geometry/patch.js';
import { cross3, dot3, minus3, scaled3 } from '../../geometry/space.js';
import { loopThrough, type Step } from './faces.js';
import type { Honeycomb } from './honeycomb.js';
import { triangulate } from './polygons.js';

/** A piece of a face or cell with less than this share of it counts as flat. */
const LEAST_PIECE = 1e-9;

/** The share of a polyhedron that its centroid may see from behind. Warped faces always cost a little. */
export const HIDDEN_SHARE = 0.01;

/** The area vectors of the triangles of a face's fan, or in 2D that of the edge. */
export function piecesOf(honeycomb: Honeycomb, id: number): Point3[] {
  const { nodes } = honeycomb.face(id);
  const { area, hub } = honeycomb.faceGeometry(id);
  if (nodes.length < 4) return [area];
  const arms = nodes.map((node) => minus3(honeycomb.point(node), hub));
  return arms.map((arm, k) => scaled3(cross3(arm, arms[(k + 1) % arms.length]), 0.5));
}

/**
 * The volume of the cones from a cell's centroid that are inside out, over the cell's. It is 0 if the centroid sees the
 * whole cell, and infinite if the cell is no cell: inverted, tangled, or with a folded boundary face.
 */
export function hiddenShare(honeycomb: Honeycomb, cell: number): number {
  const { dimension } = honeycomb;
  const { volume, centroid } = honeycomb.cellGeometry(cell);
  const faces = honeycomb.facesOf(cell);
  if (!(volume > 0)) return Number.POSITIVE_INFINITY;
  let [hidden, least] = [0, volume];
  for (const id of faces) {
    const { left, right } = honeycomb.face(id);
    const { area, size, hub } = honeycomb.faceGeometry(id);
    const arm = left === cell ? minus3(hub, centroid) : minus3(centroid, hub);
    for (const piece of piecesOf(honeycomb, id)) {
      if (right < 0 && !(dot3(piece, area) > LEAST_PIECE * size ** 2)) return Number.POSITIVE_INFINITY;
      const cone = dot3(piece, arm) / dimension;
      hidden -= Math.min(0, cone);
      least = Math.min(least, cone);
    }
  }
  if (dimension === 3 || least > LEAST_PIECE * volume) return hidden / volume;
  const loop = loopThrough(faces.map((id) => honeycomb.outward(id, cell) as Step));
  return loop && triangulate(honeycomb.coordinates, loop) ? hidden / volume : Number.POSITIVE_INFINITY;
}

/** Makes an edit, and keeps it if the cells about `nodes` are then sound, or no less sound than the worst was before. */
export function editSoundly(honeycomb: Honeycomb, nodes: readonly number[], edit: () => boolean): boolean {
  const worst = (): number => Math.max(...honeycomb.cellsAt(nodes).map((cell) => hiddenShare(honeycomb, cell)));
  let after = Number.POSITIVE_INFINITY;
  const judged = (allowed: number): boolean =>
    honeycomb.attempt(() => {
      if (!edit()) return false;
      after = worst();
      return after <= allowed;
    });
  // Nearly all cells are sound, so those before the edit are measured only when it matters.
  return judged(HIDDEN_SHARE) || (Number.isFinite(after) && after <= worst() && judged(after));
}
