/** Splits a polyhedron by a plane through its centroid (Wright and Turnock 1999, algorithm 2). */
import type { Point3 } from '../../geometry/patch.js';
import { between3, dot3, minus3 } from '../../geometry/space.js';
import { edgeKey, type Step, spanningFace, stepsOf } from '../../mesh/polyhedra/faces.js';
import type { Face, Honeycomb } from '../../mesh/polyhedra/honeycomb.js';
import { editSoundly } from '../../mesh/polyhedra/soundness.js';
import { isLocked, settleNodes } from '../../mesh/polyhedra/true-shape.js';

/** A cut this near an edge's end, as a share of the edge, goes through the end. The first is the paper's. */
const SNAPS = [0.25, 0.1, 0.01];
/** The least share of a cell that a child has, and of a face. */
const LEAST_CHILD = 0.2;
const LEAST_PIECE = 1e-3;
/** A face with less warp than this is flat but for rounding. */
const FLAT = 1e-11;

function replaceFace(honeycomb: Honeycomb, id: number, pieces: readonly Partial<Face>[]): number[] {
  const face = honeycomb.face(id);
  honeycomb.setFace(id, undefined);
  return pieces.map((piece) => honeycomb.addFace({ ...face, ...piece }, id));
}

/** Without a true shape, a warped boundary face is the shape. It becomes its flat triangles, so that cuts keep it. */
function fanWarpedBoundary(honeycomb: Honeycomb, faces: readonly number[]): void {
  for (const id of faces) {
    const { right, shape, nodes } = honeycomb.face(id);
    const { warp, hub } = honeycomb.faceGeometry(id);
    if (
      right >= 0 ||
      shape !== undefined ||
      warp < FLAT ||
      honeycomb.faceTree.parents[id] >= 0 ||
      isLocked(honeycomb, id)
    )
      continue;
    const centre = honeycomb.addNode(hub);
    replaceFace(
      honeycomb,
      id,
      stepsOf(nodes).map((step) => ({ nodes: [...step, centre] })),
    );
  }
}

/** Adds a node to an edge, in every face that has the edge. In 2D the edge is a face, and is split. */
function splitEdge(honeycomb: Honeycomb, [a, b]: Step, share: number): number | undefined {
  if (honeycomb.facesAlong(a, b).some((id) => isLocked(honeycomb, id))) return undefined;
  fanWarpedBoundary(honeycomb, honeycomb.facesAlong(a, b));
  const node = honeycomb.addNode(between3(honeycomb.point(a), honeycomb.point(b), share));
  for (const id of honeycomb.facesAlong(a, b)) {
    const face = honeycomb.face(id);
    const { nodes, span } = face;
    const k = nodes.indexOf(a);
    if (nodes.length > 2) {
      honeycomb.setFace(id, {
        ...face,
        nodes: nodes.toSpliced(nodes[(k + 1) % nodes.length] === b ? k + 1 : k, 0, node),
      });
      continue;
    }
    const t = span ? span[k] + share * (span[1 - k] - span[k]) : 0;
    replaceFace(
      honeycomb,
      id,
      [1, 0].map((end) => ({ nodes: nodes.with(end, node), span: span?.with(end, t) })),
    );
  }
  const ridge = honeycomb.ridgeOf.get(edgeKey(a, b));
  if (ridge !== undefined) for (const end of [a, b]) honeycomb.ridgeOf.set(edgeKey(end, node), ridge);
  return node;
}

/** One cut of one cell. Its steps tell whether they could be done. */
class Cut {
  readonly added: number[] = [];
  private readonly centroid: Point3;
  private readonly volume: number;
  /** The nodes that count as on the plane. */
  private readonly onPlane = new Set<number>();

  constructor(
    private readonly honeycomb: Honeycomb,
    private readonly cell: number,
    private readonly normal: Readonly<Point3>,
  ) {
    ({ centroid: this.centroid, volume: this.volume } = honeycomb.cellGeometry(cell));
  }

  make(snap: number): boolean {
    const { honeycomb, cell } = this;
    fanWarpedBoundary(honeycomb, [...honeycomb.facesOf(cell)]);
    return this.cutEdges(snap) && [...honeycomb.facesOf(cell)].every((id) => this.cutFace(id)) && this.part();
  }

  private heightOf(point: Point3): number {
    return dot3(minus3(point, this.centroid), this.normal);
  }

  private height(node: number): number {
    return this.heightOf(this.honeycomb.point(node));
  }

  private side(node: number): number {
    return this.onPlane.has(node) ? 0 : Math.sign(this.height(node));
  }

  private cutEdges(snap: number): boolean {
    const { honeycomb, cell, onPlane } = this;
    const edges = honeycomb.facesOf(cell).flatMap((id) => stepsOf(honeycomb.face(id).nodes));
    const crosses = ([a, b]: Step): boolean => this.side(a) > 0 && this.side(b) < 0;
    const shareOf = ([a, b]: Step): number => this.height(a) / (this.height(a) - this.height(b));
    const downward = edges.map(([a, b]): Step => (this.height(a) > this.height(b) ? [a, b] : [b, a]));
    const crossing = [...new Map(downward.filter(crosses).map((edge) => [edgeKey(...edge), edge])).values()];
    for (const edge of crossing) {
      const share = shareOf(edge);
      if (Math.min(share, 1 - share) < snap) onPlane.add(edge[Math.round(share)]);
    }
    return crossing.filter(crosses).every((edge) => {
      const node = splitEdge(honeycomb, edge, shareOf(edge));
      if (node === undefined) return false;
      onPlane.add(node);
      return this.added.push(node);
    });
  }

  /** Follows the face's rim, and needs no sorting by angle. A face that the plane crosses twice is not cut. */
  private cutFace(id: number): boolean {
    const { honeycomb } = this;
    const { nodes } = honeycomb.face(id);
    const off = [...nodes.keys()].filter((k) => this.side(nodes[k]) !== 0);
    const turns = stepsOf(off).filter(([from, to]) => this.side(nodes[from]) !== this.side(nodes[to]));
    if (turns.length === 0) return true;
    if (turns.length > 2 || isLocked(honeycomb, id)) return false;
    const arc = (from: number, to: number): number[] =>
      [...nodes, ...nodes].slice(from, (to < from ? to + nodes.length : to) + 1);
    const nearest = (a: number, b: number): number => (Math.abs(this.height(a)) <= Math.abs(this.height(b)) ? a : b);
    const [start, end] = turns.map((turn) =>
      arc(...turn)
        .slice(1, -1)
        .reduce(nearest),
    );
    if (honeycomb.facesAlong(start, end).length > 0) return false;
    const { area, size } = honeycomb.faceGeometry(id);
    const [from, to] = [start, end].map((node) => nodes.indexOf(node));
    const pieces = replaceFace(honeycomb, id, [{ nodes: arc(from, to) }, { nodes: arc(to, from) }]);
    return pieces.every((piece) => dot3(honeycomb.faceGeometry(piece).area, area) > LEAST_PIECE * size ** 2);
  }

  /** Deals the faces to two children, and closes both with the face that spans the rim between them. */
  private part(): boolean {
    const { honeycomb, cell } = this;
    const faces = [...honeycomb.facesOf(cell)];
    const isAbove = faces.map((id) => {
      const sides = honeycomb.face(id).nodes.reduce((sum, node) => sum + this.side(node), 0);
      return (sides || this.heightOf(honeycomb.faceGeometry(id).centre)) > 0;
    });
    const nodes = spanningFace(faces.filter((_, k) => isAbove[k]).map((id) => honeycomb.outward(id, cell)));
    if (!nodes) return false;
    const children = [honeycomb.cellTree.add(), honeycomb.cellTree.add()];
    for (const child of children) honeycomb.setParent(honeycomb.cellTree, child, cell);
    faces.forEach((id, k) => {
      const face = honeycomb.face(id);
      honeycomb.setFace(id, { ...face, [face.left === cell ? 'left' : 'right']: children[Number(isAbove[k])] });
    });
    honeycomb.addFace({ nodes, left: children[0], right: children[1] });
    return children.every((child) => honeycomb.cellGeometry(child).volume > LEAST_CHILD * this.volume);
  }
}

/** Splits a cell by the first of the planes that leaves sound cells. Gives the two children, or none. */
export function splitCell(honeycomb: Honeycomb, cell: number, normals: Iterable<Readonly<Point3>>): number[] {
  const corners = honeycomb.nodesOf(cell);
  for (const normal of normals) {
    for (const snap of SNAPS) {
      let added: number[] = [];
      const isDone = editSoundly(honeycomb, corners, () => {
        const cut = new Cut(honeycomb, cell, normal);
        added = cut.added;
        return cut.make(snap);
      });
      if (!isDone) continue;
      settleNodes(honeycomb, added);
      return honeycomb.cellTree.siblings(honeycomb.cellTree.parents.length - 1);
    }
  }
  return [];
}
