/** The geometric pass: turns and flattens the faces of bad cells (Wright and Turnock 1999, section 7), and splits them. */
import type { Point3 } from '../../geometry/patch.js';
import { along3, between3, cross3, dot3, minus3, plus3, scaled3, unit3 } from '../../geometry/space.js';
import type { Honeycomb } from '../../mesh/polyhedra/honeycomb.js';
import { type Distortion, scoreOf } from '../../mesh/polyhedra/quality.js';
import { editSoundly } from '../../mesh/polyhedra/soundness.js';
import { slideNode } from '../../mesh/polyhedra/true-shape.js';
import { cuttingNormals } from './planes.js';
import { splitCell } from './split.js';

/** How often a pass goes round the bad cells' corners, and the shares of a move that it tries. */
const ROUNDS = 8;
const RELAXATIONS = [1, 0.3];

type Target = (honeycomb: Honeycomb, node: number) => Point3;

/** The mean of the places that a node's inner faces would each take it to. `link` joins a face's two centroids. */
const meanOverFaces =
  (place: (point: Point3, face: { centre: Point3; normal: Point3; from: Point3; link: Point3 }) => Point3): Target =>
  (honeycomb, node) => {
    const point = honeycomb.point(node);
    const places = honeycomb.facesAt(node).flatMap((id) => {
      const { left, right } = honeycomb.face(id);
      if (right < 0) return [];
      const { area, centre } = honeycomb.faceGeometry(id);
      const [from, to] = [left, right].map((cell) => honeycomb.cellGeometry(cell).centroid);
      return [place(point, { centre, normal: unit3(area), from, link: unit3(minus3(to, from)) })];
    });
    return places.length > 0 ? scaled3(places.reduce(plus3), 1 / places.length) : point;
  };

/** Algorithm 4: each face turns about its centre until its normal lies along the link, by Rodrigues's formula. */
export const rotated = meanOverFaces((point, { centre, normal, link }) => {
  const axis = cross3(normal, link);
  const turn = cross3(axis, minus3(point, centre));
  return along3(plus3(point, turn), cross3(axis, turn), 1 / Math.max(1 + dot3(normal, link), 1));
});

/** Each face shifts until the link passes through its centre. Turning alone hardly changes its skew. */
const centred = meanOverFaces((point, { centre, from, link }) => {
  const arm = minus3(centre, from);
  return minus3(point, along3(arm, link, -dot3(arm, link)));
});

/** The mean of the centroids round the node. Where the mesh is sheared as a whole, the faces' own wishes cancel. */
const smoothed: Target = (honeycomb, node) => {
  const centroids = honeycomb.cellsAt([node]).map((cell) => honeycomb.cellGeometry(cell).centroid);
  return scaled3(centroids.reduce(plus3), 1 / centroids.length);
};

/** Algorithms 5 and 6: the node falls onto each face's plane in turn. The paper's sign in the first doubles the offset. */
export const flattened: Target = (honeycomb, node) =>
  honeycomb.facesAt(node).reduce((point, id) => {
    const { area, size, hub } = honeycomb.faceGeometry(id);
    return along3(point, area, -dot3(minus3(point, hub), area) / size ** 2);
  }, honeycomb.point(node));

class Pass {
  constructor(
    private readonly honeycomb: Honeycomb,
    private readonly weights: Distortion,
    private readonly limit: number,
  ) {}

  score(cell: number): number {
    return scoreOf(this.honeycomb, cell, this.weights);
  }

  isBad(cell: number): boolean {
    return this.score(cell) > this.limit;
  }

  /** Tries to move each corner of some cells once, if its cell is still bad. Tells whether any moved. */
  reshape(cells: readonly number[]): boolean {
    const { honeycomb } = this;
    const targets = honeycomb.dimension === 3 ? [rotated, centred, smoothed, flattened] : [rotated, centred, smoothed];
    const tried = new Set<number>();
    let moved = false;
    for (const cell of cells) {
      if (!this.isBad(cell)) continue;
      for (const node of honeycomb.nodesOf(cell)) {
        if (!tried.has(node)) moved = this.move(node, targets) || moved;
        tried.add(node);
      }
    }
    return moved;
  }

  /** The scores that depend on some nodes: those of their cells, and of these cells' neighbours. */
  private scoresAbout(nodes: readonly number[]): number[] {
    const { honeycomb } = this;
    const cells = new Set<number>();
    for (const cell of honeycomb.cellsAt(nodes))
      for (const id of honeycomb.facesOf(cell)) cells.add(cell).add(honeycomb.across(id, cell));
    return [...cells].filter((cell) => cell >= 0).map((cell) => this.score(cell));
  }

  /** The fourth power lets the worst cells lead, without ruining many good ones for the sake of one. */
  private penalty(nodes: readonly number[]): number {
    return this.scoresAbout(nodes).reduce((sum, score) => sum + (score * score) ** 2, 0);
  }

  /** Moving a node for one face disturbs its others, so a move is kept only if the cells about it gain on the whole. */
  private move(node: number, targets: readonly Target[]): boolean {
    const { honeycomb } = this;
    const first = this.penalty([node]);
    let least = first;
    for (const target of targets) {
      const [from, to] = [honeycomb.point(node), target(honeycomb, node)];
      let penalty = least;
      const gains = (share: number): boolean => {
        if (!slideNode(honeycomb, node, between3(from, to, share))) return false;
        penalty = this.penalty([node]);
        return penalty < least;
      };
      if (RELAXATIONS.some((share) => editSoundly(honeycomb, [node], () => gains(share)))) least = penalty;
    }
    return least < first;
  }

  /** Keeps a split only if the cells about it gain. */
  split(cell: number): void {
    const { honeycomb } = this;
    const corners = honeycomb.nodesOf(cell);
    const before = this.penalty(corners);
    cuttingNormals(honeycomb, cell)
      .slice(0, honeycomb.dimension)
      .some((normal) =>
        honeycomb.attempt(() => splitCell(honeycomb, cell, [normal]).length > 0 && this.penalty(corners) < before),
      );
  }
}

/** Reshapes the cells that score more than `limit`, the worst first, and then splits once those that still do. */
export function geometricPass(honeycomb: Honeycomb, weights: Distortion, limit: number): void {
  const pass = new Pass(honeycomb, weights, limit);
  const scored = honeycomb.cells.map((cell) => ({ cell, score: pass.score(cell) }));
  const bad = scored
    .filter(({ score }) => score > limit)
    .sort((a, b) => b.score - a.score)
    .map(({ cell }) => cell);
  for (let round = 0; round < ROUNDS; round++) if (!pass.reshape(bad)) break;
  for (const cell of bad) if (pass.isBad(cell)) pass.split(cell);
}
