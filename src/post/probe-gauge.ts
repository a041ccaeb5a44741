/** The state at some points, cheap enough to read at every step. */
import { rowAt } from '../linear/lists.js';
import { locate } from '../mesh/locate.js';
import type { Mesh } from '../mesh/mesh.js';
import { minus } from '../physics/algebra.js';
import type { Vector } from '../physics/types.js';
import type { Discretisation } from '../volumes/discretisation.js';

/** A volume's share of a probe. A cell's state is extrapolated by `offset` first. */
interface Term {
  readonly probe: number;
  readonly row: number;
  readonly weight: number;
  readonly offset?: Vector;
}

export class ProbeGauge {
  private readonly terms: Term[];

  /** Of several ranks, only the first needs the whole `mesh`. */
  constructor(
    private readonly flow: Discretisation,
    mesh: Mesh,
    private readonly points: readonly Vector[],
  ) {
    const { graph, halo } = flow;
    const { location, part, rowOf, sources, centres, dimension } = graph;
    const shares = halo.ranks.broadcast(() =>
      points.map((point): [item: number, weight: number][] => {
        const found = locate(mesh, point);
        return !found ? [] : location === 'node' ? [...found.weights] : [[found.cell, 1]];
      }),
    );
    this.terms = shares.flatMap((items, probe) =>
      items.flatMap(([item, weight]) => {
        const row = rowOf[part ? part[location].numbers.indexOf(item) : item];
        if (row === undefined || !halo.owns(sources[row])) return [];
        return {
          probe,
          row,
          weight,
          offset: location === 'cell' ? minus(points[probe], rowAt(centres, dimension, row)) : undefined,
        };
      }),
    );
  }

  /** A `State` for each point, end to end. */
  read(): Float64Array {
    const { state, problem, halo } = this.flow;
    const size = problem.freeStream.length;
    const states = new Float64Array(this.points.length * size);
    for (const { probe, row, weight, offset } of this.terms)
      for (let k = 0; k < size; k++)
        states[probe * size + k] +=
          weight * (offset ? this.extrapolated(row, k, offset) : state.values[row * state.width + k]);
    return states.length > 0 ? halo.ranks.sum(states) : states;
  }

  /** Linear, but within the range of the cell and its neighbours, so that a shock is not overshot. */
  private extrapolated(row: number, k: number, offset: Vector): number {
    const { values, width } = this.flow.state;
    const { offsets, neighbours, weights, dimension } = this.flow.setting.stencil;
    const own = values[row * width + k];
    let [value, low, high] = [own, own, own];
    for (let j = offsets[row]; j < offsets[row + 1]; j++) {
      const other = values[neighbours[j] * width + k];
      for (let d = 0; d < dimension; d++) value += weights[j * dimension + d] * offset[d] * (other - own);
      low = Math.min(low, other);
      high = Math.max(high, other);
    }
    return Math.min(high, Math.max(low, value));
  }
}
