/** Interpolation between node-nested meshes, by walking both in step (Brune, Knepley and Scott, section 3). */
import type { Interpolation } from '../../linear/interpolation.js';
import { type Lists, listOf } from '../../linear/lists.js';
import { meanPoint, nodeCount } from '../../mesh/mesh.js';
import { elementsAroundNodes } from '../../mesh/topology.js';
import { CellSearch, SLACK } from './cell-search.js';
import { Kind, type Stage, type Thinned } from './stage.js';

/** The share of the way to the middle of its neighbours that takes a boundary node just inside its own side. */
const NUDGE = 0.1;

class PairedSearch {
  private readonly fine: Stage;
  private readonly coarse: Stage;
  private readonly search: CellSearch;
  private readonly size: number;
  /** The coarse cell of each fine node, or -1, and the weights of its corners. */
  private readonly cells: Int32Array;
  private readonly weights: Float64Array;
  /** Nodes whose cell is on their neighbours' side of any thin body. One at the body's edge has cells on both. */
  private readonly guides: Uint8Array;
  private around?: Lists;

  constructor(fine: Stage, { stage, origins }: Thinned) {
    this.fine = fine;
    this.coarse = stage;
    this.search = new CellSearch(stage.mesh);
    this.size = stage.mesh.dimension + 1;
    this.cells = new Int32Array(fine.kinds.length).fill(-1);
    this.weights = new Float64Array(this.size * fine.kinds.length);
    this.guides = new Uint8Array(fine.kinds.length);
    const { nodes } = stage.mesh.cells;
    for (let k = 0; k < nodes.length; k++) {
      const node = origins[nodes[k]];
      if (this.cells[node] >= 0) continue;
      this.cells[node] = Math.floor(k / this.size);
      this.weights[this.size * node + (k % this.size)] = 1;
      this.guides[node] = Number(fine.kinds[node] === Kind.interior);
    }
  }

  /** Places the nodes that can be reached from guides, or else from any node that has its place. */
  spread(guidesOnly: boolean): void {
    const { cells, guides } = this;
    const { offsets, items } = this.fine.graphs[0];
    if (!cells.includes(-1)) return;
    const queue = new Int32Array(cells.length);
    let end = 0;
    for (let node = 0; node < cells.length; node++)
      if (guidesOnly ? guides[node] : cells[node] >= 0) queue[end++] = node;
    for (let next = 0; next < end; next++) {
      const from = queue[next];
      for (let k = offsets[from]; k < offsets[from + 1]; k++) {
        const node = items[k];
        if (cells[node] >= 0) continue;
        this.place(node, guides[from] ? cells[from] : this.cellFacing(from, node));
        if (guides[node] || !guidesOnly) queue[end++] = node;
      }
    }
  }

  /** Leaves out the weights that are rounding, so a node on a coarse edge depends on its two ends alone. */
  interpolation(): Interpolation {
    const { size, cells } = this;
    const corners = this.coarse.mesh.cells.nodes;
    const offsets = new Int32Array(cells.length + 1);
    const items = new Int32Array(this.weights.length);
    const weights = new Float64Array(this.weights.length);
    let count = 0;
    for (let node = 0; node < cells.length; node++) {
      let sum = 0;
      for (let k = 0; k < size; k++) {
        const weight = this.weights[size * node + k];
        if (weight <= SLACK) continue;
        items[count] = corners[size * cells[node] + k];
        weights[count++] = weight;
        sum += weight;
      }
      for (let k = offsets[node]; k < count; k++) weights[k] /= sum;
      offsets[node + 1] = count;
    }
    return { offsets, items: items.slice(0, count), weights: weights.slice(0, count) };
  }

  private place(node: number, start: number): void {
    const { search, cells, guides, size } = this;
    const { offsets, items } = this.fine.graphs[0];
    search.aim(this.fine.mesh.coordinates, node);
    let found = search.reach(start);
    for (let k = offsets[node]; !found && k < offsets[node + 1]; k++) {
      found = guides[items[k]] === 1 && search.reach(cells[items[k]]);
    }
    if (!found) search.project();
    cells[node] = search.cell;
    for (let k = 0; k < size; k++) this.weights[size * node + k] = search.weights[k];
    guides[node] = Number(this.fine.kinds[node] <= Kind.boundary);
  }

  /** Of the cells that touch the one of `from`, that which best holds a point just on the domain's side of `node`. */
  private cellFacing(from: number, node: number): number {
    const { search, size } = this;
    const { mesh, graphs } = this.fine;
    const coarse = this.coarse.mesh;
    this.around ??= elementsAroundNodes(coarse.cells, nodeCount(coarse));
    const middle = meanPoint(mesh, listOf(graphs[0], node));
    search.aim(
      middle.map((x, d) => NUDGE * x + (1 - NUDGE) * mesh.coordinates[mesh.dimension * node + d]),
      0,
    );
    let [best, most] = [this.cells[from], -Infinity];
    for (let k = 0; k < size; k++) {
      if (this.weights[size * from + k] <= SLACK) continue;
      for (const cell of listOf(this.around, coarse.cells.nodes[size * this.cells[from] + k])) {
        const least = search.weigh(cell);
        if (least > most) [best, most] = [cell, least];
      }
    }
    return best;
  }
}

/** Kept nodes inject. Others take barycentric weights, at the nearest point of the coarse mesh if they lie outside it. */
export function nestedInterpolation(fine: Stage, coarse: Thinned): Interpolation {
  const search = new PairedSearch(fine, coarse);
  search.spread(true);
  search.spread(false);
  return search.interpolation();
}
