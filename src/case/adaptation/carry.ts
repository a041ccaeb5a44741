/** The flow of one mesh of a hierarchy as the start on the next, with the same mass, momentum and energy. */
import type { Hierarchy } from '../../adapt/subdivide/hierarchy.js';
import { meshStates } from '../../post/states.js';
import type { Simulation } from '../simulation.js';

interface Layout {
  readonly width: number;
  readonly dimension: number;
  readonly gamma: number;
}

/** In place. Unknowns after the pressure are per unit of mass, like the velocity. */
function makeConserved(rows: Float64Array, { width, dimension, gamma }: Layout): void {
  for (let at = 0; at < rows.length; at += width) {
    let kinetic = 0;
    for (let d = 1; d <= dimension; d++) kinetic += 0.5 * rows[at] * rows[at + d] ** 2;
    const energy = rows[at + dimension + 1] / (gamma - 1) + kinetic;
    for (let k = 1; k < width; k++) rows[at + k] *= rows[at];
    rows[at + dimension + 1] = energy;
  }
}

/** The inverse. It tells whether every density and pressure is positive. */
function makePrimitive(rows: Float64Array, { width, dimension, gamma }: Layout): boolean {
  let positive = true;
  for (let at = 0; at < rows.length; at += width) {
    let internal = rows[at + dimension + 1];
    for (let k = 1; k < width; k++) rows[at + k] /= rows[at];
    for (let d = 1; d <= dimension; d++) internal -= 0.5 * rows[at] * rows[at + d] ** 2;
    rows[at + dimension + 1] = (gamma - 1) * internal;
    positive &&= rows[at] > 0 && internal > 0;
  }
  return positive;
}

/** The solver's own volumes, which may be rings. Periodic nodes share theirs. */
function sizesOf({ flow: { graph } }: Simulation): Float64Array {
  const { rowOf, sources, sizes } = graph;
  const sharers = new Int32Array(graph.count);
  for (const row of rowOf) sharers[sources[row]]++;
  return new Float64Array(rowOf.length).map((_, item) => sizes[sources[rowOf[item]]] / sharers[sources[rowOf[item]]]);
}

export function carryConserved(from: Simulation, to: Simulation): void {
  const { flow } = to;
  const { width } = flow.state;
  const { location, dimension } = flow.graph;
  const layout = { width, dimension, gamma: flow.problem.gas.gamma };
  const old = meshStates(from.flow);
  makeConserved(old, layout);
  const [before, after] = [from, to].map((own) => own.bound.hierarchy as Hierarchy);
  const states = after.transfer(before, old, width, location, [sizesOf(from), sizesOf(to)]);
  if (makePrimitive(states, layout)) to.startFrom(states, width, from.forces().cl, location);
}
