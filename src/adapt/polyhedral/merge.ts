/** Merges the children of a split (Wright and Turnock 1999, algorithm 3), and with them their faces and edges. */
import { edgeKey, spanningFace } from '../../mesh/polyhedra/faces.js';
import type { Honeycomb } from '../../mesh/polyhedra/honeycomb.js';
import { hiddenShare } from '../../mesh/polyhedra/soundness.js';

/** Gives a face's parent back its place, if all its pieces lie between the same two cells. */
function rejoinFace(honeycomb: Honeycomb, id: number): boolean {
  const { faceTree, faces } = honeycomb;
  const face = faces[id];
  const family = faceTree.siblings(id);
  if (
    !face ||
    family.length === 0 ||
    family.some((own) => faces[own]?.left !== face.left || faces[own]?.right !== face.right)
  )
    return false;
  const pieces = family.map((own) => honeycomb.face(own));
  // The fan of a warped face stays for as long as its rim has new nodes, which would shift its centre.
  if (pieces.length > 2 && pieces.some(({ nodes }) => nodes.length > 3)) return false;
  const nodes = spanningFace(pieces.map((piece) => piece.nodes));
  if (!nodes) return false;
  const parent = faceTree.parents[id];
  for (const own of family) {
    honeycomb.setFace(own, undefined);
    honeycomb.setParent(faceTree, own, -1);
  }
  honeycomb.setFace(parent, { ...face, nodes, span: face.span?.map((_, end) => pieces[end].span?.[end] as number) });
  return true;
}

/** Takes out a node that a split put on an edge, once nothing but that edge meets there. */
function rejoinEdge(honeycomb: Honeycomb, node: number): boolean {
  const ids = [...honeycomb.facesAt(node)];
  const faces = ids.map((id) => honeycomb.face(id));
  if (node < honeycomb.firstNodes || faces.some(({ nodes }) => nodes.length < 4)) return false;
  const ends = new Set(
    faces.flatMap(({ nodes }) => [-1, 1 - nodes.length].map((step) => nodes.at(nodes.indexOf(node) + step) as number)),
  );
  if (ends.size !== 2) return false;
  const [a, b] = ends;
  const ridge = honeycomb.ridgeOf.get(edgeKey(a, node));
  if (ridge !== undefined) honeycomb.ridgeOf.set(edgeKey(a, b), ridge);
  for (const [k, face] of faces.entries())
    honeycomb.setFace(ids[k], { ...face, nodes: face.nodes.filter((own) => own !== node) });
  return true;
}

/** Merges a cell with its sibling, unless that has been split further. Gives the parent, or -1. */
export function mergeCell(honeycomb: Honeycomb, cell: number): number {
  const { cellTree } = honeycomb;
  const family = cellTree.siblings(cell);
  if (family.length === 0 || !family.every((own) => honeycomb.has(own))) return -1;
  const parent = cellTree.parents[cell];
  const corners = [...new Set(family.flatMap((own) => honeycomb.nodesOf(own)))];
  const isDone = honeycomb.attempt(() => {
    const heir = (own: number): number => (family.includes(own) ? parent : own);
    for (const id of new Set(family.flatMap((own) => honeycomb.facesOf(own)))) {
      const face = honeycomb.face(id);
      const [left, right] = [heir(face.left), heir(face.right)];
      honeycomb.setFace(id, left === right ? undefined : { ...face, left, right });
    }
    for (const own of family) honeycomb.setParent(cellTree, own, -1);
    const around = honeycomb.cellsAt(corners);
    for (let changed = true; changed; ) {
      const faces = around.flatMap((own) => honeycomb.facesOf(own)).filter((id) => rejoinFace(honeycomb, id));
      changed = faces.length + corners.filter((node) => rejoinEdge(honeycomb, node)).length > 0;
    }
    // A curved boundary falls back to its chord, which may pass through a thin neighbour.
    return around.every((own) => Number.isFinite(hiddenShare(honeycomb, own)));
  });
  return isDone ? parent : -1;
}
