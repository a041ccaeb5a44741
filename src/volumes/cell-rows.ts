import { identity } from '../linear/lists.js';
import { inverseMotion, move, type PeriodicPair } from '../mesh/periodic.js';
import type { VolumeGraph } from './graph.js';

/** A cell as it is seen from the first boundary of a periodic pair. */
export interface CellImage {
  readonly cell: number;
  readonly pair: PeriodicPair;
}

/** The rows of a graph of cells: the cells themselves, and then these images. */
export function cellRows(
  dimension: number,
  { volumes, centroids }: { volumes: Float64Array; centroids: Float64Array },
  images: readonly CellImage[],
  revolved: boolean,
): Pick<VolumeGraph, 'dimension' | 'location' | 'sizes' | 'sections' | 'centres' | 'sources' | 'rotations'> {
  const rows = volumes.length + images.length;
  const [sizes, centres] = [new Float64Array(rows), new Float64Array(rows * dimension)];
  sizes.set(volumes);
  centres.set(centroids);
  const sources = identity(rows);
  const rotations = new Map<number, readonly number[]>();
  images.forEach(({ cell, pair }, k) => {
    const [image, back] = [volumes.length + k, inverseMotion(pair.motion)];
    centres.set(move(back, centroids.subarray(cell * dimension, (cell + 1) * dimension)), image * dimension);
    sources[image] = cell;
    rotations.set(image, back.rotation);
  });
  return {
    dimension,
    location: 'cell',
    sizes: revolved ? sizes.map((size, row) => size * centres[2 * row + 1]) : sizes,
    sections: revolved ? sizes : undefined,
    centres,
    sources,
    rotations,
  };
}
