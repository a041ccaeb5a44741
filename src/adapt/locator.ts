import type { Mesh } from '../mesh/mesh.js';
import { areaTo, findTwins, firstEdge, type HalfEdges, nextEdge, previousEdge, walk } from './half-edges.js';
import { Outline } from './outline.js';
import { simplicesOf } from './simplices.js';

/** Finds points in a 2D mesh, each by a walk from a place nearby. A place is the first half-edge of a triangle. */
export class Locator implements HalfEdges {
  readonly xy: Float64Array;
  readonly corners: Int32Array;
  readonly twins: Int32Array;
  readonly outline: Outline;
  /** The half-edge on each boundary face. */
  readonly faceEdges: Int32Array;
  /** The last point's weights on the corners of its triangle. None is negative. */
  readonly weights = new Float64Array(3);
  /** How far the last point was outside, in lengths of the face on which it was put. */
  outside = 0.5;

  constructor(mesh: Mesh) {
    this.outline = new Outline(mesh);
    this.xy = mesh.coordinates;
    this.corners = simplicesOf(mesh).corners;
    this.twins = findTwins(mesh, this.corners);
    this.faceEdges = new Int32Array(mesh.faces.shapes.length);
    for (let edge = 0; edge < this.twins.length; edge++)
      if (this.twins[edge] < 0) this.faceEdges[~this.twins[edge]] = edge;
  }

  /** A point that cannot be reached from `start` is put on the boundary that is in the way. */
  locate(start: number, x: number, y: number): number {
    const { xy, corners, outline, weights } = this;
    const a = 2 * corners[start];
    const b = 2 * corners[start + 1];
    const c = 2 * corners[start + 2];
    let place = walk(this, start, (xy[a] + xy[b] + xy[c]) / 3, (xy[a + 1] + xy[b + 1] + xy[c + 1]) / 3, x, y);
    if (place < 0) {
      // The line may only have cut through a bulge of the wall, so try again from the point's foot.
      const face = outline.slide(~this.twins[~place], x, y);
      const { fraction, distance, height } = outline;
      const edge = this.faceEdges[face];
      const t = Math.max(1e-3, Math.min(1 - 1e-3, fraction));
      const from = 2 * corners[edge];
      const to = 2 * corners[nextEdge(edge)];
      if (height > 0)
        place = walk(
          this,
          edge,
          xy[from] + t * (xy[to] - xy[from]),
          xy[from + 1] + t * (xy[to + 1] - xy[from + 1]),
          x,
          y,
        );
      if (place < 0) {
        place = this.onFace(face, fraction);
        this.outside = distance / outline.lengths[face];
        return place;
      }
    }
    let sum = 0;
    for (let k = 0; k < 3; k++) {
      weights[k] = Math.max(0, areaTo(xy, corners[nextEdge(place + k)], corners[previousEdge(place + k)], x, y));
      sum += weights[k];
    }
    for (let k = 0; k < 3; k++) weights[k] = sum > 0 ? weights[k] / sum : 1 / 3;
    this.outside = 0;
    return place;
  }

  /** As `locate`, but a point behind a body is found too, at the cost of a look at every face. */
  search(start: number, x: number, y: number): number {
    const place = this.locate(start, x, y);
    if (this.outside < 1e-9) return place;
    // Both faces at a sharp edge are as near as each other, and only one may see the point.
    const nearest = this.outline.nearest(x, y);
    for (const face of [this.outline.previous[nearest], this.outline.next[nearest]]) {
      const found = this.locate(firstEdge(this.faceEdges[face]), x, y);
      if (this.outside === 0) return found;
    }
    return this.locate(firstEdge(this.faceEdges[nearest]), x, y);
  }

  onFace(face: number, fraction: number): number {
    const edge = this.faceEdges[face];
    this.outside = 0;
    this.weights[edge % 3] = 1 - fraction;
    this.weights[(edge + 1) % 3] = fraction;
    this.weights[(edge + 2) % 3] = 0;
    return firstEdge(edge);
  }
}

/**
 * The share of the gap between two versions of a wall by which a point above it is shifted. Layers follow the wall's
 * faces while they are thinner than those are long.
 */
export function wallInfluence(height: number, faceLength: number): number {
  return Math.max(0, Math.min(1, 2 - (2 * Math.abs(height)) / faceLength));
}
