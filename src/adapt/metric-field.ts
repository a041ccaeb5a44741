import { nodeDistance } from '../geometry/predicates.js';
import type { Mesh } from '../mesh/mesh.js';
import { Locator, wallInfluence } from './locator.js';
import { MAX_ASPECT_RATIO, type Metric } from './metric.js';
import { simplicesOf } from './simplices.js';
import { Eigen } from './tensor.js';

/**
 * The metric at a point, as `SAMPLE` numbers: the unit vector across the cell, the sizes across and along it, whether
 * it is in a wall layer and if so how high above the true curve, and the point's place in the original mesh.
 */
export const SAMPLE = 7;
export const AXIS_X = 0;
export const AXIS_Y = 1;
export const ACROSS = 2;
export const ALONG = 3;
export const LAYERED = 4;
export const HEIGHT = 5;
export const PLACE = 6;

/** Numbers per node: the two of the logarithm's traceless part, their norm, and the two sizes. */
const NODE = 5;
/** A metric makes a layer if it is this stretched, and leans from the wall by at most these angles: if flat, and at all. */
const LAYERED_ASPECT_RATIO = 15;
const FLAT_LEAN = 0.01;
const MAX_LEAN = 0.3;

/**
 * A 2D metric at any point, from the nodes of the original mesh. Axes, and the loss of stretching where they differ, are
 * those of the log-Euclidean mean. The sizes are linear between nodes, as gradation makes them: geometric ones would fill
 * a coarse cell on a wall with the wall's spacing.
 */
export class MetricField {
  readonly locator: Locator;
  private readonly nodes: Float64Array;
  /** The face that each node is near, or -1. */
  private readonly nearFaces: Int32Array;
  /** Per face, g(s) = g0 + g1 s + g2 s², where the curve lies s (1 - s) g(s) face lengths above it; then its turning. */
  private readonly bulges: Float64Array;

  constructor(mesh: Mesh, metric: Metric) {
    this.locator = new Locator(mesh);
    const nodes = new Float64Array((NODE * metric.length) / 3);
    const eigen = new Eigen(2);
    const { values, vectors } = eigen;
    for (let at = 0, k = 0; k < metric.length; at += NODE, k += 3) {
      eigen.decompose(metric, k);
      const across = 1 / Math.sqrt(values[0]);
      const along = Math.min(1 / Math.sqrt(Math.max(0, values[1])), MAX_ASPECT_RATIO * across);
      const stretch = Math.log(along / across);
      nodes[at] = stretch * (vectors[0] * vectors[0] - vectors[1] * vectors[1]);
      nodes[at + 1] = stretch * 2 * vectors[0] * vectors[1];
      nodes[at + 2] = stretch;
      nodes[at + 3] = across;
      nodes[at + 4] = along;
    }
    this.nodes = nodes;
    const { outline } = this.locator;
    this.bulges = new Float64Array(4 * outline.lengths.length);
    for (let face = 0; face < outline.lengths.length; face++) this.measureBulge(face);
    this.nearFaces = outline.nearestFaces(undefined, 1.5).faces;
    // A sharp edge is near two faces, one of which is on the wrong side for each of its cells.
    for (let face = 0; face < outline.lengths.length; face++) {
      if (Math.abs(outline.turn(face)) > Math.PI / 4) this.nearFaces[mesh.faces.nodes[2 * face]] = -1;
    }
  }

  /**
   * Writes the sample at a point, which is sought from the place `start`. If its `height` above the true curve is known,
   * that is used, since the estimate of the curve can be off by more than a thin layer.
   */
  sample(start: number, x: number, y: number, out: Float64Array, at: number, height = -1): void {
    const { locator } = this;
    const { outline } = locator;
    const face = this.faceUnder(start, x, y);
    if (face < 0) {
      this.interpolate(locator.locate(start, x, y), out, at);
      return;
    }
    // The point is sought as high above the old face as it is above the true curve.

    const s = outline.fraction;
    const influence = wallInfluence(outline.distance, outline.lengths[face]);
    out[at + HEIGHT] = height < 0 ? outline.height - this.bulge(face, s) : height;
    const gap = influence * (outline.height - out[at + HEIGHT]);
    this.interpolate(
      locator.locate(start, x + gap * outline.directions[2 * face + 1], y - gap * outline.directions[2 * face]),
      out,
      at,
    );
    this.alignWithWall(face, s, influence, out, at);
  }

  /** Writes the sample on the true curve, over a point of a face. */
  sampleFace(face: number, fraction: number, out: Float64Array, at: number): void {
    this.interpolate(this.locator.onFace(face, fraction), out, at);
    this.alignWithWall(face, fraction, 1, out, at);
    out[at + HEIGHT] = 0;
  }

  /**
   * Marks scattered inner nodes at which the size rises faster than the distance. No graded metric has any, but a front
   * could step right over such a feature.
   */
  abruptNodes(): Uint8Array {
    const { nodes, nearFaces, locator } = this;
    const { offsets, items } = simplicesOf(locator.outline.mesh).neighbours;
    const marked = new Uint8Array(nearFaces.length);
    for (let node = 0; node < marked.length; node++) {
      const size = nodes[NODE * node + 3];
      let abrupt = 0;
      let crowded = nearFaces[node] >= 0;
      for (let k = offsets[node]; k < offsets[node + 1] && !crowded; k++) {
        const rise = nodes[NODE * items[k] + 3] - size;
        if (rise > 0.3 * size && rise > nodeDistance(locator.xy, node, items[k])) abrupt = 1;
        crowded = marked[items[k]] === 1 && nodes[NODE * items[k] + 3] < 2 * size;
      }
      marked[node] = crowded ? 0 : abrupt;
    }
    return marked;
  }

  /** By how much the estimate of the true curve misses a point that lies on it, near a face. */
  misfit(face: number, x: number, y: number): number {
    const { outline } = this.locator;
    const under = outline.slide(face, x, y);
    return outline.height - this.bulge(under, outline.fraction);
  }

  /** The face, near a triangle, that a point is over or else least far from; or -1. The point is left projected on it. */
  private faceUnder(place: number, x: number, y: number): number {
    const { outline, corners } = this.locator;
    let best = -1;
    let least = Infinity;
    for (let k = place; k < place + 3; k++) {
      const near = this.nearFaces[corners[k]];
      if (near < 0 || near === best) continue;
      const face = outline.slide(near, x, y);
      if (outline.height === outline.distance) return face;
      if (outline.distance < least) best = face;
      least = Math.min(least, outline.distance);
    }
    if (best >= 0) outline.project(best, x, y);
    return best;
  }

  private bulge(face: number, s: number): number {
    const { bulges } = this;
    const g = bulges[4 * face] + s * (bulges[4 * face + 1] + s * bulges[4 * face + 2]);
    return s * (1 - s) * g * this.locator.outline.lengths[face];
  }

  private interpolate(place: number, out: Float64Array, at: number): void {
    const { nodes } = this;
    const { corners, weights } = this.locator;
    const a = NODE * corners[place];
    const b = NODE * corners[place + 1];
    const c = NODE * corners[place + 2];
    const u = weights[0];
    const v = weights[1];
    const w = weights[2];
    const cos = u * nodes[a] + v * nodes[b] + w * nodes[c];
    const sin = u * nodes[a + 1] + v * nodes[b + 1] + w * nodes[c + 1];
    const stretch = Math.sqrt(cos * cos + sin * sin);
    const across = u * nodes[a + 3] + v * nodes[b + 3] + w * nodes[c + 3];
    const along = u * nodes[a + 4] + v * nodes[b + 4] + w * nodes[c + 4];
    const lost = u * nodes[a + 2] + v * nodes[b + 2] + w * nodes[c + 2] - stretch;
    const rounding = Math.min(Math.exp(lost / 2), Math.sqrt(along / across));
    const x = cos >= 0 ? cos + stretch : sin;
    const y = cos >= 0 ? sin : stretch - cos;
    const length = Math.sqrt(x * x + y * y);
    out[at + AXIS_X] = length > 0 ? x / length : 1;
    out[at + AXIS_Y] = length > 0 ? y / length : 0;
    out[at + ACROSS] = across * rounding;
    out[at + ALONG] = along / rounding;
    out[at + LAYERED] = 0;
    out[at + PLACE] = place;
  }

  /**
   * The old mesh cannot tell directions apart that differ by less than a face turns, yet at an aspect ratio of thousands
   * they matter. So a metric that lies as nearly along the wall as that is turned to lie exactly along it.
   */
  private alignWithWall(face: number, s: number, influence: number, out: Float64Array, at: number): void {
    const { bulges } = this;
    const tolerance = influence * Math.min(MAX_LEAN, 2 * bulges[4 * face + 3] + FLAT_LEAN);
    if (influence === 0 || out[at + ALONG] < LAYERED_ASPECT_RATIO * out[at + ACROSS]) return;
    const { directions } = this.locator.outline;
    const g = bulges[4 * face] + s * (bulges[4 * face + 1] + s * bulges[4 * face + 2]);
    const slope = (1 - 2 * s) * g + s * (1 - s) * (bulges[4 * face + 1] + 2 * s * bulges[4 * face + 2]);
    const tx = directions[2 * face] - slope * directions[2 * face + 1];
    const ty = directions[2 * face + 1] + slope * directions[2 * face];
    const length = Math.sqrt(1 + slope * slope);
    if (Math.abs(out[at + AXIS_X] * tx + out[at + AXIS_Y] * ty) > tolerance * length) return;
    out[at + AXIS_X] = -ty / length;
    out[at + AXIS_Y] = tx / length;
    out[at + LAYERED] = 1;
  }

  /** Fits a quartic to the curve's middle and to its slopes at the face's ends. */
  private measureBulge(face: number): void {
    const { outline } = this.locator;
    const { geometry } = outline.mesh;
    if (!geometry) return;
    const [start, end] = [0, 1].map((fraction) => Math.tan(Math.max(-1, Math.min(1, outline.tilt(face, fraction)))));
    const middle = (geometry.parameters[2 * face] + geometry.parameters[2 * face + 1]) / 2;
    outline.project(face, ...geometry.curves[geometry.faceCurve[face]].point(middle));
    const s = Math.max(0.1, Math.min(0.9, outline.fraction));
    const g = outline.height / outline.lengths[face] / (s * (1 - s));
    const square = (start - s * (start + end) - g) / (s * (1 - s));
    const turning = Math.max(Math.abs(start) + Math.abs(end), 2 * Math.abs(g));
    this.bulges.set([start, -end - start - square, square, turning], 4 * face);
  }
}
