import { inCircle, nodeOrientation, orientation } from '../geometry/predicates.js';
import { withRoom } from './room.js';

/** Edges `3t`, `3t + 1` and `3t + 2` run anticlockwise round triangle `t`. */
export const nextEdge = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
export const previousEdge = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);
export const triangleOf = (edge: number): number => (edge / 3) | 0;

/** Nodes below this number are the corners of a triangle that encloses all the others. */
export const FIRST_NODE = 3;

const doubled = <T extends Float64Array | Int32Array | Uint8Array>(array: T): T => withRoom(array, 2 * array.length);

/**
 * A constrained Delaunay triangulation on exact predicates. Triangles outside the domain are kept but not `inside`,
 * so every edge that matters has a twin. The arrays are replaced as they grow: do not hold one across an insertion.
 */
export class Triangulation {
  nodes = FIRST_NODE;
  triangles = 1;
  xy = new Float64Array(2 * 1024);
  /** An edge that leaves each node. */
  edgeFrom = new Int32Array(1024);
  /** The node that each edge leaves. */
  origin = new Int32Array(6 * 1024);
  /** The same edge in the neighbouring triangle, or -1. */
  twin = new Int32Array(6 * 1024);
  /** Edges that no insertion or swap may remove. */
  fixed = new Uint8Array(6 * 1024);
  inside = new Uint8Array(2 * 1024);
  /** The edges round the cavity last opened, anticlockwise, are the first `rimCount` of these. */
  readonly rimEdges: number[] = [];
  rimCount = 0;
  // These lists are overwritten and never emptied, since emptying an array gives up its memory.
  private readonly cavity: number[] = [];
  private readonly pending: number[] = [];
  private readonly saved: number[] = [];
  private seed = 1;

  /** Ready for points within `radius` of (x, y). */
  constructor(x: number, y: number, radius: number) {
    this.xy.set([x - 8 * radius, y - 4 * radius, x + 8 * radius, y - 4 * radius, x, y + 8 * radius]);
    this.origin.set([0, 1, 2]);
    this.edgeFrom.set([0, 1, 2]);
    this.twin.fill(-1, 0, 3);
  }

  get rim(): number[] {
    return this.rimEdges.slice(0, this.rimCount);
  }

  /** The node that an edge reaches. */
  target(edge: number): number {
    return this.origin[nextEdge(edge)];
  }

  /** The third node of an edge's triangle. */
  apex(edge: number): number {
    return this.origin[previousEdge(edge)];
  }

  /** The next edge anticlockwise that leaves the same node. */
  around(edge: number): number {
    return this.twin[previousEdge(edge)];
  }

  /** Positive if the point is to the left of the edge. */
  side(edge: number, x: number, y: number): number {
    const { xy } = this;
    const a = 2 * this.origin[edge];
    const b = 2 * this.target(edge);
    return orientation(xy[a], xy[a + 1], xy[b], xy[b + 1], x, y);
  }

  /** The edge from one node to another, or -1. */
  findEdge(from: number, to: number): number {
    // No full turn is possible round a corner of the enclosing triangle.
    if (from < FIRST_NODE) return this.twin[this.findEdge(to, from)] ?? -1;
    let edge = this.edgeFrom[from];
    do {
      if (this.target(edge) === to) return edge;
      edge = this.around(edge);
    } while (edge !== this.edgeFrom[from]);
    return -1;
  }

  /** Walks from a triangle to the one that holds a point. Gives -1 if it is `walled` in by fixed edges. */
  locate(x: number, y: number, start: number, walled: boolean): number {
    for (let triangle = start, entry = -1; ; ) {
      // Trying the sides in a varying order keeps the walk from circling where edges are not Delaunay.
      this.seed = (Math.imul(this.seed, 1103515245) + 12345) | 0;
      let exit = -1;
      for (let k = 0; k < 3 && exit < 0; k++) {
        const edge = 3 * triangle + ((k + (this.seed >>> 16)) % 3);
        if (edge === entry || this.side(edge, x, y) >= 0) continue;
        if (this.twin[edge] < 0 || (walled && this.fixed[edge])) return -1;
        exit = edge;
      }
      if (exit < 0) return triangle;
      entry = this.twin[exit];
      triangle = triangleOf(entry);
    }
  }

  /**
   * Finds the triangles that a point in `triangle` would replace: those in sight whose circumcircles hold it
   * (Bowyer 1981). Nothing changes until `fillCavity`. False if the point is on a node or a fixed edge.
   */
  openCavity(x: number, y: number, triangle: number): boolean {
    const { rimEdges, cavity, pending, twin } = this;
    let rimCount = 0;
    let cavityCount = 0;
    let top = 0;
    cavity[cavityCount++] = triangle;
    for (let k = 2; k >= 0; k--) pending[top++] = 3 * triangle + k;
    while (top > 0) {
      const edge = pending[--top];
      const beyond = twin[edge];
      if (beyond >= 0 && !this.fixed[edge] && this.inCircle(beyond, x, y)) {
        cavity[cavityCount++] = triangleOf(beyond);
        pending[top++] = previousEdge(beyond);
        pending[top++] = nextEdge(beyond);
      } else if (this.side(edge, x, y) > 0) rimEdges[rimCount++] = edge;
      else return false;
    }
    this.rimCount = rimCount;
    return true;
  }

  /** Joins the point of the open cavity to its rim, and returns the new node. */
  fillCavity(x: number, y: number): number {
    if (this.nodes === this.edgeFrom.length) this.grow();
    const { rimEdges: rim, rimCount: count, cavity, saved, origin, twin, fixed } = this;
    const node = this.nodes++;
    this.xy[2 * node] = x;
    this.xy[2 * node + 1] = y;
    for (let k = 0; k < count; k++) {
      saved[3 * k] = origin[rim[k]];
      saved[3 * k + 1] = twin[rim[k]];
      saved[3 * k + 2] = fixed[rim[k]];
    }
    cavity[count - 2] = this.triangles++;
    cavity[count - 1] = this.triangles++;
    for (let k = 0; k < count; k++) {
      const following = k + 1 < count ? k + 1 : 0;
      const edge = 3 * cavity[k];
      origin[edge] = saved[3 * k];
      origin[edge + 1] = saved[3 * following];
      origin[edge + 2] = node;
      this.link(edge, saved[3 * k + 1], saved[3 * k + 2]);
      this.link(edge + 1, 3 * cavity[following] + 2, 0);
      this.edgeFrom[origin[edge]] = edge;
      this.inside[cavity[k]] = this.inside[cavity[0]];
    }
    this.edgeFrom[node] = 3 * cavity[0] + 2;
    return node;
  }

  /** Inserts a point, searching from a node near it. Returns the new node, or -1 if the place is taken. */
  insert(x: number, y: number, near: number): number {
    const triangle = this.locate(x, y, triangleOf(this.edgeFrom[near]), false);
    return triangle >= 0 && this.openCavity(x, y, triangle) ? this.fillCavity(x, y) : -1;
  }

  /** Whether an edge is free, and the diagonal of a convex quadrilateral. */
  canSwap(edge: number): boolean {
    if (this.fixed[edge] || this.twin[edge] < 0) return false;
    const c = this.apex(edge);
    const d = this.apex(this.twin[edge]);
    return (
      nodeOrientation(this.xy, c, this.origin[edge], d) > 0 && nodeOrientation(this.xy, d, this.target(edge), c) > 0
    );
  }

  /**
   * Replaces a–b by c–d, which is then `previousEdge(edge)`.
   *
   *       c            c
   *      / \          /|\
   *     a---b   ->   a | b
   *      \ /          \|/
   *       d            d
   */
  swap(edge: number): void {
    const { origin, twin, fixed, edgeFrom } = this;
    const other = twin[edge];
    const ca = previousEdge(edge);
    const db = previousEdge(other);
    origin[edge] = origin[db];
    origin[other] = origin[ca];
    this.link(edge, twin[db], fixed[db]);
    this.link(other, twin[ca], fixed[ca]);
    this.link(ca, db, 0);
    edgeFrom[origin[edge]] = edge;
    edgeFrom[origin[other]] = other;
    edgeFrom[this.target(edge)] = nextEdge(edge);
    edgeFrom[this.target(other)] = nextEdge(other);
  }

  /** Whether an edge is fixed, or needs no swap. */
  isDelaunay(edge: number): boolean {
    const other = this.twin[edge];
    if (other < 0 || this.fixed[edge]) return true;
    const far = 2 * this.apex(other);
    return !this.inCircle(edge, this.xy[far], this.xy[far + 1]);
  }

  /** Swaps the given edges, and those that this disturbs, until all are Delaunay (Lawson 1977). Empties the list. */
  restoreDelaunay(edges: number[]): void {
    while (edges.length > 0) {
      const edge = edges.pop() as number;
      if (this.isDelaunay(edge)) continue;
      const other = this.twin[edge];
      this.swap(edge);
      edges.push(edge, nextEdge(edge), other, nextEdge(other));
    }
  }

  /** Makes a–b a fixed edge, by swapping away those that cross it (Sloan 1993). False if a node or fixed edge is on it. */
  constrain(a: number, b: number): boolean {
    const crossed = this.findEdge(a, b) >= 0 ? [] : this.edgesAcross(a, b);
    if (!crossed) return false;
    const side = (node: number): number => Math.sign(nodeOrientation(this.xy, a, b, node));
    const made: [number, number][] = [];
    for (const ends of crossed) {
      const edge = this.findEdge(...ends);
      if (this.canSwap(edge)) {
        const diagonal: [number, number] = [this.apex(edge), this.apex(this.twin[edge])];
        this.swap(edge);
        (side(diagonal[0]) * side(diagonal[1]) < 0 ? crossed : made).push(diagonal);
      } else crossed.push(ends);
    }
    const edge = this.findEdge(a, b);
    this.link(edge, this.twin[edge], 1);
    const disturbed = made.map((ends) => this.findEdge(...ends)).flatMap((e) => [e, this.twin[e]]);
    this.restoreDelaunay(disturbed.flatMap((e) => [e, nextEdge(e), previousEdge(e)]));
    return true;
  }

  /** Marks as inside all that can be reached from a triangle without crossing a fixed edge. */
  flood(start: number): void {
    const pending = [start];
    for (let triangle = pending.pop(); triangle !== undefined; triangle = pending.pop()) {
      if (this.inside[triangle]) continue;
      this.inside[triangle] = 1;
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        if (!this.fixed[edge]) pending.push(triangleOf(this.twin[edge]));
      }
    }
  }

  private edgesAcross(a: number, b: number): [number, number][] | undefined {
    const side = (node: number): number => nodeOrientation(this.xy, a, b, node);
    let spoke = this.edgeFrom[a];
    while (!(side(this.target(spoke)) < 0 && side(this.apex(spoke)) > 0)) {
      spoke = this.around(spoke);
      if (spoke === this.edgeFrom[a]) return undefined;
    }
    const crossed: [number, number][] = [];
    for (let edge = nextEdge(spoke); !this.fixed[edge]; ) {
      crossed.push([this.origin[edge], this.target(edge)]);
      const beyond = this.twin[edge];
      if (this.apex(beyond) === b) return crossed;
      const turn = side(this.apex(beyond));
      if (turn === 0) break;
      edge = turn > 0 ? nextEdge(beyond) : previousEdge(beyond);
    }
    return undefined;
  }

  private inCircle(edge: number, x: number, y: number): boolean {
    return inCircle(this.xy, this.origin[edge], this.target(edge), this.apex(edge), x, y);
  }

  private link(edge: number, other: number, fixed: number): void {
    this.twin[edge] = other;
    this.fixed[edge] = fixed;
    if (other < 0) return;
    this.twin[other] = edge;
    this.fixed[other] = fixed;
  }

  private grow(): void {
    this.xy = doubled(this.xy);
    this.edgeFrom = doubled(this.edgeFrom);
    this.origin = doubled(this.origin);
    this.twin = doubled(this.twin);
    this.fixed = doubled(this.fixed);
    this.inside = doubled(this.inside);
  }
}
