import { firstEdge, nextEdge, previousEdge } from './half-edges.js';
import type { Triangles } from './triangles.js';

/** Whether the triangles in the first `count` places of the ring stay upright if their centre moves to `target`. */
export function staysUpright(mesh: Triangles, count: number, target: number): boolean {
  for (let k = 0; k < count; k++) {
    const b = mesh.end(mesh.ring[k]);
    const c = mesh.apex(mesh.ring[k]);
    if (b !== target && c !== target && !mesh.isUpright(target, b, c)) return false;
  }
  return true;
}

/** Collapses a node along any edge, or along the rim if it is on it, flipping its edges away until that can be done. */
export function removeNode(mesh: Triangles, node: number): boolean {
  for (;;) {
    const count = mesh.gather(node);
    const { ring, twins } = mesh;
    const onRim = twins[ring[0]] < 0;
    if (count === 1 && twins[nextEdge(ring[0])] < 0) return false;
    for (let k = 0; k < (onRim ? 1 : Math.min(count, 8)); k++) {
      const edge = ring[k];
      if (twins[nextEdge(edge)] < 0 && twins[previousEdge(edge)] < 0) continue;
      if (!staysUpright(mesh, count, mesh.end(edge))) continue;
      mesh.collapse(edge);
      return true;
    }
    let flipped = false;
    // A flip renumbers the next half-edge of the ring.
    for (let k = count - 1; k >= 0; k--) {
      if (mesh.corners[ring[k]] !== node || !mesh.canFlip(ring[k])) continue;
      mesh.flip(ring[k--]);
      flipped = true;
    }
    if (!flipped) return false;
  }
}

/** Whether the angles that face an inner edge sum to over π, once the plane is squeezed by `squeeze` along a unit vector. */
export function breaksDelaunay(mesh: Triangles, edge: number, ux: number, uy: number, squeeze: number): boolean {
  const { xy } = mesh;
  const a = 2 * mesh.corners[edge];
  const b = 2 * mesh.end(edge);
  let sum = 0;
  for (let side = 0; side < 2; side++) {
    const c = 2 * mesh.apex(side ? mesh.twins[edge] : edge);
    const ax = xy[a] - xy[c];
    const ay = xy[a + 1] - xy[c + 1];
    const bx = xy[b] - xy[c];
    const by = xy[b + 1] - xy[c + 1];
    const dot =
      squeeze * (ax * ux + ay * uy) * (bx * ux + by * uy) + ((ax * uy - ay * ux) * (bx * uy - by * ux)) / squeeze;
    const cotangent = dot / Math.abs(ax * by - ay * bx);
    sum += cotangent + 1e-6 * (1 + Math.abs(cotangent));
  }
  return sum < 0;
}

/** Flips the pending half-edges, and those that this disturbs, until the triangles there are Delaunay. */
export function restoreDelaunay(mesh: Triangles, pending: number[]): void {
  for (let edge = pending.pop(), flips = 100 * mesh.edges; edge !== undefined && flips > 0; edge = pending.pop()) {
    const twin = mesh.twins[edge];
    if (twin < 0 || mesh.corners[firstEdge(edge)] < 0 || !breaksDelaunay(mesh, edge, 1, 0, 1) || !mesh.canFlip(edge))
      continue;
    mesh.flip(edge);
    flips--;
    pending.push(edge, previousEdge(edge), twin, nextEdge(twin));
  }
}

export function makeDelaunay(mesh: Triangles): void {
  const pending: number[] = [];
  for (let edge = 0; edge < mesh.edges; edge++)
    if (mesh.corners[firstEdge(edge)] >= 0 && mesh.twins[edge] > edge) pending.push(edge);
  restoreDelaunay(mesh, pending);
}

/** Removes those of some nodes that have at most `degree` triangles, never two neighbours in one round. Gives the rest. */
function thinOut(mesh: Triangles, nodes: number[], degree: number): number[] {
  const spared = new Int32Array(mesh.nodes);
  let left = nodes;
  for (let round = 1, before = Infinity; left.length < before; round++) {
    before = left.length;
    const rest: number[] = [];
    for (let i = 0; i < left.length; i++) {
      const node = left[i];
      const count = spared[node] === round ? Infinity : mesh.gather(node);
      if (count <= degree) for (let k = 0; k < count; k++) spared[mesh.end(mesh.ring[k])] = round;
      if (count > degree || !removeNode(mesh, node)) rest.push(node);
    }
    left = rest;
  }
  return left;
}

/** Removes inner nodes, and leaves the triangles Delaunay. Gives the few, if any, that are too nearly in line to go. */
export function clearNodes(mesh: Triangles, nodes: number[]): number[] {
  let left = nodes;
  for (const degree of [10, mesh.edges, mesh.edges]) {
    left = thinOut(mesh, left, degree);
    makeDelaunay(mesh);
    if (left.length === 0) break;
  }
  return left;
}
