import { identity } from '../linear/lists.js';

/** For each point, the first one with the very same three coordinates. */
export function findEqualPoints(xyz: Float64Array): Int32Array {
  const first = new Int32Array(xyz.length / 3);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * first.length + 2))).fill(-1);
  const point = new Float64Array(3);
  const words = new Int32Array(point.buffer);
  const isAt = (n: number): boolean =>
    xyz[3 * n] === point[0] && xyz[3 * n + 1] === point[1] && xyz[3 * n + 2] === point[2];
  for (let node = 0; node < first.length; node++) {
    // Adding zero makes -0 hash as 0 does.
    for (let d = 0; d < 3; d++) point[d] = xyz[3 * node + d] + 0;
    first[node] = node;
    if (!isAt(node)) continue;
    let hash = 0;
    for (let k = 0; k < 6; k++) {
      hash = Math.imul(hash ^ words[k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & (slots.length - 1);
    while (slots[slot] >= 0 && !isAt(slots[slot])) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) slots[slot] = node;
    first[node] = slots[slot];
  }
  return first;
}

/** Joins the pieces of a mesh, whose nodes begin at `starts`. Equal points within one piece stay apart: a thin wall. */
export function joinPieces(xyz: Float64Array, starts: readonly number[]): Int32Array {
  if (starts.length < 2) return identity(xyz.length / 3);
  let piece = 0;
  return findEqualPoints(xyz).map((first, node) => {
    while (node >= starts[piece + 1]) piece++;
    return first < starts[piece] ? first : node;
  });
}

/** A unit vector that no grid's planes are likely to face. */
const SWEEP = [0.5377, 0.6189, 0.5725];

/** For each point, the first one that lies within the `reach` of both. */
export function findNearPoints(xyz: Float64Array, reach: Float64Array): Int32Array {
  const along = reach.map((_, n) => SWEEP[0] * xyz[3 * n] + SWEEP[1] * xyz[3 * n + 1] + SWEEP[2] * xyz[3 * n + 2]);
  const order = identity(reach.length).sort((a, b) => along[a] - along[b]);
  const first = new Int32Array(reach.length).fill(-1);
  for (let k = 0; k < order.length; k++) {
    const a = order[k];
    if (first[a] >= 0) continue;
    const cluster = [a];
    for (let j = k + 1; j < order.length && along[order[j]] - along[a] <= reach[a]; j++) {
      const b = order[j];
      const gap = Math.hypot(xyz[3 * a] - xyz[3 * b], xyz[3 * a + 1] - xyz[3 * b + 1], xyz[3 * a + 2] - xyz[3 * b + 2]);
      if (first[b] < 0 && gap <= Math.min(reach[a], reach[b])) cluster.push(b);
    }
    const lowest = cluster.reduce((low, node) => Math.min(low, node));
    for (const node of cluster) first[node] = lowest;
  }
  return first;
}
