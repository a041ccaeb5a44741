import { nextEdge, type Triangulation } from './triangulation.js';

/** The worst shape among the triangles round a node if it stood at (x, y): 1 if equilateral, negative if inverted. */
function worstShape(mesh: Triangulation, node: number, x: number, y: number): number {
  const { xy } = mesh;
  let worst = 1;
  let edge = mesh.edgeFrom[node];
  do {
    const ax = xy[2 * mesh.target(edge)] - x;
    const ay = xy[2 * mesh.target(edge) + 1] - y;
    const bx = xy[2 * mesh.apex(edge)] - x;
    const by = xy[2 * mesh.apex(edge) + 1] - y;
    const squares = ax * ax + ay * ay + bx * bx + by * by - ax * bx - ay * by;
    worst = Math.min(worst, (Math.sqrt(3) * (ax * by - ay * bx)) / squares);
    edge = mesh.around(edge);
  } while (edge !== mesh.edgeFrom[node]);
  return worst;
}

/** Moves a node unless that would spoil the triangles round it, and says whether it did. */
function moveNode(mesh: Triangulation, node: number, x: number, y: number): boolean {
  const { xy } = mesh;
  const shape = worstShape(mesh, node, x, y);
  if (shape < 0.85 && !(shape > Math.max(1e-9, worstShape(mesh, node, xy[2 * node], xy[2 * node + 1])))) return false;
  xy[2 * node] = x;
  xy[2 * node + 1] = y;
  return true;
}

/** Moves a node as smoothing would allow, and swaps edges to keep the triangulation Delaunay. */
export function shiftNode(mesh: Triangulation, node: number, x: number, y: number): void {
  if (!moveNode(mesh, node, x, y)) return;
  const edges: number[] = [];
  let edge = mesh.edgeFrom[node];
  do {
    edges.push(edge, nextEdge(edge));
    edge = mesh.around(edge);
  } while (edge !== mesh.edgeFrom[node]);
  mesh.restoreDelaunay(edges);
}

/** One sweep of Laplacian smoothing over the nodes from `first` on, each with its own relaxation factor. */
export function relaxNodes(mesh: Triangulation, first: number, relaxation: (node: number) => number): void {
  const { xy } = mesh;
  for (let node = first; node < mesh.nodes; node++) {
    const factor = relaxation(node);
    if (factor === 0) continue;
    let dx = 0;
    let dy = 0;
    let count = 0;
    let edge = mesh.edgeFrom[node];
    do {
      dx += xy[2 * mesh.target(edge)] - xy[2 * node];
      dy += xy[2 * mesh.target(edge) + 1] - xy[2 * node + 1];
      count++;
      edge = mesh.around(edge);
    } while (edge !== mesh.edgeFrom[node]);
    const step = factor / count;
    if (moveNode(mesh, node, xy[2 * node] + step * dx, xy[2 * node + 1] + step * dy)) continue;
    moveNode(mesh, node, xy[2 * node] + (step * dx) / 3, xy[2 * node + 1] + (step * dy) / 3);
  }
}

/** Sweeps of smoothing over the nodes from `first` on, each followed by Delaunay swaps. */
export function smoothMesh(mesh: Triangulation, first: number, sweeps: number): void {
  for (let sweep = 0; sweep < sweeps; sweep++) {
    relaxNodes(mesh, first, () => 1);
    for (let edge = 0; edge < 3 * mesh.triangles; edge++) {
      if (mesh.twin[edge] > edge && !mesh.isDelaunay(edge)) mesh.restoreDelaunay([edge]);
    }
  }
}
