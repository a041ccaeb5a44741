/** Whether a honeycomb's cells are fit to be control volumes. */
import type { Point3 } from '../../geometry/patch.js';
import { areaVector3, dot3, minus3 } from '../../geometry/space.js';
import { loopThrough, type Step } from './faces.js';
import type { Honeycomb } from './honeycomb.js';
import { triangulate } from './polygons.js';

/** A triangle of a boundary face's fan has at least this share of its area. */
const LEAST_PIECE = 1e-9;

/** The share of a polyhedron that its centroid may see from behind. Warped faces always cost a little. */
const HIDDEN_SHARE = 0.01;

/** The area vectors of the triangles of a face's fan, or in 2D that of the edge. */
export function piecesOf(honeycomb: Honeycomb, id: number): Point3[] {
  const { nodes } = honeycomb.face(id);
  const { area, hub } = honeycomb.faceGeometry(id);
  if (nodes.length < 4) return [area];
  const points = nodes.map((node) => honeycomb.point(node));
  return points.map((point, k) => areaVector3(hub, point, points[(k + 1) % points.length]).map((x) => x / 2) as Point3);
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
  if (dimension === 2) {
    const loop = loopThrough(faces.map((id) => honeycomb.outward(id, cell) as Step));
    if (!loop || !triangulate(honeycomb.coordinates, loop)) return Number.POSITIVE_INFINITY;
  }
  let hidden = 0;
  for (const id of faces) {
    const { left, right } = honeycomb.face(id);
    const { area, size, hub } = honeycomb.faceGeometry(id);
    const arm = left === cell ? minus3(hub, centroid) : minus3(centroid, hub);
    for (const piece of piecesOf(honeycomb, id)) {
      if (right < 0 && !(dot3(piece, area) > LEAST_PIECE * size ** 2)) return Number.POSITIVE_INFINITY;
      hidden -= Math.min(0, dot3(piece, arm)) / dimension;
    }
  }
  return hidden / volume;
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
