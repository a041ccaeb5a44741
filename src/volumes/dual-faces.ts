/** The faces of a mesh's median dual: one across each edge. */
import { keysOf, type Lists } from '../linear/lists.js';
import { type Elements, type Mesh, nodeCount } from '../mesh/mesh.js';
import { Shape, type ShapeInfo, shapes } from '../mesh/shapes.js';
import { countSides } from '../mesh/topology.js';
import type { InteriorFaces } from './graph.js';

/** A triangle's shortest side over its longest, at which it starts to count as a needle, and at which it wholly does. */
const NEEDLE_START = 0.3;
const NEEDLE_WHOLE = 0.15;

/**
 * Moves a needle-like triangle's centre to the middle of its longest side, and gives the share of the way that it went
 * (after Barth's containment dual, 1994). Two such triangles then act as the quadrilateral that they make up. With the
 * centroid, nodes far apart along a layer would share large faces that lie across it.
 */
export function moveNeedleCentre(x: Float64Array, nodes: Int32Array, first: number, centre: Float64Array): number {
  let shortest = Number.POSITIVE_INFINITY;
  let longest = 0;
  let a = 0;
  let b = 0;
  for (let k = 0; k < 3; k++) {
    const from = 2 * nodes[first + k];
    const to = 2 * nodes[first + (k === 2 ? 0 : k + 1)];
    const dx = x[to] - x[from];
    const dy = x[to + 1] - x[from + 1];
    const square = dx * dx + dy * dy;
    if (square < shortest) shortest = square;
    if (square > longest) {
      longest = square;
      a = from;
      b = to;
    }
  }
  const share = Math.max(
    0,
    Math.min(1, (NEEDLE_START - Math.sqrt(shortest / longest)) / (NEEDLE_START - NEEDLE_WHOLE)),
  );
  centre[0] += share * ((x[a] + x[b]) / 2 - centre[0]);
  centre[1] += share * ((x[a + 1] + x[b + 1]) / 2 - centre[1]);
  return share;
}

/**
 * A solid cell's piece of the dual face across an edge is the quadrilateral of the edge's midpoint, one side's centre,
 * the cell's, and the other side's. Its area vector is the cross product of one diagonal with half of the other.
 */
interface Piece {
  /** The corner at the edge's other end. */
  readonly to: number;
  /** For each corner, its weight in those two vectors. */
  readonly weights: Float64Array;
}

/** The pieces at each corner of a shape. */
function piecesOf({ corners, sides }: ShapeInfo): Piece[][] {
  const all = Array.from({ length: corners }, (_, corner) => corner);
  const after = (side: readonly number[], corner: number): number => side[(side.indexOf(corner) + 1) % side.length];
  const share = (side: readonly number[], corner: number): number => (side.includes(corner) ? 1 / side.length : 0);
  return all.map((from) =>
    sides
      .filter((side) => side.includes(from))
      .map((along) => {
        const to = after(along, from);
        const against = sides.find((side) => side.includes(to) && after(side, to) === from) ?? [];
        const weights = all.flatMap((k) => [
          1 / corners - share([from, to], k),
          (share(along, k) - share(against, k)) / 2,
        ]);
        return { to, weights: new Float64Array(weights) };
      }),
  );
}

const MOST_CORNERS = 8;

/** Finds each node's faces to higher nodes from the cells around it, so that they are written in order. */
class FaceBuilder {
  right: Int32Array;
  areas: Float64Array;
  /** The start of each node's faces. */
  readonly offsets: Int32Array;
  private count = 0;
  /** For each node, the latest face that ends at it. */
  private readonly faceTo: Int32Array;
  private readonly pieces: readonly (readonly (readonly Piece[])[])[];
  /** The corners of each cell around the node in hand. */
  private corners = new Int32Array(64 * MOST_CORNERS);
  /** A plane cell's centre, or a solid cell's corners as seen from the node in hand. */
  private readonly points = new Float64Array(3 * MOST_CORNERS);

  constructor(
    private readonly mesh: Mesh,
    private readonly around: Lists,
    private readonly revolved: boolean,
  ) {
    const { dimension, cells, faces } = mesh;
    const nodes = nodeCount(mesh);
    const sides = (countSides(cells.shapes) + faces.shapes.length) / 2;
    // By Euler's formula, but for the domain's holes, and for the cuts round a rank's part.
    const edges = dimension === 2 ? sides : nodes + sides - cells.shapes.length;
    this.right = new Int32Array(Math.ceil(1.02 * Math.max(edges, 0)) + 1024);
    this.areas = new Float64Array(dimension * this.right.length);
    this.offsets = new Int32Array(nodes + 1);
    this.faceTo = new Int32Array(nodes).fill(-1);
    this.pieces = dimension === 3 ? shapes.map(piecesOf) : [];
  }

  addNode(node: number): void {
    const { dimension, cells } = this.mesh;
    const { offsets, items } = this.around;
    const first = offsets[node];
    const end = offsets[node + 1];
    this.makeRoom(end - first);
    if (dimension === 2) for (let k = first; k < end; k++) this.addPlaneCell(node, items[k]);
    else {
      gatherCorners(cells, items, first, end, this.corners);
      for (let k = first, at = 0; k < end; k++, at += MOST_CORNERS) {
        const shape = cells.shapes[items[k]];
        if (shape === Shape.tetrahedron) this.addTetrahedron(node, at);
        else this.addSolidCell(node, shape, at);
      }
    }
    this.offsets[node + 1] = this.count;
  }

  private makeRoom(cells: number): void {
    if (cells * MOST_CORNERS > this.corners.length) this.corners = new Int32Array(2 * cells * MOST_CORNERS);
    // At most four edges of a cell meet at a corner.
    if (this.count + 4 * cells <= this.right.length) return;
    const { right, areas } = this;
    this.right = new Int32Array(2 * right.length + 4 * cells);
    this.right.set(right);
    this.areas = new Float64Array(this.mesh.dimension * this.right.length);
    this.areas.set(areas);
  }

  private faceBetween(node: number, other: number): number {
    if (this.faceTo[other] < this.offsets[node]) {
      this.faceTo[other] = this.count;
      this.right[this.count++] = other;
    }
    return this.faceTo[other];
  }

  /** A plane cell's piece of a dual face is the line from the edge's midpoint to the cell's centre. */
  private addPlaneCell(node: number, cell: number): void {
    const { areas, points: centre } = this;
    const { coordinates: x, cells } = this.mesh;
    const { nodes } = cells;
    const first = cells.offsets[cell];
    const end = cells.offsets[cell + 1];
    let own = first;
    while (nodes[own] !== node) own++;
    const next = nodes[own + 1 < end ? own + 1 : first];
    const previous = nodes[(own > first ? own : end) - 1];
    if (next < node && previous < node) return;
    writeCentre(x, nodes, first, end, centre);
    for (let sign = -1; sign <= 1; sign += 2) {
      const other = sign > 0 ? next : previous;
      if (other < node) continue;
      const at = 2 * this.faceBetween(node, other);
      const height = (x[2 * node + 1] + x[2 * other + 1]) / 2;
      const scale = this.revolved ? (sign * (centre[1] + height)) / 2 : sign;
      areas[at] += scale * (centre[1] - height);
      areas[at + 1] -= scale * (centre[0] - (x[2 * node] + x[2 * other]) / 2);
    }
  }

  /** As `addSolidCell`, but in closed form: from a corner at 0, the piece towards b is (c + d - b) x (d - c) / 24. */
  private addTetrahedron(node: number, first: number): void {
    const { areas, corners } = this;
    const x = this.mesh.coordinates;
    const own =
      Number(corners[first + 1] === node) +
      2 * Number(corners[first + 2] === node) +
      3 * Number(corners[first + 3] === node);
    // Each of these exchanges of two pairs of corners keeps the tetrahedron the right way out.
    let b = 3 * corners[first + (own ^ 1)];
    let c = 3 * corners[first + (own ^ 2)];
    let d = 3 * corners[first + (own ^ 3)];
    const a = 3 * node;
    for (let turn = 0; turn < 3; turn++) {
      if (b > a) {
        const ux = x[c] - x[a] + (x[d] - x[b]);
        const uy = x[c + 1] - x[a + 1] + (x[d + 1] - x[b + 1]);
        const uz = x[c + 2] - x[a + 2] + (x[d + 2] - x[b + 2]);
        const vx = (x[d] - x[c]) / 24;
        const vy = (x[d + 1] - x[c + 1]) / 24;
        const vz = (x[d + 2] - x[c + 2]) / 24;
        const at = 3 * this.faceBetween(node, (b / 3) | 0);
        areas[at] += uy * vz - uz * vy;
        areas[at + 1] += uz * vx - ux * vz;
        areas[at + 2] += ux * vy - uy * vx;
      }
      const was = b;
      b = c;
      c = d;
      d = was;
    }
  }

  private addSolidCell(node: number, shape: number, first: number): void {
    const { areas, corners, points } = this;
    const x = this.mesh.coordinates;
    const count = this.pieces[shape].length;
    let own = 0;
    for (let k = 0; k < count; k++) {
      const corner = corners[first + k];
      own |= k * Number(corner === node);
      points[3 * k] = x[3 * corner] - x[3 * node];
      points[3 * k + 1] = x[3 * corner + 1] - x[3 * node + 1];
      points[3 * k + 2] = x[3 * corner + 2] - x[3 * node + 2];
    }
    const pieces = this.pieces[shape][own];
    for (let piece = 0; piece < pieces.length; piece++) {
      const other = corners[first + pieces[piece].to];
      if (other > node) addPiece(points, pieces[piece].weights, areas, 3 * this.faceBetween(node, other));
    }
  }
}

/** Done apart from the sums, so that the processor fetches many cells at once. */
function gatherCorners(
  { offsets, nodes }: Elements,
  cells: Int32Array,
  first: number,
  end: number,
  corners: Int32Array,
): void {
  for (let k = first; k < end; k++) {
    for (let from = offsets[cells[k]], last = offsets[cells[k] + 1], to = MOST_CORNERS * (k - first); from < last; )
      corners[to++] = nodes[from++];
  }
}

function writeCentre(x: Float64Array, nodes: Int32Array, first: number, end: number, centre: Float64Array): void {
  centre[0] = centre[1] = 0;
  for (let k = first; k < end; k++) {
    centre[0] += x[2 * nodes[k]] / (end - first);
    centre[1] += x[2 * nodes[k] + 1] / (end - first);
  }
  if (end - first === 3) moveNeedleCentre(x, nodes, first, centre);
}

function addPiece(points: Float64Array, weights: Float64Array, areas: Float64Array, at: number): void {
  let ux = 0;
  let uy = 0;
  let uz = 0;
  let vx = 0;
  let vy = 0;
  let vz = 0;
  for (let k = 0, from = 0; k < weights.length; k += 2, from += 3) {
    ux += weights[k] * points[from];
    uy += weights[k] * points[from + 1];
    uz += weights[k] * points[from + 2];
    vx += weights[k + 1] * points[from];
    vy += weights[k + 1] * points[from + 1];
    vz += weights[k + 1] * points[from + 2];
  }
  areas[at] += uy * vz - uz * vy;
  areas[at + 1] += uz * vx - ux * vz;
  areas[at + 2] += ux * vy - uy * vx;
}

/** Each face runs from its edge's lower node to its higher, and they are listed by the lower. `around` has each node's cells. */
export function dualFaces(mesh: Mesh, around: Lists, revolved: boolean): InteriorFaces {
  const builder = new FaceBuilder(mesh, around, revolved);
  const nodes = nodeCount(mesh);
  for (let node = 0; node < nodes; node++) builder.addNode(node);
  const { offsets } = builder;
  const right = builder.right.subarray(0, offsets[nodes]);
  return {
    left: keysOf({ offsets, items: right }),
    right,
    areas: builder.areas.subarray(0, mesh.dimension * right.length),
  };
}
