/** The ridges and corners of a boundary of triangles (Brune, Knepley and Scott, section 2.4). */
import { minus3, pointAt3 } from '../../geometry/space.js';
import { adjacency, findInList, type Lists } from '../../linear/lists.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';
import { angleBetween } from '../../mesh/surface/angles.js';
import { findFeatures } from '../../mesh/surface/features.js';
import { sheetOf } from '../../mesh/surface/sheet.js';
import { facetOf, nextSide, previousSide, sideVector } from '../../mesh/surface/sides.js';
import { Kind, SHARP_TURN } from './stage.js';

export interface Outline {
  readonly kinds: Uint8Array;
  /** Each node's neighbours along ridges. */
  readonly ridges: Lists;
}

/** Whether the line from `before` to `after` turns sharply at `node`. */
export function turnsSharply(xyz: Float64Array, before: number, node: number, after: number): boolean {
  const [a, b, c] = [before, node, after].map((one) => pointAt3(xyz, one));
  return angleBetween(minus3(b, a), minus3(c, b)) > SHARP_TURN;
}

/**
 * What a finer mesh has `handedDown` stays, and sharp folds join it. The finest mesh is searched for gentler ridges too,
 * though not within one face of `faceOf`.
 */
export function outlineOf(mesh: Mesh, handedDown?: Outline, faceOf?: number[]): Outline {
  const { coordinates, faceBoundary } = mesh;
  const triangles = mesh.faces.nodes;
  const sheet = sheetOf({ coordinates, triangles });
  const sharp = handedDown ? undefined : findFeatures(sheet, faceBoundary, faceOf).sharp;
  const kinds = handedDown?.kinds ?? new Uint8Array(nodeCount(mesh));
  const angles = new Float64Array(kinds.length);
  const [from, to]: number[][] = [[], []];
  sheet.twins.forEach((twin, side) => {
    const [a, b] = [triangles[side], triangles[nextSide(side)]];
    angles[a] += Math.PI - angleBetween(sideVector(sheet, previousSide(side)), sideVector(sheet, side));
    // Where the boundary touches itself, nothing may move.
    kinds[a] = Math.max(kinds[a], twin < 0 || sheet.twins[previousSide(side)] < 0 ? Kind.corner : Kind.boundary);
    if (twin < side) return;
    const isRidge = handedDown
      ? findInList(handedDown.ridges, a, b) >= 0 ||
        angleBetween(sheet.normals[facetOf(side)], sheet.normals[facetOf(twin)]) > SHARP_TURN
      : sharp?.[side];
    if (!isRidge) return;
    from.push(a);
    to.push(b);
  });
  const ridges = adjacency(kinds.length, Int32Array.from(from), Int32Array.from(to));
  const { offsets, items } = ridges;
  for (let node = 0; node < kinds.length; node++) {
    if (kinds[node] === Kind.interior) continue;
    const at = offsets[node];
    const degree = offsets[node + 1] - at;
    const bends = degree === 2 ? turnsSharply(coordinates, items[at], node, items[at + 1]) : degree > 0;
    if (bends || Math.abs(2 * Math.PI - angles[node]) > SHARP_TURN) kinds[node] = Kind.corner;
    else if (degree === 2) kinds[node] = Math.max(kinds[node], Kind.ridge);
  }
  return { kinds, ridges };
}
