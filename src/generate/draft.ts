import { describePoint } from '../errors.js';
import { midpoint, nodeDistance, type Point } from '../geometry/predicates.js';
import { boundariesOf } from '../geometry/section.js';
import type { Segment } from '../geometry/segment-tree.js';
import { type Mesh, makeElements } from '../mesh/mesh.js';
import { Shape } from '../mesh/shapes.js';
import type { BoundaryLoop } from './boundary.js';
import type { Root } from './columns.js';
import { refuseGeometry } from './domain.js';
import { withRoom } from './room.js';
import { FIRST_NODE, Triangulation, triangleOf } from './triangulation.js';

/** A mesh in the making. It starts with the boundary's nodes, loop by loop. */
export class Draft {
  readonly xy: number[] = [];
  /** The nodes of each boundary loop. */
  readonly loops: number[][];
  private readonly boundary: BoundaryLoop[];
  private shapes = new Uint8Array(0);
  private corners = new Int32Array(0);
  private cellCount = 0;
  private cornerCount = 0;

  constructor(boundary: BoundaryLoop[]) {
    this.boundary = boundary;
    this.loops = boundary.map(({ edges }) => edges.map((edge) => this.addNode(edge.point)));
  }

  addNode([x, y]: Point): number {
    return this.xy.push(x, y) / 2 - 1;
  }

  point(node: number): Point {
    return [this.xy[2 * node], this.xy[2 * node + 1]];
  }

  /** Adds a triangle or a quadrilateral, given anticlockwise. */
  addCell(corners: number[]): void {
    this.reserve(1, corners.length);
    this.shapes[this.cellCount++] = corners.length === 3 ? Shape.triangle : Shape.quadrilateral;
    for (const node of corners) this.corners[this.cornerCount++] = node;
  }

  /** The loops that are walls, which come first, as the roots of layers. */
  wallRoots(first: number): Root[][] {
    return this.loops
      .filter((_, k) => this.boundary[k].border.wall)
      .map((loop) => loop.map((node) => ({ point: this.point(node), node, first })));
  }

  /** The edges of closed loops of nodes, each with its length as its value. */
  edgeSizes(loops: number[][]): Segment[] {
    return loops.flatMap((loop) =>
      loop.map((node, i) => {
        const next = loop[(i + 1) % loop.length];
        return { from: this.point(node), to: this.point(next), value: nodeDistance(this.xy, node, next) };
      }),
    );
  }

  /**
   * Triangulates the region on the left of closed loops of nodes, lets `fill` add nodes to it, and adds the result.
   * `fill` is told the triangulation's number for each node of the loops, and may add cells of its own in place of
   * triangles that it has marked as outside.
   */
  fillLoops(
    loops: number[][],
    fill: (mesh: Triangulation, numbers: number[][], addCell: (corners: number[]) => void) => void,
  ): void {
    const nodes = loops.flat();
    const [low, high] = [Math.min, Math.max].map((pick) =>
      nodes.reduce(
        ([x, y], node): Point => [pick(x, this.xy[2 * node]), pick(y, this.xy[2 * node + 1])],
        this.point(nodes[0]),
      ),
    );
    const mesh = new Triangulation(...midpoint(low, high), Math.max(high[0] - low[0], high[1] - low[1]));
    const refuse = (node: number): never =>
      refuseGeometry(
        `the boundary at ${describePoint(this.point(node))} has detail too fine for the precision of its coordinates`,
        'Widen the gap there, or move the geometry nearer the origin',
      );
    const draftNode = new Array<number>(FIRST_NODE).fill(-1);
    const numbers = loops.map((loop) => {
      // Coarse to fine: taken in order, each point of a smooth curve would replace most of the triangles so far.
      const inserted = new Array<number>(loop.length).fill(-1);
      for (let stride = 2 ** Math.ceil(Math.log2(loop.length)); stride >= 1; stride /= 2) {
        for (let i = 0; i < loop.length; i += stride) {
          if (inserted[i] >= 0) continue;
          inserted[i] = mesh.insert(...this.point(loop[i]), i > 0 ? inserted[i - stride] : 0);
          if (inserted[i] < 0) refuse(loop[i]);
          draftNode.push(loop[i]);
        }
      }
      return inserted;
    });
    const sides = numbers.flatMap((loop) => loop.map((node, i) => [node, loop[(i + 1) % loop.length]]));
    for (const [a, b] of sides) if (!mesh.constrain(a, b)) refuse(draftNode[a]);
    for (const [a, b] of sides) mesh.flood(triangleOf(mesh.findEdge(a, b)));

    const cells: number[][] = [];
    fill(mesh, numbers, (corners) => cells.push(corners));
    for (let node = draftNode.length; node < mesh.nodes; node++) {
      draftNode.push(this.addNode([mesh.xy[2 * node], mesh.xy[2 * node + 1]]));
    }
    for (const cell of cells) this.addCell(cell.map((node) => draftNode[node]));
    const { origin, inside } = mesh;
    this.reserve(mesh.triangles, 3 * mesh.triangles);
    for (let t = 0; t < mesh.triangles; t++) {
      if (!inside[t]) continue;
      this.shapes[this.cellCount++] = Shape.triangle;
      for (let edge = 3 * t; edge < 3 * t + 3; edge++) this.corners[this.cornerCount++] = draftNode[origin[edge]];
    }
  }

  private reserve(cells: number, corners: number): void {
    this.shapes = withRoom(this.shapes, this.cellCount + cells);
    this.corners = withRoom(this.corners, this.cornerCount + corners);
  }

  toMesh(): Mesh {
    const { boundary, loops } = this;
    const edges = boundary.flatMap((loop) => loop.edges);
    const curves = boundary.flatMap(({ border }) => border.section.curves);
    const { names: boundaryNames, byCurve } = boundariesOf(boundary.map(({ border }) => border.section));
    return {
      dimension: 2,
      coordinates: Float64Array.from(this.xy),
      cells: makeElements(this.shapes.subarray(0, this.cellCount), this.corners.subarray(0, this.cornerCount)),
      faces: makeElements(
        edges.map(() => Shape.line),
        loops.flatMap((loop) => loop.flatMap((node, i) => [node, loop[(i + 1) % loop.length]])),
      ),
      faceBoundary: Int32Array.from(edges, (edge) => byCurve.get(edge.curve) as number),
      boundaryNames,
      geometry: {
        curves,
        faceCurve: Int32Array.from(edges, (edge) => curves.indexOf(edge.curve)),
        parameters: Float64Array.from(edges.flatMap((edge) => [edge.from, edge.to])),
      },
    };
  }
}
