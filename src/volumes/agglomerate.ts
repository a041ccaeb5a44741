import { type Aggregates, aggregate, type Bonds, linksBetween } from '../linear/aggregates.js';
import { WHOLE } from '../linear/halo.js';
import { adjacency, identity, pickRows } from '../linear/lists.js';
import { aggregateOwn, presentGroups } from '../linear/split-aggregates.js';
import { rotate } from '../mesh/periodic.js';
import { minus, plus } from '../physics/algebra.js';
import type { ArrangedGraph } from './arrange.js';
import { BoundaryFaceList, type BoundaryFaces, type InteriorFaces, type VolumeGraph } from './graph.js';

/** Faces bind volumes as diffusion would, by area over distance. None binds an image, or two volumes of unlike `kinds`. */
export function bondsOf({ dimension, count, faces, centres }: ArrangedGraph, kinds?: Uint8Array): Bonds {
  const [left, right] = [new Int32Array(faces.left.length), new Int32Array(faces.left.length)];
  const strengths = new Float64Array(faces.left.length);
  let links = 0;
  for (let face = 0; face < faces.left.length; face++) {
    const a = faces.left[face];
    const b = faces.right[face];
    if (b >= count || (kinds && kinds[a] !== kinds[b])) continue;
    let area = 0;
    let distance = Number.MIN_VALUE;
    for (let d = 0; d < dimension; d++) {
      const span = centres[a * dimension + d] - centres[b * dimension + d];
      area += faces.areas[face * dimension + d] * faces.areas[face * dimension + d];
      distance += span * span;
    }
    left[links] = a;
    right[links] = b;
    strengths[links++] = Math.sqrt(area / distance);
  }
  return { left: left.subarray(0, links), right: right.subarray(0, links), strengths };
}

/** The faces between groups, each the sum of all that lie between the same two. */
function mergedFaces({ dimension, faces }: VolumeGraph, groups: Aggregates): InteriorFaces {
  const { left, right, linkOf } = linksBetween(faces, groups);
  const areas = new Float64Array(left.length * dimension);
  for (let face = 0; face < linkOf.length; face++) {
    const link = linkOf[face];
    if (link < 0) continue;
    const sign = groups.groupOf[faces.left[face]] === left[link] ? 1 : -1;
    for (let d = 0; d < dimension; d++) areas[link * dimension + d] += sign * faces.areas[face * dimension + d];
  }
  return { left, right, areas };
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

/**
 * Merges volumes in pairs, once for each dimension, into a graph of polyhedra whose faces are sums of the finer ones'.
 * Its `rowOf` gives the agglomerate of each of the finer graph's volumes. In one process, `groups` may be given instead.
 */
export function agglomerate(fine: ArrangedGraph, groups?: Aggregates): VolumeGraph {
  const { dimension, halo, band } = fine;
  const {
    groupOf: rowOf,
    count,
    halo: coarseHalo,
  } = halo.split
    ? presentGroups(halo, aggregateOwn(halo, bondsOf(fine), band, dimension), band)
    : { ...(groups ?? aggregate(bondsOf(fine), band, dimension)), halo: WHOLE };
  const summed = (values: Float64Array, rows: number): Float64Array => {
    const sums = new Float64Array(rows);
    for (let row = 0; row < fine.count; row++) sums[rowOf[row]] += values[row];
    return sums;
  };
  const sizes = summed(fine.sizes, count);
  const middles = new Float64Array(count * dimension);
  for (let row = 0; row < fine.count; row++) {
    const share = fine.sizes[row] / sizes[rowOf[row]];
    for (let d = 0; d < dimension; d++)
      middles[rowOf[row] * dimension + d] += share * fine.centres[row * dimension + d];
  }
  // A rank may have only some of a ghost's volumes.
  coarseHalo.spread({ values: middles, width: dimension });
  const centres = Array.from(middles);
  const groupOf = new Int32Array(fine.sources.length);
  groupOf.set(rowOf);
  const images = mergedImages(fine, groupOf, centres);
  const rows = images.sources.length;
  const faces = mergedFaces(fine, { groupOf, count: rows });
  return {
    dimension,
    sizes: summed(fine.sizes, rows),
    sections: fine.sections && summed(fine.sections, rows),
    centres: Float64Array.from(centres),
    faces,
    boundaryFaces: mergedBoundary(fine, groupOf),
    stencils: adjacency(rows, faces.left, faces.right),
    ...images,
    location: 'cell',
    rowOf,
  };
}
