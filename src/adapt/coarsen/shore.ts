import { nodeDistance, nodeOrientation } from '../../geometry/predicates.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';
import { edgeKey } from '../../mesh/surface/sides.js';
import { SHARP_TURN } from './stage.js';
import type { Thinning } from './thinning.js';

/** A chord that cuts into the domain leaves the nodes beyond it at least this share of their height above the node. */
const HEADROOM = 0.3;
/** The largest share of the domain that may go with one node. It keeps ten sides or so to a round far field. */
const BITE = 0.005;
/** A triangle with less area than this share of a side's square is lost in rounding. */
export const FLAT = 1e-14;

export function turnAt(xy: Float64Array, before: number, node: number, after: number): number {
  const onward =
    (xy[2 * node] - xy[2 * before]) * (xy[2 * after] - xy[2 * node]) +
    (xy[2 * node + 1] - xy[2 * before + 1]) * (xy[2 * after + 1] - xy[2 * node + 1]);
  return Math.abs(Math.atan2(nodeOrientation(xy, before, node, after), onward));
}

/** The boundary of a 2D mesh, which loses a node when the chord between its neighbours can stand for its two faces. */
export class Shore {
  readonly gone: Uint8Array;
  private readonly triangles: Thinning;
  private readonly xy: Float64Array;
  private readonly area: number;
  /** In order along a direction that no mesh is aligned with, to find those in a small triangle. */
  private readonly nodes: Int32Array;
  private readonly faces = new Set<number>();

  constructor(mesh: Mesh, triangles: Thinning, area: number) {
    const ends = mesh.faces.nodes;
    this.gone = new Uint8Array(nodeCount(mesh));
    this.triangles = triangles;
    this.xy = mesh.coordinates;
    this.area = area;
    this.nodes = ends.filter((_, k) => k % 2 === 0).sort((a, b) => this.along(a) - this.along(b));
    for (let k = 0; k < ends.length; k += 2) this.faces.add(edgeKey(ends[k], ends[k + 1]));
  }

  canLose(node: number): boolean {
    this.triangles.open(node, true);
    const { xy, ring, count } = this.triangles;
    const after = ring[0];
    const before = ring[count - 1];
    const depth = nodeOrientation(xy, before, node, after);
    // A loop must keep three sides.
    if (this.faces.has(edgeKey(before, after))) return false;
    if (turnAt(xy, before, node, after) > SHARP_TURN || Math.abs(depth) > 2 * BITE * this.area) return false;
    // Where the domain grows into a body, the body's far side must not be in the way.
    if (-depth > FLAT * nodeDistance(xy, before, after) ** 2) return !this.reaches(before, after, node);
    for (let k = 1; k < count - 1; k++) {
      const height = nodeOrientation(xy, before, after, ring[k]);
      if (height <= HEADROOM * (height + depth)) return false;
    }
    return true;
  }

  lose(node: number): void {
    const { triangles } = this;
    triangles.open(node, true);
    if (!triangles.close(node)) return;
    this.gone[node] = 1;
    this.faces.add(edgeKey(triangles.ring[0], triangles.ring[triangles.count - 1]));
  }

  /** Whether a node lies in or on the anticlockwise triangle a, b, tip, away from a and b. */
  private reaches(a: number, b: number, tip: number): boolean {
    const { xy, nodes, gone } = this;
    const least = Math.min(this.along(a), this.along(b), this.along(tip));
    const most = Math.max(this.along(a), this.along(b), this.along(tip));
    let low = 0;
    for (let high = nodes.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.along(nodes[middle]) < least) low = middle + 1;
      else high = middle;
    }
    for (let k = low; k < nodes.length && this.along(nodes[k]) <= most; k++) {
      const node = nodes[k];
      if (gone[node] || node === tip || nodeOrientation(xy, a, b, node) < 0) continue;
      if (nodeOrientation(xy, b, tip, node) < 0 || nodeOrientation(xy, tip, a, node) < 0) continue;
      if (nodeDistance(xy, node, a) > 0 && nodeDistance(xy, node, b) > 0) return true;
    }
    return false;
  }

  private along(node: number): number {
    return 0.8376 * this.xy[2 * node] + 0.5463 * this.xy[2 * node + 1];
  }
}
