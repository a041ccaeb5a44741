import { bindCase } from '../../src/case/bind.js';
import { parseCase } from '../../src/case/parse.js';
import { problemOf } from '../../src/case/scale.js';
import { Simulation } from '../../src/case/simulation.js';

/** A case on a mesh in memory. Boundaries that it leaves out are far field. `amend` changes the scaled problem. */
export function simulationOn(backend, mesh, { boundaries, ...setup }, amend = (problem) => problem) {
  const open = Object.fromEntries(mesh.boundaryNames.map((name) => [name, 'farfield']));
  const bound = bindCase(parseCase({ mesh: 'in memory', ...setup, boundaries: { ...open, ...boundaries } }), mesh);
  return new Simulation(bound, amend(problemOf(bound)), backend);
}

/** Marches to the end, and throws unless that is convergence. */
export function converge(simulation) {
  while (!simulation.outcome()) simulation.advance();
  const { status, message } = simulation.outcome();
  if (status !== 'converged') throw new Error(`${status}: ${message}`);
  return simulation;
}

/** Each volume's centre, size and unknowns. */
export function volumesOf({ flow: { graph, loops, state } }) {
  return Array.from({ length: graph.count }, (_, row) => ({
    centre: loops.volumes.centreOf(row),
    size: graph.sizes[row],
    state: [...state.values.subarray(row * state.width, (row + 1) * state.width)],
  }));
}

/** The largest magnitude. It is NaN if any value is. */
export const largest = (values) => Array.from(values).reduce((most, x) => Math.max(most, Math.abs(x)), 0);

export const largestDifference = (a, b) => (a.length === b.length ? largest(Array.from(a, (x, k) => x - b[k])) : NaN);

/** Bends the unit box into a channel three long, with a smooth bump on its floor. */
export const overBump = ([x, y, ...z]) => [3 * x - 1.5, y + 0.08 * (1 - y) * Math.exp(-6 * (3 * x - 1.5) ** 2), ...z];
