import type { Range } from '../kernels/jobs.js';
import { adjacency, groupBy, type Lists, pickRows, placesIn, sortedSets } from '../linear/lists.js';
import { bandOrder, partition } from '../mesh/ordering.js';
import type { InteriorFaces, VolumeGraph } from './graph.js';

/**
 * A graph renumbered for speed. Each thread's volumes lie together, in band order, and images come after all volumes.
 * Faces are sorted by their left row, which is the lower. A volume's size includes its images'.
 */
export interface ArrangedGraph extends VolumeGraph {
  /** The number of volumes, without images. */
  readonly count: number;
  /** Each part's volumes. The last part also writes the images. */
  readonly ranges: readonly Range[];
  readonly partOf: Int32Array;
  /** The volumes that share a face, directly or through an image. */
  readonly neighbours: Lists;
  /** All volumes in band order, whatever their part. */
  readonly band: Int32Array;
}

function neighboursOf({ faces, sources }: Pick<VolumeGraph, 'faces' | 'sources'>, count: number): Lists {
  return adjacency(
    count,
    faces.left.map((row) => sources[row]),
    faces.right.map((row) => sources[row]),
  );
}

function renumberFaces(faces: InteriorFaces, place: Int32Array, dimension: number): InteriorFaces {
  const from = faces.left.map((row) => place[row]);
  const to = faces.right.map((row) => place[row]);
  const { items: order } = groupBy(place.length, (emit) => {
    for (let face = 0; face < from.length; face++) emit(Math.min(from[face], to[face]), face);
  });
  const areas = pickRows(faces.areas, dimension, order);
  for (let k = 0; k < order.length; k++) {
    if (from[order[k]] > to[order[k]]) for (let d = 0; d < dimension; d++) areas[k * dimension + d] *= -1;
  }
  return {
    left: order.map((face) => Math.min(from[face], to[face])),
    right: order.map((face) => Math.max(from[face], to[face])),
    areas,
    points: faces.points && pickRows(faces.points, dimension, order),
  };
}

export function arrange(graph: VolumeGraph, parts: number): ArrangedGraph {
  const { dimension, stencils } = graph;
  const rows = graph.sizes.length;
  const linked = neighboursOf(graph, rows);
  const band = bandOrder(linked);
  const owners = partition(graph.centres, dimension, linked, parts);
  const isImage = (row: number): boolean => graph.sources[row] !== row;
  const { offsets, items: order } = groupBy(parts + 1, (emit) => {
    for (const row of band) emit(isImage(row) ? parts : owners[row], row);
  });
  const place = placesIn(order);
  const count = offsets[parts];
  const sources = order.map((row) => place[graph.sources[row]]);
  const withImages = (measures: Float64Array): Float64Array => {
    const sums = pickRows(measures, 1, order);
    for (let image = count; image < rows; image++) sums[sources[image]] += sums[image];
    return sums;
  };
  const faces = renumberFaces(graph.faces, place, dimension);
  return {
    dimension,
    count,
    sizes: withImages(graph.sizes),
    sections: graph.sections && withImages(graph.sections),
    sources,
    faces,
    centres: pickRows(graph.centres, dimension, order),
    boundaryFaces: { ...graph.boundaryFaces, volume: graph.boundaryFaces.volume.map((row) => place[row]) },
    stencils: sortedSets(
      groupBy(rows, (emit) => {
        for (let row = 0; row < rows; row++) {
          for (let k = stencils.offsets[row]; k < stencils.offsets[row + 1]; k++)
            emit(place[row], place[stencils.items[k]]);
        }
      }),
    ),
    rotations: new Map([...graph.rotations].map(([row, rotation]) => [place[row], rotation])),
    location: graph.location,
    rowOf: graph.rowOf.map((row) => place[row]),
    ranges: Array.from({ length: parts }, (_, part) => [offsets[part], offsets[part + 1]]),
    partOf: order.map((row) => (isImage(row) ? parts - 1 : owners[row])),
    neighbours: neighboursOf({ faces, sources }, count),
    band: band.filter((row) => !isImage(row)).map((row) => place[row]),
  };
}
