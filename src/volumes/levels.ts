import type { Aggregates } from '../linear/aggregates.js';
import type { Interpolation } from '../linear/interpolation.js';
import { identity } from '../linear/lists.js';
import type { MeshLevel } from '../mesh/levels.js';
import type { Mesh } from '../mesh/mesh.js';
import { type PeriodicPair, pairsOn } from '../mesh/periodic.js';
import { agglomerate } from './agglomerate.js';
import { type ArrangedGraph, arrange } from './arrange.js';
import type { VolumeGraph } from './graph.js';
import { medianDual } from './median-dual.js';

/** A coarser graph of the same domain. Lists of these run from fine to coarse. */
export interface GraphLevel {
  readonly graph: ArrangedGraph;
  /** From this graph's rows, images among them, to the volumes of the graph before it. */
  readonly interpolation: Interpolation;
}

/** A coarse level gives a thread no fewer volumes than this. */
const LEAST_SHARE = 500;
/** Agglomeration ends before a level of fewer volumes, or one that is hardly smaller than the last. */
const COARSEST = { volumes: 12, share: 0.6 };
/** What each neighbour's agglomerate counts for in a volume's value, against 1 for its own. */
const NEIGHBOUR_WEIGHT = 0.2;

export function isWorthwhile(volumes: number, finerVolumes: number): boolean {
  return volumes >= COARSEST.volumes && volumes <= COARSEST.share * finerVolumes;
}

function arrangeBelow(finer: ArrangedGraph, graph: VolumeGraph): ArrangedGraph {
  return arrange(graph, Math.max(1, Math.min(finer.ranges.length, Math.floor(graph.sizes.length / LEAST_SHARE))));
}

/** Builds an interpolation row by row. Weights on the same source are summed, and each row's are scaled to sum to 1. */
function interpolationOf(
  rows: number,
  visit: (row: number, add: (source: number, weight: number) => void) => void,
): Interpolation {
  const offsets = new Int32Array(rows + 1);
  const items: number[] = [];
  const weights: number[] = [];
  let [first, total] = [0, 0];
  const add = (source: number, weight: number): void => {
    const known = items.indexOf(source, first);
    if (known < 0) weights[items.push(source) - 1] = weight;
    else weights[known] += weight;
    total += weight;
  };
  for (let row = 0; row < rows; row++) {
    [first, total] = [items.length, 0];
    visit(row, add);
    for (let k = first; k < items.length; k++) weights[k] /= total;
    offsets[row + 1] = items.length;
  }
  return { offsets, items: Int32Array.from(items), weights: Float64Array.from(weights) };
}

/** Ever larger agglomerates. A volume takes its own agglomerate's value, smoothed once with its neighbours'. */
export function agglomeratedLevels(
  fine: ArrangedGraph,
  group?: (graph: ArrangedGraph) => Aggregates | undefined,
): GraphLevel[] {
  const own = arrangeBelow(fine, agglomerate(fine, group?.(fine)));
  const graph = { ...own, halo: fine.halo.grouped(own.rowOf, own.count) };
  if (!isWorthwhile(graph.halo.total(graph.count), fine.halo.total(fine.count))) return [];
  const { offsets, items } = fine.stencils;
  const interpolation = interpolationOf(fine.count, (row, add) => {
    if (!fine.halo.owns(row)) return;
    add(graph.rowOf[row], 1);
    for (let k = offsets[row]; k < offsets[row + 1]; k++)
      if (items[k] < fine.count) add(graph.rowOf[items[k]], NEIGHBOUR_WEIGHT);
  });
  return [{ graph, interpolation }, ...agglomeratedLevels(graph, group)];
}

/** The median duals of coarser meshes. If the fine volumes are cells, each takes the mean over its corners. */
export function meshLevels(
  fine: ArrangedGraph,
  { cells }: Mesh,
  pairs: readonly PeriodicPair[],
  levels: readonly MeshLevel[],
): GraphLevel[] {
  let finer = fine;
  return levels.map(({ mesh, interpolation: { offsets, items, weights } }) => {
    const graph = arrangeBelow(finer, medianDual(mesh, pairsOn(mesh, pairs), fine.sections !== undefined));
    const itemOf = identity(finer.sources.length);
    for (let item = 0; item < finer.rowOf.length; item++) itemOf[finer.rowOf[item]] = item;
    const atNodes = finer.location === 'node';
    const interpolation = interpolationOf(finer.count, (row, add) => {
      const item = itemOf[row];
      for (let j = atNodes ? item : cells.offsets[item]; j < (atNodes ? item + 1 : cells.offsets[item + 1]); j++) {
        const node = atNodes ? j : cells.nodes[j];
        for (let k = offsets[node]; k < offsets[node + 1]; k++) add(graph.rowOf[items[k]], weights[k]);
      }
    });
    finer = graph;
    return { graph, interpolation };
  });
}
