/** Adaptation of cut cells, which splits leaves of their tree and cuts the bodies out again. */
import { transferValues } from '../../adapt/transfer.js';
import { refineCutMesh, treeOf } from '../../generate/cartesian/cut-mesh.js';
import { cellCount, type Mesh, nodeCount, type Polyhedra } from '../../mesh/mesh.js';
import { measurePolyhedra, perPolyhedron } from '../../mesh/polyhedra/values.js';
import type { Output } from '../../post/forces.js';
import { meshStates, nodeStates } from '../../post/states.js';
import type { Model } from '../discretise.js';
import type { Simulation } from '../simulation.js';
import { tolerancesOf } from './error-bar.js';
import type { FinerMesh } from './estimate.js';
import type { AdaptSettings, Method, NextMesh } from './method.js';
import { sensedValues } from './next-mesh.js';
import { convergenceOf } from './subdivision.js';

/** With a goal, this share of the cells is split. Each gives four, and the clean-up adds more. */
const SPLIT_SHARE = 0.15;

/** Each polygon's largest jump across a face, over the largest of all: De Zeeuw and Powell (1993), section 2.4. */
function jumpsOf(model: Model, adapt: AdaptSettings): Float64Array {
  const { mesh } = model.bound;
  const { left, right, count } = mesh.polyhedra as Polyhedra;
  const states = perPolyhedron(mesh, meshStates(model.flow), model.flow.state.width);
  const { values, components } = sensedValues(model, states, adapt);
  const sensed =
    components === 1
      ? values
      : values.slice(0, count).map((_, k) => Math.hypot(...values.subarray(k * components, (k + 1) * components)));
  const jumps = new Float64Array(count);
  right.forEach((other, face) => {
    if (other < 0) return;
    const jump = Math.abs(sensed[other] - sensed[left[face]]);
    for (const cell of [left[face], other]) jumps[cell] = Math.max(jumps[cell], jump);
  });
  const largest = jumps.reduce((most, jump) => Math.max(most, jump), Number.MIN_VALUE);
  return jumps.map((jump) => jump / largest);
}

/** For each mesh that has been assessed, what each polygon's leaf adds to each output's error. */
const localErrors = new WeakMap<Mesh, Map<Output, Float64Array>>();

/** The mesh with every cell split. It notes the terms of each estimate by the leaves that they come from. */
function finerMesh({ flow, bound: { mesh } }: Model): FinerMesh {
  const finer = refineCutMesh(mesh);
  const errors = new Map<Output, Float64Array>();
  localErrors.set(mesh, errors);
  const { tree, leafOf } = treeOf(mesh);
  const { centroids } = measurePolyhedra(finer);
  return {
    mesh: finer,
    prolonged: (field) => transferValues(mesh, nodeStates(flow, mesh, field), field.width, finer),
    note(output, terms) {
      const byLeaf = new Float64Array(tree.count);
      for (const [k, term] of terms.entries()) byLeaf[tree.locate(centroids[2 * k], centroids[2 * k + 1])] += term;
      errors.set(
        output,
        Float64Array.from(leafOf, (leaf) => Math.abs(byLeaf[leaf])),
      );
    },
  };
}

/** Marks the cells that add most to the errors, each over its tolerance. Gives nothing if no adjoint converged. */
function worstCells(from: Simulation, adapt: AdaptSettings): ((polygon: number) => boolean) | undefined {
  const { mesh } = from.bound;
  const sums = new Float64Array(cellCount(mesh));
  for (const [output, tolerance] of tolerancesOf(adapt, from.forces())) {
    for (const [cell, error] of localErrors.get(mesh)?.get(output)?.entries() ?? []) sums[cell] += error / tolerance;
  }
  // Mirror cells differ by rounding alone, and are to be split alike.
  const least = 0.999 * sums.toSorted()[Math.floor((1 - SPLIT_SHARE) * sums.length)];
  return least > 0 ? (cell) => sums[cell] >= least : undefined;
}

function marksOf(from: Simulation, adapt: AdaptSettings): (polygon: number) => boolean {
  if (adapt.method === 'uniform') return () => true;
  const worst = adapt.method === 'goal' && worstCells(from, adapt);
  if (worst) return worst;
  const { threshold = 0.05 } = adapt;
  const jumps = jumpsOf(from, adapt);
  return (cell) => jumps[cell] >= threshold;
}

function refined(
  mesh: Mesh,
  marked: (polygon: number) => boolean,
  { maxNodes = Infinity }: AdaptSettings,
): NextMesh | string {
  const next = refineCutMesh(mesh, marked);
  if (nodeCount(next) > maxNodes) return `adapt.maxNodes (${maxNodes})`;
  return cellCount(next) > cellCount(mesh) ? { mesh: next } : 'the least size of a cut cell';
}

/** `carry` starts a mesh from the flow on another. */
export function splittingLeaves(adapt: AdaptSettings, carry: Method['carry']): Method {
  const uniform = adapt.method === 'uniform';
  return {
    solvesFully: uniform,
    nextNodes: (nodes) => (uniform ? { least: 3.5 * nodes, likely: 4 * nodes } : { least: nodes, likely: 2 * nodes }),
    convergenceOf,
    finerMesh,
    plan(from) {
      const marked = marksOf(from, adapt);
      return () => refined(from.bound.mesh, marked, adapt);
    },
    carry,
  };
}
