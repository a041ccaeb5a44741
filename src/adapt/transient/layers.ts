/** Safety layers: the flagged places, widened by as far as their waves can go before the next adaptation. */
import { adjacency, type Lists } from '../../linear/lists.js';
import { nodeCount } from '../../mesh/mesh.js';
import { NodeQueue } from '../queue.js';
import type { Hierarchy } from '../subdivide/hierarchy.js';
import type { Regions } from '../subdivide/regions.js';
import { squaredDistance } from '../subdivide/volume.js';

/** The ways from node to node: along edges, and at no cost between periodic images. */
export class Paths {
  private readonly neighbours: Lists;
  private readonly lengths: Float64Array;

  constructor(hierarchy: Hierarchy, links: readonly number[]) {
    const { mesh } = hierarchy;
    const { ends } = hierarchy.edges();
    const edges = ends.length / 2;
    const [left, right] = [0, 1].map((end) => {
      const nodes = new Int32Array(edges + links.length / 2);
      for (let edge = 0; edge < edges; edge++) nodes[edge] = ends[2 * edge + end];
      for (let k = end; k < links.length; k += 2) nodes[edges + (k >> 1)] = links[k];
      return nodes;
    });
    this.neighbours = adjacency(nodeCount(mesh), left, right);
    const { offsets, items } = this.neighbours;
    this.lengths = new Float64Array(items.length);
    for (let node = 0; node + 1 < offsets.length; node++)
      for (let k = offsets[node]; k < offsets[node + 1]; k++)
        this.lengths[k] = Math.sqrt(squaredDistance(mesh.coordinates, mesh.dimension, node, items[k]));
    for (let k = 0; k < links.length; k++) this.lengths[items.indexOf(links[k ^ 1], offsets[links[k]])] = 0;
  }

  /**
   * For each level, the most by which any node that wants it outreaches its path to each node, by Dijkstra's method.
   * Paths are followed one edge past their reach, so that the region's rim can be interpolated.
   */
  regions(wanted: Uint8Array, reaches: Float64Array, levels: number): Regions {
    const { offsets, items } = this.neighbours;
    const { lengths } = this;
    const queue = new NodeQueue();
    const depths = new Float64Array(wanted.length).fill(-Infinity);
    const regions: Float64Array[] = [];
    const waiting = new Uint8Array(wanted.length);
    const offer = (node: number, depth: number): void => {
      depths[node] = depth;
      if (depth < 0) return;
      waiting[node] = 1;
      queue.push(node, -depth);
    };
    for (let level = levels; level > 0; level--) {
      for (let node = 0; node < wanted.length; node++)
        if (wanted[node] === level && reaches[node] > depths[node]) offer(node, reaches[node]);
      while (queue.size > 0) {
        const node = queue.pop();
        if (!waiting[node]) continue;
        waiting[node] = 0;
        for (let k = offsets[node]; k < offsets[node + 1]; k++)
          if (depths[node] - lengths[k] > depths[items[k]]) offer(items[k], depths[node] - lengths[k]);
      }
      regions[level - 1] = depths.slice();
    }
    return regions;
  }
}
