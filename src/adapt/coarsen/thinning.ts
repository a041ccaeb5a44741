import { inCircle, nodeOrientation } from '../../geometry/predicates.js';
import type { Mesh } from '../../mesh/mesh.js';
import { findTwins, firstEdge, type HalfEdges, nextEdge, previousEdge } from '../half-edges.js';

/** Triangles that lose nodes one at a time, and are a valid mesh after each. A removed one's first corner is -1. */
export class Thinning implements HalfEdges {
  readonly xy: Float64Array;
  readonly corners: Int32Array;
  readonly twins: Int32Array;
  /** The neighbours that `open` found, anticlockwise. On the boundary they run from the next node to the one before. */
  readonly ring: number[] = [];
  /** The twin of the edge from each node of the ring to the next. */
  private readonly outer: number[] = [];
  /** The number of nodes in the ring. */
  count = 0;
  private readonly edgeFrom: Int32Array;
  /** The first half-edges of the triangles inside the ring. */
  private readonly slots: number[] = [];
  private slotCount = 0;
  private readonly following: number[] = [];
  private readonly ears: number[] = [];

  constructor(mesh: Mesh) {
    this.xy = mesh.coordinates;
    this.corners = mesh.cells.nodes.slice();
    this.twins = findTwins(mesh, this.corners);
    this.edgeFrom = new Int32Array(this.xy.length / 2);
    for (let edge = 0; edge < this.corners.length; edge++) this.edgeFrom[this.corners[edge]] = edge;
  }

  /** Finds the ring round a node. On the boundary, a chord closes it and takes the place of the two faces. */
  open(node: number, onBoundary: boolean): void {
    const { corners, twins, ring, outer, slots } = this;
    let start = this.edgeFrom[node];
    while (onBoundary && twins[start] >= 0) start = nextEdge(twins[start]);
    let count = 0;
    let spoke = start;
    let back: number;
    do {
      const rim = nextEdge(spoke);
      back = nextEdge(rim);
      ring[count] = corners[rim];
      outer[count] = twins[rim];
      slots[count++] = firstEdge(spoke);
      spoke = twins[back];
    } while (spoke >= 0 && spoke !== start);
    this.slotCount = count;
    if (onBoundary) {
      ring[count] = corners[back];
      outer[count++] = spoke;
    }
    this.count = count;
  }

  /** Fills the ring that is open round `node` without it. False, with nothing changed, if that cannot be done. */
  close(node: number): boolean {
    const { ring, outer, slots, ears, count, corners } = this;
    if (!this.findEars(node)) return false;
    if (count === 2) {
      // The node had one triangle, whose far side becomes the boundary.
      this.setEdge(outer[0], ring[1], outer[1]);
      this.edgeFrom[ring[0]] = nextEdge(outer[0]);
    }
    for (let k = 0; k < count - 2; k++) {
      const p = ears[3 * k];
      const q = ears[3 * k + 1];
      const r = ears[3 * k + 2];
      this.setEdge(slots[k], ring[p], outer[p]);
      this.setEdge(slots[k] + 1, ring[q], outer[q]);
      this.setEdge(slots[k] + 2, ring[r], k === count - 3 ? outer[r] : -1);
      outer[p] = slots[k] + 2;
    }
    for (let k = count - 2; k < this.slotCount; k++) corners[slots[k]] = -1;
    return true;
  }

  /** Flips edges until the triangulation is the constrained Delaunay one of its nodes and boundary (Lawson 1977). */
  makeDelaunay(): void {
    const { corners, twins } = this;
    const pending: number[] = [];
    for (let first = 0; first < corners.length; first += 3) {
      if (corners[first] < 0) continue;
      for (let edge = first; edge < first + 3; edge++) if (twins[edge] > edge) this.flipIfBetter(edge, pending);
      while (pending.length > 0) this.flipIfBetter(pending.pop() as number, pending);
    }
  }

  /** Cutting off an ear flips a spoke, so the node must not lie inside the ear. The last triangle then holds it. */
  private findEars(node: number): boolean {
    const { xy, ring, following, ears, count } = this;
    for (let k = 0; k < count; k++) following[k] = (k + 1) % count;
    for (let left = count, p = 0, tries = 0; left > 2; ) {
      const q = following[p];
      const r = following[q];
      if (
        nodeOrientation(xy, ring[p], ring[q], ring[r]) > 0 &&
        (left === 3 || nodeOrientation(xy, node, ring[p], ring[r]) >= 0)
      ) {
        const at = 3 * (count - left--);
        ears[at] = p;
        ears[at + 1] = q;
        ears[at + 2] = r;
        following[p] = r;
        p = r;
        tries = 0;
      } else if (++tries > left) return false;
      else p = q;
    }
    return true;
  }

  private flipIfBetter(edge: number, pending: number[]): void {
    const { xy, corners, twins } = this;
    const other = twins[edge];
    if (other < 0) return;
    const ca = previousEdge(edge);
    const db = previousEdge(other);
    const a = corners[edge];
    const b = corners[other];
    const c = corners[ca];
    const d = corners[db];
    if (!inCircle(xy, a, b, c, xy[2 * d], xy[2 * d + 1])) return;
    this.setEdge(edge, d, twins[db]);
    this.setEdge(other, c, twins[ca]);
    twins[ca] = db;
    twins[db] = ca;
    pending.push(edge, nextEdge(edge), other, nextEdge(other));
  }

  private setEdge(edge: number, from: number, twin: number): void {
    this.corners[edge] = from;
    this.edgeFrom[from] = edge;
    this.twins[edge] = twin;
    if (twin >= 0) this.twins[twin] = edge;
  }
}
