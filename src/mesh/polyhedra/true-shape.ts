/** Keeps a honeycomb's boundary nodes on the true geometry (Wright and Turnock 1999, section 5.4). */
import type { Point3 } from '../../geometry/patch.js';
import { dot3, minus3, plus3, unit3 } from '../../geometry/space.js';
import { edgeKey } from './faces.js';
import type { Honeycomb } from './honeycomb.js';
import { HIDDEN_SHARE, hiddenShare } from './soundness.js';

const outerFacesAt = (honeycomb: Honeycomb, node: number): number[] =>
  honeycomb.facesAt(node).filter((id) => honeycomb.face(id).right < 0);

export const isLocked = (honeycomb: Honeycomb, id: number): boolean =>
  honeycomb.locked.includes(~honeycomb.face(id).right);

/** Along a curve, by a step of Newton's method. The node stays between its neighbours. */
function slideOnCurve(honeycomb: Honeycomb, node: number, faces: number[], target: Point3): boolean {
  const [before, after] = [1, 0].map((end) => faces.find((id) => honeycomb.face(id).nodes[end] === node) as number);
  const [a, b] = [before, after].map((id) => honeycomb.face(id));
  const curve = honeycomb.setting.curves?.[a.shape ?? -1];
  if (!curve || !a.span || !b.span || a.shape !== b.shape || a.right !== b.right || a.span[1] !== b.span[0])
    return false;
  const tangent: Point3 = [...curve.tangent(a.span[1]), 0];
  const t = a.span[1] + dot3(minus3(target, honeycomb.point(node)), tangent) / dot3(tangent, tangent);
  if (!((t - a.span[0]) * (b.span[1] - t) > 0)) return false;
  honeycomb.setFace(before, { ...a, span: [a.span[0], t] });
  honeycomb.setFace(after, { ...b, span: [t, b.span[1]] });
  honeycomb.moveNode(node, [...curve.point(t), 0]);
  return true;
}

/** The point near `target` on a node's ridge or patch. A corner has none. */
function pointOnSurface(honeycomb: Honeycomb, node: number, faces: number[], target: Point3): Point3 | undefined {
  const { patches, ridges } = honeycomb.setting;
  const own = faces.map((id) => honeycomb.face(id));
  const onRidges = own.flatMap(
    ({ nodes }) => honeycomb.ridgeOf.get(edgeKey(node, nodes[(nodes.indexOf(node) + 1) % nodes.length])) ?? [],
  );
  if (onRidges.length > 0)
    return onRidges.length === 2 && onRidges[0] === onRidges[1] ? ridges?.[onRidges[0]].project(target) : undefined;
  if (own.some(({ shape, right }) => shape !== own[0].shape || right !== own[0].right)) return undefined;
  const facing = unit3(faces.map((id) => honeycomb.faceGeometry(id).area).reduce(plus3));
  return patches?.[own[0].shape ?? -1]?.project(target, facing).point;
}

/** Moves a node to `target`, or on a boundary to the nearest place on the true shape. Tells whether it is free to move. */
export function slideNode(honeycomb: Honeycomb, node: number, target: Point3): boolean {
  const faces = outerFacesAt(honeycomb, node);
  if (faces.some((id) => isLocked(honeycomb, id))) return false;
  if (faces.length > 0 && honeycomb.dimension === 2) return slideOnCurve(honeycomb, node, faces, target);
  const point = faces.length > 0 ? pointOnSurface(honeycomb, node, faces, target) : target;
  if (point) honeycomb.moveNode(node, point);
  return point !== undefined;
}

/** Puts new nodes on the true shape. Those of a thin cell that this would spoil stay on their chords. */
export function settleNodes(honeycomb: Honeycomb, nodes: readonly number[]): void {
  if (!honeycomb.setting.curves && !honeycomb.setting.patches) return;
  const outer = nodes.filter((node) => outerFacesAt(honeycomb, node).length > 0);
  const allowed = new Map(honeycomb.cellsAt(outer).map((cell) => [cell, hiddenShare(honeycomb, cell) + HIDDEN_SHARE]));
  const chords = new Map(outer.map((node) => [node, honeycomb.point(node)]));
  for (const [node, point] of chords) slideNode(honeycomb, node, point);
  for (let moved = outer; moved.length > 0; ) {
    const spoilt = honeycomb
      .cellsAt(moved)
      .filter((cell) => hiddenShare(honeycomb, cell) > (allowed.get(cell) as number));
    moved = [...new Set(spoilt.flatMap((cell) => honeycomb.nodesOf(cell)))].filter((node) => chords.has(node));
    for (const node of moved) {
      honeycomb.moveNode(node, chords.get(node) as Point3);
      chords.delete(node);
    }
  }
}
