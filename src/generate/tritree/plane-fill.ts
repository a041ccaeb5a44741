/** The triangles of a tri-tree within some loops, and the band that joins them to those. */
import { type Point, turnAngle } from '../../geometry/predicates.js';
import { SegmentTree, sidesOf } from '../../geometry/segment-tree.js';
import type { BoundaryEdge, BoundaryLoop } from '../boundary.js';
import type { Draft } from '../draft.js';
import { nextEdge, type Triangulation, triangleOf } from '../triangulation.js';
import { finestLevels } from './balance.js';
import { edgeLengths } from './enclosing.js';
import type { TriTree } from './tree.js';
import { INWARDS } from './walls.js';

const DEGREE = Math.PI / 180;
/** The moves that a wall node tries, as shares of the edge that it moves along. */
const SLIDES = [0.1, 0.2, 0.3];

/** Inserts the tree's nodes that are in the flow, and not so near a wall as to have been drawn to it. */
function insertNodes(mesh: Triangulation, tree: TriTree, walls: SegmentTree): void {
  const edges = edgeLengths(tree);
  const finest = finestLevels(tree);
  const { coordinates, count } = tree.nodes;
  for (let node = 0, start = 0; node < count; node++) {
    const [x, y] = [coordinates[2 * node], coordinates[2 * node + 1]];
    const reach = INWARDS * edges[finest[node]];
    if (walls.lowest(x, y, 1, 0, reach) < reach) continue;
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

/**
 * No angle of the closed tree is obtuse, so it is the Delaunay triangulation of its nodes, but for ties between two
 * right angles. Where a tie went the other way, it left an angle of 120°.
 */
function settleTies(mesh: Triangulation, firstFree: number): void {
  for (let edge = 0; edge < 3 * mesh.triangles; edge++) {
    if (!mesh.inside[triangleOf(edge)] || mesh.fixed[edge]) continue;
    const quad = [mesh.origin[edge], mesh.target(edge), mesh.apex(edge), mesh.apex(mesh.twin[edge])];
    if (Math.min(...quad.slice(0, 3)) < firstFree) continue;
    if (angleAt(mesh, nextEdge(nextEdge(edge))) > 100 * DEGREE && mesh.canSwap(edge)) mesh.swap(edge);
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
  const angles = fan.flatMap((edge) => [edge, nextEdge(edge), nextEdge(nextEdge(edge))].map((e) => angleAt(mesh, e)));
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
    insertNodes(mesh, tree, new SegmentTree(loops.flatMap((loop) => sidesOf(loop.map((node) => draft.point(node))))));
    settleTies(mesh, firstFree);
    boundary.forEach(({ edges }, loop) => {
      const isEnd = (k: number): boolean => !edges[k] || edges[k].from % 1 === 0;
      for (let sweep = 0; sweep < 2; sweep++)
        for (let k = 1; k < edges.length; k++)
          if (![k - 1, k, k + 1].some(isEnd)) slide(mesh, numbers[loop][k], edges, k);
      for (const [k, { point }] of edges.entries()) draft.xy.splice(2 * loops[loop][k], 2, ...point);
    });
  });
}
