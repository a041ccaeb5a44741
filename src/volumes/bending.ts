import type { ArrangedGraph } from './arrange.js';
import { leastSquaresWeights } from './least-squares.js';
import type { Condition } from './problem.js';

/** Writes the offset from one row's centre to another's. */
export type Offsets = (row: number, other: number, offset: Float64Array) => void;

export function straightOffsets({ dimension, centres }: ArrangedGraph): Offsets {
  return (row, other, offset) => {
    for (let d = 0; d < dimension; d++) offset[d] = centres[other * dimension + d] - centres[row * dimension + d];
  };
}

/** Bending starts at this ratio of a stencil's longest offset to its shortest, and is whole at twice that. */
const STRETCHED = 3;
/** A larger correction, as a share of the offset, means a corner of the wall and not a curve. */
const SHARP = 0.25;

/** Whether most volumes at the walls are far longer than they are high. */
export function hasWallLayers(
  { dimension, sizes, sources, boundaryFaces: faces }: ArrangedGraph,
  conditions: readonly Condition[],
): boolean {
  let balance = 0;
  faces.boundary.forEach((boundary, face) => {
    if (conditions[boundary].type !== 'wall') return;
    const area = Math.hypot(...faces.areas.subarray(face * dimension, (face + 1) * dimension));
    balance += area ** (dimension / (dimension - 1)) > 4 * STRETCHED * sizes[sources[faces.volume[face]]] ? 1 : -1;
  });
  return balance > 0;
}

/**
 * Offsets that follow curved wall layers: their part along the wall's normal is the difference in wall distance.
 *
 * In a thin layer the straight line to the next centre leaves the layer by many times its thickness. Extrapolating
 * along that line multiplies the steep normal gradient into the streamwise flux, which is inaccurate and unstable.
 * The correction is of second order, and is made only where cells are stretched and the wall distance is smooth
 * (after the approximate mapping of Diskin and Thomas, 2008).
 */
export function bentOffsets(graph: ArrangedGraph, distances: Float64Array): Offsets {
  const { dimension, stencils } = graph;
  const straight = straightOffsets(graph);
  const weights = new Float64Array(stencils.items.length * dimension);
  leastSquaresWeights(graph, straight, weights, false);
  const normals = new Float64Array(distances.length * dimension);
  const shares = new Float64Array(distances.length);
  const scratch = new Float64Array(dimension);
  const lengthOf = (vector: Float64Array, at: number): number =>
    Math.sqrt(vector[at] ** 2 + vector[at + 1] ** 2 + (dimension === 3 ? vector[at + 2] ** 2 : 0));
  for (let row = 0; row < distances.length; row++) {
    let [shortest, longest] = [Number.POSITIVE_INFINITY, 0];
    for (let k = stencils.offsets[row]; k < stencils.offsets[row + 1]; k++) {
      const rise = distances[stencils.items[k]] - distances[row];
      for (let d = 0; d < dimension; d++) normals[row * dimension + d] += weights[k * dimension + d] * rise;
      straight(row, stencils.items[k], scratch);
      shortest = Math.min(shortest, lengthOf(scratch, 0));
      longest = Math.max(longest, lengthOf(scratch, 0));
    }
    const slope = lengthOf(normals, row * dimension);
    if (!(Math.abs(slope - 1) < 0.2)) continue;
    for (let d = 0; d < dimension; d++) normals[row * dimension + d] /= slope;
    shares[row] = Math.max(0, Math.min(1, longest / shortest / STRETCHED - 1));
  }

  return (row, other, offset) => {
    straight(row, other, offset);
    if (shares[row] === 0) return;
    let sag = distances[other] - distances[row];
    for (let d = 0; d < dimension; d++) sag -= normals[row * dimension + d] * offset[d];
    if (Math.abs(sag) > SHARP * lengthOf(offset, 0)) return;
    for (let d = 0; d < dimension; d++) offset[d] += shares[row] * sag * normals[row * dimension + d];
  };
}
