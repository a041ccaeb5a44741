/** The triangles of a tri-tree within some loops, and the band that joins them to those. */
import { type Point, turnAngle } from '../../geometry/predicates.js';
import { type Segment, SegmentTree } from '../../geometry/segment-tree.js';
import type { BoundaryEdge, BoundaryLoop } from '../boundary.js';
import type { Draft } from '../draft.js';
import { nextEdge, previousEdge, type Triangulation, triangleOf } from '../triangulation.js';
import { nodeSizes } from './enclosing.js';
import type { TriTree } from './tree.js';
import { INWARDS } from './walls.js';

const DEGREE = Math.PI / 180;
/** A node is at least this share of a wall edge's length away from it, even where the tree is finer than that edge. */
const LEAST_HEIGHT = 0.3;
/** The moves that a wall node tries, as shares of the edge that it moves along. */
const SLIDES = [0.1, 0.2, 0.3];

/** Inserts the tree's nodes that are in the flow, and not so near a wall as to have been drawn to it. */
function insertNodes(mesh: Triangulation, tree: TriTree, walls: readonly Segment[]): void {
  const [plain, padded] = [0, LEAST_HEIGHT].map(
    (share) => new SegmentTree(walls.map((wall) => ({ ...wall, value: -share * wall.value }))),
  );
  const sizes = nodeSizes(tree);
  const { coordinates, count } = tree.nodes;
  for (let node = 0, start = 0; node < count; node++) {
    const [x, y] = [coordinates[2 * node], coordinates[2 * node + 1]];
    const reach = INWARDS * sizes[node];
    if (plain.lowest(x, y, 1, 0, reach) < reach || padded.lowest(x, y, 1, 0, reach) < 0) continue;
    const triangle = mesh.locate(x, y, start, false);
    if (triangle < 0) continue;
    start = triangle;
    if (mesh.inside[triangle] && mesh.openCavity(x, y, triangle)) mesh.fillCavity(x, y);
  }
}

/** The angle of an edge's triangle at the node that the edge leaves. Negative if the triangle is inverted. */
function angleAt(mesh: Triangulation, edge: number): number {
  const { xy, origin } = mesh;
  const arm = (node: number): Point => [
    xy[2 * node] - xy[2 * origin[edge]],
    xy[2 * node + 1] - xy[2 * origin[edge] + 1],
  ];
  return turnAngle(arm(mesh.target(edge)), arm(mesh.apex(edge)));
}

const edgesOf = (edge: number): number[] => [edge, nextEdge(edge), previousEdge(edge)];

/**
 * No angle of the closed tree is obtuse, so it is the Delaunay triangulation of its nodes. But a tie between two right
 * angles may have gone the other way, and a triangle may span the place of a node that was drawn to the wall. Each such
 * triangle has a stray angle, and loses an edge: the longest that can go.
 */
function swapStrays(mesh: Triangulation, firstFree: number): void {
  const isStray = (angle: number): boolean => Math.abs(Math.sin(6 * angle)) > 0.01 || angle > 100 * DEGREE;
  const facing = (edge: number): number => angleAt(mesh, previousEdge(edge));
  const pending = Array.from({ length: mesh.triangles }, (_, triangle) => triangle);
  for (let k = 0; k < pending.length && k < 2 * mesh.triangles; k++) {
    const edges = edgesOf(3 * pending[k]);
    if (!mesh.inside[pending[k]] || edges.some((edge) => mesh.origin[edge] < firstFree)) continue;
    if (!edges.map(facing).some(isStray)) continue;
    const edge = edges
      .sort((a, b) => facing(b) - facing(a))
      .find((own) => mesh.canSwap(own) && (mesh.apex(mesh.twin[own]) < firstFree || facing(own) > 100 * DEGREE));
    if (edge === undefined) continue;
    const other = mesh.twin[edge];
    mesh.swap(edge);
    for (const own of [...edgesOf(edge), ...edgesOf(other)]) pending.push(triangleOf(mesh.twin[own]));
  }
}

/** The edges that leave a node and have a triangle of the flow. */
function fanOf(mesh: Triangulation, node: number): number[] {
  const fan: number[] = [];
  let edge = mesh.edgeFrom[node];
  do {
    if (mesh.inside[triangleOf(edge)]) fan.push(edge);
    edge = mesh.around(edge);
  } while (edge !== mesh.edgeFrom[node]);
  return fan;
}

/** The most by which an angle in a fan's triangles lies outside those of the tree, 30° to 90°. */
function excessIn(mesh: Triangulation, fan: readonly number[]): number {
  const angles = fan.flatMap((edge) => edgesOf(edge).map((e) => angleAt(mesh, e)));
  const least = Math.min(...angles);
  return least > 0 ? Math.max(0, Math.max(...angles) - 90 * DEGREE, 2 * (30 * DEGREE - least)) : Infinity;
}

/** Slides a node along its curve to ease the obtuse angles round it: Hu, Greaves and Wu (2002), section 2.3.2. */
function slide(mesh: Triangulation, node: number, edges: BoundaryEdge[], k: number): void {
  const [before, after] = [edges[k - 1], edges[k]];
  const fan = fanOf(mesh, node);
  let best = { t: after.from, excess: excessIn(mesh, fan) };
  if (best.excess < DEGREE) return;
  for (const end of [before.from, after.to]) {
    for (const share of SLIDES) {
      const t = after.from + share * (end - after.from);
      mesh.xy.set(after.curve.point(t), 2 * node);
      const excess = excessIn(mesh, fan);
      if (excess < best.excess - DEGREE) best = { t, excess };
    }
  }
  edges[k - 1] = { ...before, to: best.t };
  edges[k] = { ...after, from: best.t, point: after.curve.point(best.t) };
  mesh.xy.set(edges[k].point, 2 * node);
}

/**
 * Fills the region on the left of closed loops of a draft's nodes. The tree's nodes do not move, so a triangle that has
 * no node of the loops is the tree's own. If the loops are the `boundary`, their nodes may slide, away from corners.
 */
export function fillPlane(draft: Draft, loops: number[][], tree: TriTree, boundary: BoundaryLoop[] = []): void {
  draft.fillLoops(loops, (mesh, numbers) => {
    const firstFree = mesh.nodes;
    insertNodes(mesh, tree, draft.edgeSizes(loops));
    swapStrays(mesh, firstFree);
    boundary.forEach(({ edges }, loop) => {
      const isEnd = (k: number): boolean => !edges[k] || edges[k].from % 1 === 0;
      for (let sweep = 0; sweep < 3; sweep++)
        for (const [k, node] of numbers[loop].entries())
          if (![k - 1, k, k + 1].some(isEnd)) slide(mesh, node, edges, k);
      for (const [k, { point }] of edges.entries()) draft.xy.splice(2 * loops[loop][k], 2, ...point);
    });
  });
}
