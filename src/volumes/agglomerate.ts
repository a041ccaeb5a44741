import { adjacency, findInList, groupBy, identity, pickRows, sortedSets } from '../linear/lists.js';
import { rotate } from '../mesh/periodic.js';
import { minus, plus } from '../physics/algebra.js';
import type { ArrangedGraph } from './arrange.js';
import { BoundaryFaceList, type BoundaryFaces, type VolumeGraph } from './graph.js';

/** A graph on its way to agglomerates. */
interface Draft extends VolumeGraph {
  /** For each face, how many of the fine graph's it stands for. */
  readonly folds: Int32Array;
}

/** The faces between groups, each the sum of all that lie between the same two. */
function mergedFaces(
  { dimension, faces, folds: fineFolds }: Draft,
  groupOf: Int32Array,
  groups: number,
): Pick<Draft, 'faces' | 'folds'> {
  const from = faces.left.map((row) => groupOf[row]);
  const to = faces.right.map((row) => groupOf[row]);
  const links = sortedSets(
    groupBy(groups, (emit) => {
      for (let face = 0; face < from.length; face++)
        if (from[face] !== to[face]) emit(Math.min(from[face], to[face]), Math.max(from[face], to[face]));
    }),
  );
  const areas = new Float64Array(links.items.length * dimension);
  const folds = new Int32Array(links.items.length);
  for (let face = 0; face < from.length; face++) {
    if (from[face] === to[face]) continue;
    const link = findInList(links, Math.min(from[face], to[face]), Math.max(from[face], to[face]));
    folds[link] += fineFolds[face];
    const sign = from[face] < to[face] ? 1 : -1;
    for (let d = 0; d < dimension; d++) areas[link * dimension + d] += sign * faces.areas[face * dimension + d];
  }
  const left = new Int32Array(links.items.length);
  for (let group = 0; group < groups; group++) left.fill(group, links.offsets[group], links.offsets[group + 1]);
  return { faces: { left, right: links.items, areas }, folds };
}

function mergedBoundary({ dimension, boundaryFaces: faces }: VolumeGraph, groupOf: Int32Array): BoundaryFaces {
  const list = new BoundaryFaceList();
  faces.volume.forEach((row, face) => {
    const [area, point] = [faces.areas, faces.points].map((all) =>
      all.subarray(face * dimension, (face + 1) * dimension),
    );
    list.merge(groupOf[row], faces.boundary[face], area, point);
  });
  return list.finish();
}

/** Gives each volume a group of two, with the free neighbour that it is most tightly bound to, or else a third place. */
function pairUp(
  { dimension, faces, sources, centres, folds }: Draft,
  order: Int32Array,
): { groupOf: Int32Array; count: number } {
  const { left, right, areas } = faces;
  // The number of faces comes first, which makes blocks and not rows: a smoother cannot damp waves of four cells and
  // more. Then comes area over distance, by which diffusion binds them.
  const bonds = new Float64Array(left.length);
  for (let face = 0; face < left.length; face++) {
    let [area, distance] = [0, Number.MIN_VALUE];
    for (let d = 0; d < dimension; d++) {
      area += areas[face * dimension + d] ** 2;
      distance += (centres[left[face] * dimension + d] - centres[right[face] * dimension + d]) ** 2;
    }
    bonds[face] = area / distance;
  }
  const tighter = (face: number, other: number): boolean =>
    other < 0 || (folds[face] - folds[other] || bonds[face] - bonds[other]) > 0;
  const around = groupBy(sources.length, (emit) => {
    for (let face = 0; face < left.length; face++) {
      if (sources[left[face]] !== left[face] || sources[right[face]] !== right[face]) continue;
      emit(left[face], face);
      emit(right[face], face);
    }
  });
  const groupOf = new Int32Array(sources.length).fill(-1);
  let count = 0;
  for (const row of order) {
    if (groupOf[row] >= 0 || sources[row] !== row) continue;
    let [free, any] = [-1, -1];
    for (let k = around.offsets[row]; k < around.offsets[row + 1]; k++) {
      const face = around.items[k];
      if (tighter(face, any)) any = face;
      if (groupOf[left[face] + right[face] - row] < 0 && tighter(face, free)) free = face;
    }
    if (free >= 0) groupOf[left[free]] = groupOf[right[free]] = count++;
    else groupOf[row] = any >= 0 ? groupOf[left[any] + right[any] - row] : count++;
  }
  return { groupOf, count };
}

/** Gives each image the image of its volume's group, one for each place where that group appears. Adds to `centres`. */
function mergedImages(
  graph: VolumeGraph,
  groupOf: Int32Array,
  centres: number[],
): Pick<VolumeGraph, 'sources' | 'rotations'> {
  const { dimension } = graph;
  const fineCentre = (row: number): number[] => [...pickRows(graph.centres, dimension, [row])];
  const centreOf = (group: number): number[] => centres.slice(group * dimension, (group + 1) * dimension);
  const apart = (a: number[], b: number[]): number => Math.hypot(...minus(a, b));
  const sources = Array.from(identity(centres.length / dimension));
  const rotations = new Map<number, readonly number[]>();
  const imagesOf = new Map<number, number[]>();
  for (const [image, rotation] of graph.rotations) {
    const group = groupOf[graph.sources[image]];
    const centre = plus(fineCentre(image), rotate(rotation, minus(centreOf(group), fineCentre(graph.sources[image]))));
    const known = imagesOf.get(group) ?? [];
    const same = known.find((other) => apart(centreOf(other), centre) < 0.01 * apart(centreOf(group), centre));
    groupOf[image] = same ?? sources.push(group) - 1;
    if (same !== undefined) continue;
    centres.push(...centre);
    rotations.set(groupOf[image], rotation);
    imagesOf.set(group, [...known, groupOf[image]]);
  }
  return { sources: Int32Array.from(sources), rotations };
}

/** The graph's first rows must be its volumes, in `order`, with their images' sizes included. So are the result's. */
function mergePairs(graph: Draft, order: Int32Array): Draft {
  const { dimension } = graph;
  const { groupOf, count } = pairUp(graph, order);
  const summed = (values: Float64Array, rows: number): Float64Array => {
    const sums = new Float64Array(rows);
    for (let row = 0; row < order.length; row++) sums[groupOf[row]] += values[row];
    return sums;
  };
  const sizes = summed(graph.sizes, count);
  const centres = new Array<number>(count * dimension).fill(0);
  for (let row = 0; row < order.length; row++) {
    const share = graph.sizes[row] / sizes[groupOf[row]];
    for (let d = 0; d < dimension; d++)
      centres[groupOf[row] * dimension + d] += share * graph.centres[row * dimension + d];
  }
  const images = mergedImages(graph, groupOf, centres);
  const rows = images.sources.length;
  const { faces, folds } = mergedFaces(graph, groupOf, rows);
  return {
    dimension,
    sizes: summed(graph.sizes, rows),
    sections: graph.sections && summed(graph.sections, rows),
    centres: Float64Array.from(centres),
    faces,
    folds,
    boundaryFaces: mergedBoundary(graph, groupOf),
    stencils: adjacency(rows, faces.left, faces.right),
    ...images,
    location: 'cell',
    rowOf: graph.rowOf.map((row) => groupOf[row]),
  };
}

/**
 * Merges volumes in pairs, once for each dimension, into a graph of polyhedra whose faces are sums of the finer ones'.
 * Its `rowOf` gives the agglomerate of each of the finer graph's volumes.
 */
export function agglomerate(fine: ArrangedGraph): VolumeGraph {
  let graph = mergePairs({ ...fine, rowOf: identity(fine.count), folds: fine.faces.left.map(() => 1) }, fine.band);
  for (let pass = 1; pass < fine.dimension; pass++)
    graph = mergePairs(graph, identity(graph.sources.length - graph.rotations.size));
  return graph;
}
