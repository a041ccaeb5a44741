/** `adapt.method: polyhedral`. */
import { openHoneycomb } from '../../adapt/polyhedral/operations.js';
import { adaptHoneycomb } from '../../adapt/polyhedral/refine.js';
import { inheritValues } from '../../adapt/polyhedral/transfer.js';
import { cellCount, cornerCount } from '../../mesh/mesh.js';
import { meshOf } from '../../mesh/polyhedra/exchange.js';
import { perPolyhedron, perTile } from '../../mesh/polyhedra/values.js';
import { meshStates } from '../../post/states.js';
import type { Simulation } from '../simulation.js';
import type { AdaptSettings, Method, NextMesh } from './method.js';
import { sensedValues } from './next-mesh.js';

/** Each mesh has about this many times the cells of the last, or fewer after a flow that did not converge. */
const GROWTH = 2;
const RETRY_GROWTH = 1.2;

const statesOf = ({ flow, bound }: Simulation): Float64Array =>
  perPolyhedron(bound.mesh, meshStates(flow), flow.state.width);

function adapted(
  from: Simulation,
  { field, maxNodes = Number.POSITIVE_INFINITY }: AdaptSettings,
  growth: number,
): NextMesh | string {
  const { mesh, pairs } = from.bound;
  const fixed = pairs.flatMap(({ first, second }) => [mesh.boundaryNames[first], mesh.boundaryNames[second]]);
  const honeycomb = openHoneycomb(mesh, { fixed });
  // One cell's splits, with its neighbours', may add some per cent to a small mesh.
  const isFull = (): boolean => honeycomb.usedNodes > 0.95 * maxNodes;
  const splits = adaptHoneycomb(
    honeycomb,
    sensedValues(from, statesOf(from), { field }),
    (growth - 1) * cellCount(mesh),
    isFull,
  );
  if (splits === 0) return 'the cells that can be split';
  const next = meshOf(honeycomb);
  return cornerCount(next) > maxNodes ? `adapt.maxNodes (${maxNodes})` : { mesh: next };
}

export function splittingPolyhedra(adapt: AdaptSettings): Method {
  return {
    nextNodes: (nodes) => ({ least: 1.15 * nodes, likely: GROWTH * nodes }),
    plan: (from) => () => adapted(from, adapt, GROWTH),
    retry: (from) => adapted(from, adapt, RETRY_GROWTH),
    carry(from, to) {
      const { width } = from.flow.state;
      const states = inheritValues(from.bound.mesh, statesOf(from), width, to.bound.mesh);
      to.startFrom(perTile(to.bound.mesh, states, width), width, from.forces().cl, 'cell');
    },
  };
}
