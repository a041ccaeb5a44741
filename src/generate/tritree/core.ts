/** The cells of a tri-tree that lie well inside a closed surface. */
import { BoxTree, boxesAround } from '../../geometry/box-tree.js';
import { nearestOnTriangle } from '../../geometry/nearest.js';
import type { Point3 } from '../../geometry/patch.js';
import { cross3, distance3, dot3, minus3, norm3, pointAt3 } from '../../geometry/space.js';
import { cornersOf, type Shell } from '../../mesh/mesh.js';
import { Shape, shapes } from '../../mesh/shapes.js';
import { closureOf } from './closure.js';
import { nodeSizes } from './enclosing.js';
import type { TriTree } from './tree.js';

type Triangle = [Point3, Point3, Point3];

/** Nodes keep this many edges from the surface, which leaves room for one well-shaped cell. */
const CLEARANCE = 0.6;

export interface Core {
  /** Four of the tree's nodes per cell. */
  readonly cells: number[][];
  /** The sides that no two cells share. They point out of the cells. */
  readonly skin: number[][];
}

export const trianglesOf = ({ coordinates, faces, faceBoundary }: Shell): Triangle[] =>
  Array.from(
    faceBoundary,
    (_, face) => Array.from(cornersOf(faces, face), (node) => pointAt3(coordinates, node)) as Triangle,
  );

/** By the sum of solid angles, which unlike the paper's ray has no edge or corner to graze. */
function encloses(triangles: readonly Triangle[], point: Point3): boolean {
  let halfAngle = 0;
  for (const triangle of triangles) {
    const [a, b, c] = triangle.map((corner) => minus3(corner, point));
    const [p, q, r] = [norm3(a), norm3(b), norm3(c)];
    halfAngle += Math.atan2(dot3(a, cross3(b, c)), p * q * r + p * dot3(b, c) + q * dot3(c, a) + r * dot3(a, b));
  }
  return halfAngle > Math.PI;
}

/** The cells of the closed tree that keep clear of the surface, on either side of it. */
function clearCells(tree: TriTree, triangles: readonly Triangle[]): number[][] {
  const boxes = new BoxTree(boxesAround(triangles.length, (face) => triangles[face]));
  const gapAt = (point: Point3, limit: number): number =>
    boxes.nearest(point, (face) => nearestOnTriangle(point, ...triangles[face]).distance, limit);
  const { coordinates } = tree.nodes;
  const sizes = nodeSizes(tree);
  const gaps = sizes.map((size, node) => gapAt(pointAt3(coordinates, node), 3 * size));
  const isClear = (cell: number[]): boolean => {
    if (cell.some((node) => gaps[node] < CLEARANCE * sizes[node])) return false;
    const points = cell.map((node) => pointAt3(coordinates, node));
    const centre = [0, 1, 2].map((d) => points.reduce((sum, point) => sum + point[d] / 4, 0)) as Point3;
    const arms = points.map((point) => distance3(point, centre));
    const reach = 1.1 * Math.max(...arms);
    return cell.some((node, k) => gaps[node] - arms[k] > reach) || gapAt(centre, reach) === reach;
  };
  const { corners, leaves } = closureOf(tree);
  return leaves.map((_, k) => corners.slice(4 * k, 4 * k + 4)).filter(isClear);
}

/** Cells that share a node are on the same side, so one test serves each group of them. */
function enclosedCells(tree: TriTree, cells: number[][], triangles: readonly Triangle[]): number[][] {
  const leaders = new Int32Array(tree.nodes.count).map((_, node) => node);
  const leaderOf = (start: number): number => {
    let node = start;
    while (leaders[node] !== node) node = leaders[node] = leaders[leaders[node]];
    return node;
  };
  for (const cell of cells) for (const node of cell) leaders[leaderOf(node)] = leaderOf(cell[0]);
  const verdicts = new Map<number, boolean>();
  return cells.filter(([node]) => {
    const leader = leaderOf(node);
    if (!verdicts.has(leader)) verdicts.set(leader, encloses(triangles, pointAt3(tree.nodes.coordinates, node)));
    return verdicts.get(leader);
  });
}

/** Drops cells until the skin has just two sides at each of its edges. */
function withManifoldSkin(cells: number[][], nodes: number): Core {
  const { sides } = shapes[Shape.tetrahedron];
  /** The bare sides, by their lowest node and then by the other two. */
  const bare = Array.from({ length: nodes }, () => new Map<number, { cell: number; side: number[] }>());
  const owners = new Int32Array(4 * cells.length).fill(-1);
  const sideOf = (cell: number, k: number): number[] => sides[k].map((corner) => cells[cell][corner]);
  cells.forEach((_, cell) => {
    for (let k = 0; k < 4; k++) {
      const side = sideOf(cell, k);
      const [low, high] = [Math.min(...side), Math.max(...side)];
      const key = (side[0] + side[1] + side[2] - low - high) * nodes + high;
      const other = bare[low].get(key);
      if (!other) bare[low].set(key, { cell: 4 * cell + k, side });
      else [owners[4 * cell + k], owners[other.cell]] = [other.cell >> 2, cell];
      if (other) bare[low].delete(key);
    }
  });
  const dropped = new Uint8Array(cells.length);
  for (;;) {
    const skin: number[][] = [];
    const cellAlong = new Map<number, number>();
    const pinched: number[] = [];
    owners.forEach((beyond, at) => {
      if (dropped[at >> 2] || (beyond >= 0 && !dropped[beyond])) return;
      const side = sideOf(at >> 2, at & 3);
      skin.push(side);
      for (let k = 0; k < 3; k++) {
        const edge = side[k] * nodes + side[(k + 1) % 3];
        if (cellAlong.has(edge)) pinched.push(at >> 2);
        cellAlong.set(edge, at >> 2);
      }
    });
    if (pinched.length === 0) return { cells: cells.filter((_, cell) => !dropped[cell]), skin };
    for (const cell of pinched) dropped[cell] = 1;
  }
}

export function coreOf(tree: TriTree, shell: Shell): Core {
  const triangles = trianglesOf(shell);
  return withManifoldSkin(enclosedCells(tree, clearCells(tree, triangles), triangles), tree.nodes.count);
}
