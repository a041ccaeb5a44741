import { nearestOnTriangle } from '../../geometry/nearest.js';
import type { Point3 } from '../../geometry/patch.js';
import type { Mesh } from '../../mesh/mesh.js';
import { shapeGradients } from '../../mesh/shape-gradients.js';
import { shapes } from '../../mesh/shapes.js';
import { cellOfSide, MAX_SIDES, topologyOf } from '../../mesh/topology.js';
import { areaTo } from '../half-edges.js';

/** A weight this near zero is rounding. */
export const SLACK = 1e-12;

/**
 * Finds a point among triangles or tetrahedra. The search spreads only through sides that face the point, so it stays
 * near its start, and cannot go round the edge of a thin body to the cells behind it.
 */
export class CellSearch {
  /** The last answer: a cell, and a weight for each of its corners. */
  cell = 0;
  readonly weights = new Float64Array(4);
  private readonly mesh: Mesh;
  private readonly size: number;
  /** The cell beyond the side that faces each corner, or -1. */
  private readonly beyond: Int32Array;
  private readonly visits: Int32Array;
  private visit = 0;
  private readonly point: Point3 = [0, 0, 0];
  private readonly gradients = new Float64Array(12);
  private readonly pending: number[] = [];
  /** The corners whose facing sides, on the boundary, stood in the way. */
  private readonly walls: number[] = [];

  constructor(mesh: Mesh) {
    const size = mesh.dimension + 1;
    const { shared } = topologyOf(mesh);
    const facing = shapes[mesh.cells.shapes[0]].sides.map((side) => [0, 1, 2, 3].findIndex((k) => !side.includes(k)));
    this.mesh = mesh;
    this.size = size;
    this.visits = new Int32Array(mesh.cells.shapes.length);
    this.beyond = new Int32Array(mesh.cells.nodes.length).fill(-1);
    for (let k = 0; k < shared.length; k++) {
      this.beyond[size * cellOfSide(shared[k]) + facing[shared[k] % MAX_SIDES]] = cellOfSide(shared[k ^ 1]);
    }
  }

  /** Begins a search for point number `index` of `coordinates`. */
  aim(coordinates: ArrayLike<number>, index: number): void {
    const { dimension } = this.mesh;
    for (let d = 0; d < dimension; d++) this.point[d] = coordinates[dimension * index + d];
    this.visit++;
    if (this.walls.length > 0) this.walls.length = 0;
  }

  /** Sets the point's barycentric weights in a cell, and gives the least. */
  weigh(cell: number): number {
    const { size, weights } = this;
    const sum = size === 3 ? this.measureAreas(3 * cell) : this.measureVolumes(4 * cell);
    let least = Infinity;
    for (let k = 0; k < size; k++) {
      weights[k] /= sum;
      least = Math.min(least, weights[k]);
    }
    this.cell = cell;
    return least;
  }

  /** Whether a cell that holds the point is reached from `start`. After a miss another start may be tried. */
  reach(start: number): boolean {
    const { size, weights, beyond, visits, pending } = this;
    pending[0] = start;
    for (let count = 1; count > 0; ) {
      const cell = pending[--count];
      if (visits[cell] === this.visit) continue;
      visits[cell] = this.visit;
      const least = this.weigh(cell);
      if (least >= -SLACK) return true;
      let best = -1;
      for (let k = 0; k < size; k++) {
        if (weights[k] >= -SLACK) continue;
        const other = beyond[size * cell + k];
        if (other < 0) this.walls.push(size * cell + k);
        else if (weights[k] === least && best < 0) best = other;
        else pending[count++] = other;
      }
      if (best >= 0) pending[count++] = best;
    }
    return false;
  }

  /** After a miss, takes the nearest point of the boundary that the search met. */
  project(): void {
    const { size, weights } = this;
    const { dimension, coordinates: x, cells } = this.mesh;
    let least = Infinity;
    for (const wall of this.walls) {
      const first = wall - (wall % size);
      // A side in 2D serves as a triangle whose last corner is repeated.
      const places = [1, 2, dimension].map((step) => (wall + step) % size);
      const [a, b, c] = places.map((place): Point3 => {
        const at = dimension * cells.nodes[first + place];
        return [x[at], x[at + 1], dimension === 3 ? x[at + 2] : 0];
      });
      const { u, v, distance } = nearestOnTriangle(this.point, a, b, c);
      if (distance >= least) continue;
      least = distance;
      this.cell = first / size;
      weights.fill(0);
      weights[places[0]] += 1 - u - v;
      weights[places[1]] += u;
      weights[places[2]] += v;
    }
  }

  /** Sets the weights to the parts into which the point cuts a triangle, and gives their sum. */
  private measureAreas(at: number): number {
    const { mesh, weights, point } = this;
    const { nodes } = mesh.cells;
    weights[0] = areaTo(mesh.coordinates, nodes[at + 1], nodes[at + 2], point[0], point[1]);
    weights[1] = areaTo(mesh.coordinates, nodes[at + 2], nodes[at], point[0], point[1]);
    weights[2] = areaTo(mesh.coordinates, nodes[at], nodes[at + 1], point[0], point[1]);
    return weights[0] + weights[1] + weights[2];
  }

  private measureVolumes(at: number): number {
    const { mesh, weights, gradients, point } = this;
    const { nodes } = mesh.cells;
    shapeGradients(mesh, nodes, at, gradients);
    for (let k = 0; k < 4; k++) {
      const base = 3 * nodes[at + ((k + 1) % 4)];
      weights[k] = 0;
      for (let d = 0; d < 3; d++) weights[k] += gradients[3 * k + d] * (point[d] - mesh.coordinates[base + d]);
    }
    return weights[0] + weights[1] + weights[2] + weights[3];
  }
}
