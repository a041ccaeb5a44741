/** The dual of a honeycomb: a cell for each of its nodes. */
import { describePoint, inputError } from '../../errors.js';
import type { Point3 } from '../../geometry/patch.js';
import { between3, dot3, minus3 } from '../../geometry/space.js';
import { edgeKey, loopThrough, stepsOf } from './faces.js';
import { type Face, Honeycomb, Lineage } from './honeycomb.js';
import { piecesOf } from './soundness.js';
import { settleNodes } from './true-shape.js';

/** The way round an edge from node `left` to node `right`, through the centres of cells and faces by turns. */
interface Ring extends Face {
  readonly middle: number;
}

/** The dual's nodes are the centres of the cells, faces and edges, and on the boundary the nodes themselves. */
class DualBuilder {
  readonly dual: Honeycomb;
  private readonly rings: Ring[] = [];
  private readonly cellNodes = new Map<number, number>();
  private readonly middles = new Map<number, number>();
  /** For each node that is the centre of an inner face, that face's corners. */
  private readonly innerFaces = new Map<number, readonly number[]>();
  /** The nodes whose cells are the median dual's own, with every fold. */
  private readonly exact = new Set<number>();

  constructor(private readonly primal: Honeycomb) {
    const { setting, coordinates, dimension } = primal;
    this.dual = new Honeycomb(
      setting,
      [...coordinates],
      new Lineage(new Array(coordinates.length / dimension).fill(-1)),
    );
    for (const cell of primal.cells) this.cellNodes.set(cell, this.dual.addNode(primal.cellGeometry(cell).centroid));
    const ids = [...primal.faces.keys()].filter((id) => primal.faces[id]);
    if (dimension === 2) for (const id of ids) this.crossEdge(id);
    else this.circleEdges(ids);
  }

  /** Joins centres directly wherever each node then sees all of its own cell. */
  addInnerFaces(): void {
    const { primal, dual, exact } = this;
    const made = this.rings.map((): number[] => []);
    for (let round = 0, known = 0; round === 0 || known < exact.size; round++) {
      // After the first round, only the edges of the faces at newly exact nodes can change.
      const near = new Set(
        [...exact].slice(known).flatMap((node) => primal.facesAt(node).flatMap((id) => primal.face(id).nodes)),
      );
      known = exact.size;
      this.rings.forEach((ring, k) => {
        if (round > 0 && !(near.has(ring.left) && near.has(ring.right))) return;
        const loops = this.loopsOf(ring);
        const isSame = loops.length === made[k].length && loops[0].length === dual.face(made[k][0]).nodes.length;
        if (isSame) return;
        for (const id of made[k]) dual.setFace(id, undefined);
        made[k] = loops.map((nodes) => dual.addFace({ nodes, left: ring.left, right: ring.right }));
        for (const id of made[k]) {
          if (!this.isSeenFrom(id, ring.left, 1)) exact.add(ring.left);
          if (!this.isSeenFrom(id, ring.right, -1)) exact.add(ring.right);
        }
      });
    }
  }

  private isSeenFrom(id: number, node: number, sign: number): boolean {
    const arm = minus3(this.dual.faceGeometry(id).hub, this.dual.point(node));
    return piecesOf(this.dual, id).every((piece) => sign * dot3(piece, arm) > 0);
  }

  private loopsOf({ nodes, left, right, middle }: Ring): number[][] {
    const { exact, innerFaces } = this;
    const kept = nodes.filter((node) => innerFaces.get(node)?.some((corner) => exact.has(corner)) ?? true);
    if (this.primal.dimension === 2)
      return stepsOf(kept)
        .slice(0, -1)
        .map((step) => [...step]);
    if (!exact.has(left) && !exact.has(right)) return [kept.length < 3 ? [...nodes] : kept];
    const open = nodes.filter((node) => node !== middle);
    const isCell = (k: number): boolean => open[k] < this.primal.coordinates.length / 3 + this.cellNodes.size;
    return open.flatMap((node, k) =>
      isCell(k) ? [[middle, open.at(k - 1) as number, node, open[(k + 1) % open.length]]] : [],
    );
  }

  private middleOf(a: number, b: number): number {
    const middle =
      this.middles.get(edgeKey(a, b)) ?? this.dual.addNode(between3(this.primal.point(a), this.primal.point(b), 0.5));
    this.middles.set(edgeKey(a, b), middle);
    return middle;
  }

  private crossEdge(id: number): void {
    const face = this.primal.face(id);
    const [a, b] = face.nodes;
    const middle = this.middleOf(a, b);
    const nodes = [this.cellNodes.get(face.right) ?? [], middle, this.cellNodes.get(face.left) ?? []].flat();
    this.rings.push({ nodes, left: a, right: b, middle });
    if (face.right >= 0) {
      this.innerFaces.set(middle, face.nodes);
      return;
    }
    const half = face.span && (face.span[0] + face.span[1]) / 2;
    this.dual.addFace({ ...face, nodes: [a, middle], left: a, span: face.span?.with(1, half as number) });
    this.dual.addFace({ ...face, nodes: [middle, b], left: b, span: face.span?.with(0, half as number) });
  }

  private circleEdges(ids: readonly number[]): void {
    const { primal, dual } = this;
    const edges = new Map<number, { left: number; right: number; ends: number[] }>();
    for (const id of ids) {
      const face = primal.face(id);
      const centre = dual.addNode(primal.faceGeometry(id).hub);
      if (face.right >= 0) this.innerFaces.set(centre, face.nodes);
      stepsOf(face.nodes).forEach(([a, b], k) => {
        const edge = edges.get(edgeKey(a, b)) ?? { left: Math.min(a, b), right: Math.max(a, b), ends: [] };
        edges.set(edgeKey(a, b), edge);
        const [behind, beyond] = [
          this.cellNodes.get(face.left) as number,
          this.cellNodes.get(face.right) ?? this.middleOf(a, b),
        ];
        edge.ends.push(a < b ? behind : beyond, centre, a < b ? beyond : behind);
        if (face.right >= 0) return;
        dual.addFace({
          ...face,
          nodes: [a, beyond, centre, this.middleOf(a, face.nodes.at(k - 1) as number)],
          left: a,
        });
        const ridge = primal.ridgeOf.get(edgeKey(a, b));
        if (ridge !== undefined) for (const end of [a, b]) dual.ridgeOf.set(edgeKey(end, beyond), ridge);
      });
    }
    for (const { left, right, ends } of edges.values()) {
      // Each face gave the cell before it, its own centre, and the cell after it.
      const steps = stepsOf(ends).filter((_, k) => k % 3 < 2);
      const middle = this.middleOf(left, right);
      this.rings.push({ left, right, middle, nodes: loopThrough(steps) ?? refusePinch(dual.point(middle)) });
    }
  }
}

function refusePinch(point: Point3): never {
  const cause = 'cells meet there along an edge alone, so the mesh has no dual';
  throw inputError(
    'invalid-mesh',
    `the edge at ${describePoint(point)}`,
    cause,
    'Take the cells themselves as polyhedra',
  );
}

/**
 * Cell `k` of the dual belongs to node `k`. Its corners are the centroids of the cells round that node. Where that would
 * tangle, as in thin curved layers, the centres of faces and edges are corners too, as in the median dual.
 */
export function dualOf(primal: Honeycomb): Honeycomb {
  const builder = new DualBuilder(primal);
  builder.addInnerFaces();
  const { dual } = builder;
  dual.locked = primal.locked;
  const [given, all] = [primal, dual].map(({ coordinates, dimension }) => coordinates.length / dimension);
  settleNodes(
    dual,
    Array.from({ length: all - given }, (_, k) => given + k),
  );
  return dual;
}
