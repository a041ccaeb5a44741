/** Coarsening in 2D: nodes leave one at a time, and the rest take their constrained Delaunay triangulation. */
import { nodeDistance, nodeOrientation } from '../../geometry/predicates.js';
import { adjacency, type Lists, pickRows } from '../../linear/lists.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';
import { Shape } from '../../mesh/shapes.js';
import { nextEdge } from '../half-edges.js';
import { simplicesOf } from '../simplices.js';
import type { Images } from './images.js';
import { FLAT, Shore, turnAt } from './shore.js';
import { Kind, renumberSurvivors, SHARP_TURN, type Stage, simplexElements, type Thinned } from './stage.js';
import { Thinning } from './thinning.js';

/** A gentler turn, such as the foot of a ramp, is a corner if it is this large and this many times its neighbours'. */
const KINK = { turn: Math.PI / 36, contrast: 8 };

/** Corners are where the boundary turns sharply, changes its name or touches itself. Kinks are sought if none is `known`. */
function kindsOf(mesh: Mesh, known?: Uint8Array): Uint8Array {
  const { nodes } = mesh.faces;
  const kinds = known ?? new Uint8Array(nodeCount(mesh));
  const leaving = new Int32Array(kinds.length).fill(-1);
  for (let face = 0; 2 * face < nodes.length; face++) {
    const node = nodes[2 * face];
    kinds[node] = Math.max(kinds[node], leaving[node] < 0 ? Kind.boundary : Kind.corner);
    leaving[node] = face;
  }
  const turns = new Float64Array(kinds.length);
  for (let face = 0; 2 * face < nodes.length; face++) {
    const node = nodes[2 * face + 1];
    const next = leaving[node];
    turns[node] = turnAt(mesh.coordinates, nodes[2 * face], node, nodes[2 * next + 1]);
    if (turns[node] > SHARP_TURN || mesh.faceBoundary[face] !== mesh.faceBoundary[next]) kinds[node] = Kind.corner;
  }
  for (let face = 0; !known && 2 * face < nodes.length; face++) {
    const node = nodes[2 * face + 1];
    const beside = Math.max(turns[nodes[2 * face]], turns[nodes[2 * leaving[node] + 1]]);
    if (turns[node] > Math.max(KINK.turn, KINK.contrast * beside)) kinds[node] = Kind.corner;
  }
  return kinds;
}

class PlanarStage implements Stage {
  readonly mesh: Mesh;
  readonly kinds: Uint8Array;
  readonly graphs: readonly Lists[];
  readonly images: Images;
  readonly size: number;

  constructor(given: Mesh, images: Images, kinds?: Uint8Array) {
    const { corners, neighbours, volumes } = simplicesOf(given);
    const isCut = corners.length !== given.cells.nodes.length;
    this.mesh = isCut ? { ...given, cells: simplexElements(Shape.triangle, 3, corners) } : given;
    this.images = images;
    this.kinds = kindsOf(given, kinds);
    images.shareLargest(this.kinds);
    const [from, to] = [0, 1].map((end) => given.faces.nodes.filter((_, k) => k % 2 === end));
    this.graphs = [neighbours, adjacency(this.kinds.length, from, to)];
    let size = 0;
    for (let k = 0; k < volumes.length; k++) size += volumes[k];
    this.size = size;
  }

  without(doomed: Uint8Array): Thinned | undefined {
    const triangles = new Thinning(this.mesh);
    for (let node = 0; node < doomed.length; node++) {
      if (!doomed[node] || this.kinds[node] !== Kind.interior) continue;
      triangles.open(node, false);
      triangles.close(node);
    }
    this.thinBoundary(triangles, doomed);
    triangles.makeDelaunay();
    return this.gather(triangles);
  }

  /** A node that is refused is tried once more, when the boundary that faces it has had its turn. */
  private thinBoundary(triangles: Thinning, doomed: Uint8Array): void {
    const shore = new Shore(this.mesh, triangles, this.size);
    const ends = this.mesh.faces.nodes;
    for (let k = 0; k < 2 * ends.length; k += 2) {
      const node = ends[k % ends.length];
      if (!doomed[node] || shore.gone[node]) continue;
      const { nodes } = this.images.orbit(node);
      if (nodes.every((image) => shore.canLose(image))) for (const image of nodes) shore.lose(image);
    }
  }

  private gather({ xy, corners, twins }: Thinning): Thinned | undefined {
    const kept = new Int32Array(corners.length);
    const ends: number[] = [];
    const names: number[] = [];
    let count = 0;
    for (let first = 0; first < corners.length; first += 3) {
      const a = corners[first];
      const b = corners[first + 1];
      if (a < 0) continue;
      if (!(nodeOrientation(xy, a, b, corners[first + 2]) > FLAT * nodeDistance(xy, a, b) ** 2)) return undefined;
      for (let edge = first; edge < first + 3; edge++) {
        kept[count++] = corners[edge];
        if (twins[edge] >= 0) continue;
        ends.push(corners[edge], corners[nextEdge(edge)]);
        names.push(this.mesh.faceBoundary[~twins[edge]]);
      }
    }
    const nodes = kept.slice(0, count);
    const survivors = renumberSurvivors(nodes, this.kinds.length);
    const { origins, numbers } = survivors;
    const images = this.images.among(survivors);
    if (!images) return undefined;
    const mesh: Mesh = {
      dimension: 2,
      coordinates: pickRows(xy, 2, origins),
      cells: simplexElements(Shape.triangle, 3, nodes),
      faces: simplexElements(
        Shape.line,
        2,
        Int32Array.from(ends, (node) => numbers[node]),
      ),
      faceBoundary: Int32Array.from(names),
      boundaryNames: this.mesh.boundaryNames,
    };
    const kinds = new Uint8Array(origins.map((node) => this.kinds[node]));
    return { stage: new PlanarStage(mesh, images, kinds), origins };
  }
}

export function planarStage(mesh: Mesh, images: Images): Stage {
  return new PlanarStage(mesh, images);
}
