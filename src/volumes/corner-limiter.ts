/** `scheme.limiter: corners`: no variable at a simplex's corners passes those of its face neighbours. */
import type { Field } from '../kernels/items.js';
import type { Stage } from '../kernels/stages.js';
import { type Lane, type Made, split, transposed } from '../kernels/sweep.js';
import { type StateRange, widenedRange, withinRangeAt } from '../physics/cell-limiter.js';
import type { StateGradient } from '../physics/types.js';
import type { ArrangedGraph } from './arrange.js';
import { type Setting, Side } from './setting.js';

/** For each side of each cell, the cell across it, or at a boundary itself; and the offset of the opposite corner. */
function sidesOf({ dimension, count, centres, faces, boundaryFaces }: ArrangedGraph): {
  across: Int32Array[];
  corners: Float64Array;
} {
  const across = Array.from({ length: dimension + 1 }, () => new Int32Array(count));
  const corners = new Float64Array(count * across.length * dimension);
  const found = new Uint8Array(count);
  const add = (row: number, other: number, points: Float64Array, face: number): void => {
    const at = (row * across.length + found[row]) * dimension;
    across[found[row]++][row] = other;
    // The centroid divides the line from a side's centre to the opposite corner as 1 to `dimension`.
    for (let d = 0; d < dimension; d++)
      corners[at + d] = dimension * (centres[row * dimension + d] - points[face * dimension + d]);
  };
  const { left, right, points } = faces;
  for (let face = 0; face < left.length; face++) {
    add(left[face], right[face], points as Float64Array, face);
    add(right[face], left[face], points as Float64Array, face);
  }
  const { volume } = boundaryFaces;
  for (let face = 0; face < volume.length; face++) add(volume[face], volume[face], boundaryFaces.points, face);
  return { across, corners };
}

/** From the state and its gradients to the `limited` gradients. */
export function cornerLimiterStages(setting: Setting, limited: Field): Stage[] {
  const { volumes, graph } = setting.loops;
  const { across, corners } = sidesOf(graph);
  const neighbours = across.map((rows) => volumes.items.rows(rows));
  const offsets = volumes.items.table(corners, across.length * graph.dimension);
  const stage = volumes.stage((sweep) => {
    const { flow, flowGradient } = new Side(sweep, setting, volumes.rows);
    const range = neighbours.reduce<Made<StateRange>>(
      (so, others) => sweep.apply(widenedRange, so, new Side(sweep, setting, others).flow),
      { least: flow, most: flow },
    );
    const gradient = split(sweep.load(offsets), across.length).reduce<Made<StateGradient>>(
      (so, offset) => sweep.apply(withinRangeAt, so, flow, range, offset),
      flowGradient,
    );
    sweep.store(limited, volumes.rows, transposed(gradient as Lane[][]).flat());
  });
  return [stage, ...graph.halo.spreading(limited)];
}
