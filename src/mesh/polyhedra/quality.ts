/** The geometric quality of a control volume (Wright and Turnock 1999, sections 3.3 and 7). */
import type { Point3 } from '../../geometry/patch.js';
import { along3, between3, dot3, minus3, norm3, plus3, scaled3 } from '../../geometry/space.js';
import type { Honeycomb } from './honeycomb.js';

/** Four kinds of distortion, or a number for each. */
export interface Distortion {
  /** How far the line between two centroids passes from their face's centre, over the face's width. */
  readonly skew: number;
  /** The share of the surface that a square or cube of the same volume would not have. */
  readonly aspect: number;
  /** The angle between a face's normal and that line. */
  readonly misalignment: number;
  /** How far a face's corners are from its plane, over its width. */
  readonly warp: number;
}

export const KINDS = ['skew', 'aspect', 'misalignment', 'warp'] as const;

/** The amount of each kind that counts as 1. */
const UNITS: Distortion = { skew: 0.25, aspect: 0.3, misalignment: Math.PI / 6, warp: 0.1 };

/** A cell that scores more than this is bad. */
export const USUAL_LIMIT = 0.5;

/** From validation/polyhedra-calibration.ts, which gives aspect none. It has a little, so that slivers are not free. */
export const USUAL_WEIGHTS: Distortion = { skew: 0.67, aspect: 0.05, misalignment: 0.16, warp: 0.12 };

/** Faces whose normals are within 25 degrees lie the same way. */
export const SAME_WAY = 0.9;

/** All the faces between a cell and one neighbour, or those on a boundary that lie the same way. The area looks out of the cell. */
interface Contact {
  readonly other: number;
  area: Point3;
  centre: Point3;
  size: number;
}

/** A cell's distortion in those units. Its faces count by their areas, so small ones matter little. */
export function distortionOf(honeycomb: Honeycomb, cell: number): Distortion {
  const { dimension } = honeycomb;
  const { volume, centroid } = honeycomb.cellGeometry(cell);
  const contacts: Contact[] = [];
  let [surface, skew, misalignment, warp] = [0, 0, 0, 0];
  for (const id of honeycomb.facesOf(cell)) {
    const { left, right } = honeycomb.face(id);
    const face = honeycomb.faceGeometry(id);
    const { size, centre } = face;
    const other = left === cell ? right : left;
    const area = left === cell ? face.area : scaled3(face.area, -1);
    const known = contacts.find(
      (own) => own.other === other && (other >= 0 || dot3(own.area, area) > SAME_WAY * own.size * size),
    );
    surface += size;
    warp += size * face.warp;
    if (known) {
      known.size += size;
      known.area = plus3(known.area, area);
      known.centre = between3(known.centre, centre, size / known.size);
    } else contacts.push({ other, area, centre, size });
  }
  for (const { other, area, centre, size } of contacts) {
    const link = minus3(other < 0 ? centre : honeycomb.cellGeometry(other).centroid, centroid);
    const square = dot3(link, link);
    const arm = minus3(centre, centroid);
    const cosine = dot3(link, area) / (norm3(area) * Math.sqrt(square));
    skew += norm3(along3(arm, link, -dot3(arm, link) / square)) * (dimension === 3 ? Math.sqrt(size) : 1);
    misalignment += size * Math.acos(Math.max(-1, Math.min(1, cosine)));
  }
  const leastSurface = dimension === 3 ? 6 * Math.cbrt(volume * volume) : 4 * Math.sqrt(volume);
  return {
    skew: skew / surface / UNITS.skew,
    aspect: Math.max(0, 1 - leastSurface / surface) / UNITS.aspect,
    misalignment: misalignment / surface / UNITS.misalignment,
    warp: warp / surface / UNITS.warp,
  };
}

/** It is 0 for a cube among cubes, and grows as the cell gets worse. */
export function scoreOf(honeycomb: Honeycomb, cell: number, weights: Distortion): number {
  const { skew, aspect, misalignment, warp } = distortionOf(honeycomb, cell);
  return weights.skew * skew + weights.aspect * aspect + weights.misalignment * misalignment + weights.warp * warp;
}
