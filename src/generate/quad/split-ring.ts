/** Wall layers, by splitting the spokes of a ring (Ebeida et al., section 4.3). */
import { along, difference, distance, dot, isConvex, type Point } from '../../geometry/predicates.js';
import type { Draft } from '../draft.js';
import { addLayerCell } from '../layers.js';
import type { Layering } from '../plan.js';
import type { Station } from './stations.js';

/** A spoke, with the draft's nodes at its ends. Neighbours may share either. */
export interface Column {
  readonly station: Station;
  readonly foot: number;
  readonly top: number;
}

/**
 * The outer layers thicken faster than the rest, or the last would be far thinner than the squares beyond it. They take
 * this share of a column's height, and each gets `TAIL_RATIO` of what the next one gets.
 */
const TAIL = 0.4;
const TAIL_RATIO = 0.65;

/** The heights of the nodes between `count` layers, as shares of the whole. The first is `first`, unless that is too thick. */
function layerShares(count: number, first: number): number[] {
  if (count * first >= 1) return Array.from({ length: count - 1 }, (_, k) => (k + 1) / count);
  const tails = Array.from({ length: count }, (_, k) => TAIL_RATIO ** (count - 1 - k) - TAIL_RATIO ** (count - 1));
  const tail = TAIL * (1 - count * first);
  let [low, high] = [1, 1 + 1 / first];
  for (let step = 0; step < 60; step++) {
    const ratio = Math.sqrt(low * high);
    if ((first * (ratio ** count - 1)) / (ratio - 1) > 1 - tail) high = ratio;
    else low = ratio;
  }
  const scale = tail / tails.reduce((sum, own) => sum + own);
  let height = 0;
  return tails.slice(0, -1).map((own, k) => {
    height += first * low ** k + scale * own;
    return height;
  });
}

/** The cell between two columns' nodes, which is a triangle where they share one. */
function between<T>(left: readonly T[], right: readonly T[], layer: number): T[] {
  return [...new Set([left[layer], right[layer], right[layer + 1], left[layer + 1]])];
}

/** Fills a ring with layers. Columns leave the wall at right angles and then bend, unless that would fold a cell. */
export function splitRing(draft: Draft, columns: readonly Column[], { first, rate, quadrilaterals }: Layering): void {
  const points = new Map(columns.flatMap(({ foot, top }) => [foot, top].map((node) => [node, draft.point(node)])));
  const pointOf = (node: number): Point => points.get(node) as Point;
  const heights = columns.map(({ station: { point, normal, turn }, top }) => {
    if (turn === undefined) return dot(difference(pointOf(top), point), normal);
    return distance(pointOf(top), point) * Math.max(0.05, Math.cos(Math.min(0, turn) / 2));
  });
  const tallest = heights.reduce((most, height) => Math.max(most, height));
  const count = Math.ceil(Math.log(1 + (rate * (1 - TAIL) * tallest) / first) / Math.log(1 + rate)) + 1;
  const shares = heights.map((height) => layerShares(count, first / height));
  const lineOf = (k: number, bends: boolean): Point[] => {
    const { station, foot, top } = columns[k];
    const whole = difference(pointOf(top), pointOf(foot));
    const aside = bends ? along(whole, station.normal, -heights[k]) : whole.map(() => 0);
    const inner = shares[k].map((s) => along(along(pointOf(foot), whole, s), aside as Point, s * s - s));
    return [pointOf(foot), ...inner, pointOf(top)];
  };
  const bent = columns.map(({ station }) => station.turn === undefined);
  const lines = bent.map((bends, k) => lineOf(k, bends));
  const next = (k: number): number => (k + 1) % columns.length;
  const folds = (k: number): boolean =>
    lines[k].some((_, layer) => layer < count && !isConvex(between(lines[k], lines[next(k)], layer)));
  // Between straight columns every cell is convex, as the one that they bound is.
  const pending = [...columns.keys()];
  for (const k of pending) {
    if (!(bent[k] || bent[next(k)]) || !folds(k)) continue;
    for (const own of [k, next(k)]) [bent[own], lines[own]] = [false, lineOf(own, false)];
    pending.push(next(k), (k || columns.length) - 1);
  }
  const nodes = columns.map(({ foot, top }, k) => [foot, ...lines[k].slice(1, -1).map((at) => draft.addNode(at)), top]);
  nodes.forEach((own, k) => {
    for (let layer = 0; layer < count; layer++) {
      const cell = between(own, nodes[next(k)], layer);
      if (cell.length === 3) draft.addCell(cell);
      else addLayerCell(draft, cell, quadrilaterals);
    }
  });
}
