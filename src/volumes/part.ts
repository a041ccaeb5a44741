/** A rank's part of a flow: its graph, and the way from its values to the whole mesh's and back. */
import { Halo } from '../linear/halo.js';
import { groupBy, identity, type Lists, pick, pickRows, rowAt } from '../linear/lists.js';
import type { Ranks } from '../linear/ranks.js';
import type { MeshPart, Selection } from '../mesh/parts.js';
import { inverseRotation, rotate } from '../mesh/periodic.js';
import type { ArrangedGraph } from './arrange.js';
import type { BoundaryFaces } from './graph.js';

export interface Part extends MeshPart {
  readonly ranks: Ranks;
}

function placeIn(sorted: Int32Array, number: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < number) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The halo of a selection. Each rank tells the owners which of theirs it has. */
function haloOf(ranks: Ranks, { numbers, owners }: Selection): Halo {
  const everyone = identity(ranks.count);
  const [wanted, asked] = [new Float64Array(ranks.count), new Float64Array(ranks.count)];
  for (let k = 0; k < owners.length; k++) if (owners[k] !== ranks.rank) wanted[owners[k]]++;
  const oneEach = identity(ranks.count + 1);
  ranks.exchange(everyone, { offsets: oneEach, values: wanted }, { offsets: oneEach, values: asked });

  const peers = everyone.filter((rank) => wanted[rank] + asked[rank] > 0);
  const ghosts = groupBy(peers.length, (emit) => {
    for (let k = 0; k < owners.length; k++) if (owners[k] !== ranks.rank) emit(placeIn(peers, owners[k]), k);
  });
  const offsets = new Int32Array(peers.length + 1);
  for (const [k, peer] of peers.entries()) offsets[k + 1] = offsets[k] + asked[peer];
  const values = new Float64Array(offsets[peers.length]);
  ranks.exchange(
    peers,
    { offsets: ghosts.offsets, values: new Float64Array(pick(numbers, ghosts.items)) },
    { offsets, values },
  );
  const lent: Lists = { offsets, items: new Int32Array(values.map((number) => placeIn(numbers, number))) };
  return new Halo(ranks, numbers.length, peers, lent, ghosts);
}

/** A volume whose area vectors sum to less than this share of their sizes is closed. */
const CLOSED = 1e-9;

/** The graph's boundary faces, and one more on the boundary `cut` for each ghost that lacks some of its faces. */
function withCutFaces(graph: ArrangedGraph, halo: Halo, cut: number): BoundaryFaces {
  const { dimension, faces, boundaryFaces: given, sources, rotations, sections, centres } = graph;
  const gaps = new Float64Array(sources.length * dimension);
  const sizes = new Float64Array(sources.length);
  const takeAway = (rows: Int32Array, areas: Float64Array, sign: number): void => {
    for (let face = 0; face < rows.length; face++) {
      if (halo.owns(sources[rows[face]])) continue;
      for (let d = 0; d < dimension; d++) {
        gaps[rows[face] * dimension + d] -= sign * areas[face * dimension + d];
        sizes[sources[rows[face]]] += Math.abs(areas[face * dimension + d]);
      }
    }
  };
  takeAway(faces.left, faces.areas, 1);
  takeAway(faces.right, faces.areas, -1);
  takeAway(given.volume, given.areas, 1);
  for (const [image, rotation] of rotations) {
    const turned = rotate(inverseRotation(rotation), rowAt(gaps, dimension, image));
    for (let d = 0; d < dimension; d++) gaps[sources[image] * dimension + d] += turned[d];
  }
  // A ring's area vectors sum to its section, pointing away from the axis.
  if (sections) for (const row of halo.ghosts.items) gaps[2 * row + 1] += sections[row];
  const open = halo.ghosts.items.filter((row) => Math.hypot(...rowAt(gaps, dimension, row)) > CLOSED * sizes[row]);
  const joined = <T extends Int32Array | Float64Array>(type: new (length: number) => T, first: T, more: T): T => {
    const both = new type(first.length + more.length);
    both.set(first);
    both.set(more, first.length);
    return both;
  };
  return {
    volume: joined<Int32Array>(Int32Array, given.volume, open),
    boundary: joined<Int32Array>(Int32Array, given.boundary, new Int32Array(open.length).fill(cut)),
    areas: joined<Float64Array>(Float64Array, given.areas, pickRows(gaps, dimension, open)),
    points: joined<Float64Array>(Float64Array, given.points, pickRows(centres, dimension, open)),
  };
}

/**
 * Makes the graph of a part's mesh one among the ranks'. Its ghosts' residuals are not used, but their rows of the
 * Jacobian are the overlap of the preconditioner. So they are closed by a last boundary, whose condition must be `cut`.
 */
export function joinGraph(graph: ArrangedGraph, part: Part): ArrangedGraph {
  const rowHalo = haloOf(part.ranks, part[graph.location]).grouped(graph.rowOf, graph.sources.length);
  const halo = rowHalo.grouped(graph.sources, graph.count);
  return { ...graph, part, halo, rowHalo, boundaryFaces: withCutFaces(graph, halo, part.mesh.boundaryNames.length) };
}

function placesOf(owners: Int32Array, rank: number): Int32Array {
  const places = new Int32Array(owners.length);
  let count = 0;
  for (let k = 0; k < owners.length; k++) if (owners[k] === rank) places[count++] = k;
  return places.subarray(0, count);
}

function putRows(whole: Float64Array, width: number, places: Int32Array, rows: Float64Array): void {
  for (let k = 0, from = 0; k < places.length; k++) {
    for (let to = places[k] * width, end = to + width; to < end; ) whole[to++] = rows[from++];
  }
}

type Kind = 'node' | 'cell' | 'face';

/** From values on each rank's part to those on the whole mesh, which rank 0 gets. The others get none. */
export function gatherWhole(part: Part | undefined, kind: Kind, values: Float64Array, width: number): Float64Array {
  if (!part) return values;
  const { ranks } = part;
  const { numbers, owners, total } = part[kind];
  const own = placesOf(owners, ranks.rank);
  const whole = new Float64Array(ranks.rank === 0 ? total * width : 0);
  for (const [places, rows] of ranks.gather([pick(numbers, own), pickRows(values, width, own)] as const))
    putRows(whole, width, places, rows);
  return whole;
}

/** From rank 0's values on the whole mesh to each rank's on its part. */
export function scatterWhole(part: Part | undefined, kind: Kind, whole: Float64Array, width: number): Float64Array {
  if (!part) return whole;
  const wanted = part.ranks.gather(part[kind].numbers);
  return part.ranks.scatter((rank) => pickRows(whole, width, wanted[rank]));
}
