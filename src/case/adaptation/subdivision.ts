/** `adapt.method: subdivide`. */
import { Hierarchy } from '../../adapt/subdivide/hierarchy.js';
import { adaptToJumps, edgeJumps, longEdges } from '../../adapt/subdivide/marks.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';
import type { BoundCase } from '../bind.js';
import { refuseKey } from '../refuse.js';
import type { Simulation } from '../simulation.js';
import { carryConserved } from './carry.js';
import type { AdaptSettings, Method, NextMesh } from './method.js';
import { sensedField } from './next-mesh.js';

/** Each mesh aims at this many times the nodes of the last, or fewer after a flow that did not converge. */
const GROWTH = 2.15;
const RETRY_GROWTH = 1.2;
/** The least length of an edge that is split, as a share of the walls' size. */
const USUAL_MIN_SIZE = 5e-4;

/** The first mesh of a run, after any uniform levels. */
export function firstHierarchy({ setup, mesh, pairs }: BoundCase): Hierarchy {
  const { uniformLevels = 0, maxNodes = Infinity } = setup.adapt ?? {};
  let hierarchy = Hierarchy.of(mesh, pairs);
  for (let level = 0; level < uniformLevels; level++) {
    const edges = hierarchy.edges().ends.length / 2;
    if (nodeCount(hierarchy.mesh) + edges <= maxNodes) hierarchy = hierarchy.adapt(new Int8Array(edges).fill(1));
    if (hierarchy.depth === level || nodeCount(hierarchy.mesh) > maxNodes) {
      const cause = `level ${level + 1} has more nodes than adapt.maxNodes (${maxNodes})`;
      refuseKey('adapt.uniformLevels', cause, `Give ${level}, or raise that limit`);
    }
  }
  return hierarchy;
}

/** The diagonal of the box round the walls, or without any, round the mesh. */
function wallSize({ mesh: { dimension, coordinates, faces, faceBoundary }, boundaries }: BoundCase): number {
  const hasWalls = boundaries.some(({ type }) => type === 'wall');
  const low = new Array<number>(dimension).fill(Infinity);
  const high = low.map((x) => -x);
  faceBoundary.forEach((boundary, face) => {
    if (hasWalls && boundaries[boundary].type !== 'wall') return;
    for (let k = faces.offsets[face]; k < faces.offsets[face + 1]; k++) {
      for (let d = 0; d < dimension; d++) {
        low[d] = Math.min(low[d], coordinates[faces.nodes[k] * dimension + d]);
        high[d] = Math.max(high[d], coordinates[faces.nodes[k] * dimension + d]);
      }
    }
  });
  return Math.hypot(...high.map((x, d) => x - low[d]));
}

const sameNodes = ({ coordinates: a }: Mesh, { coordinates: b }: Mesh): boolean =>
  a.length === b.length && a.every((x, k) => x === b[k]);

function subdivided(from: Simulation, adapt: AdaptSettings, growth: number): NextMesh | string {
  const { mesh } = from.bound;
  const hierarchy = from.bound.hierarchy as Hierarchy;
  const { threshold, maxNodes = Infinity, minSize = USUAL_MIN_SIZE * wallSize(from.bound) } = adapt;
  const { ends } = hierarchy.edges();
  const sensor = { jumps: edgeJumps(ends, sensedField(from, adapt)), splittable: longEdges(mesh, ends, minSize) };
  const next = adaptToJumps(hierarchy, sensor, { threshold, maxNodes, nodes: growth * nodeCount(mesh) });
  if (!next) return `adapt.maxNodes (${maxNodes})`;
  if (!sameNodes(next.mesh, mesh)) return { mesh: next.mesh, hierarchy: next };
  return `${threshold ? `adapt.threshold (${threshold}) and ` : ''}adapt.minSize (${minSize.toPrecision(2)})`;
}

export function subdividing(adapt: AdaptSettings): Method {
  return {
    nextNodes: (nodes) => ({ least: 1.15 * nodes, likely: GROWTH * nodes }),
    plan: (from) => () => subdivided(from, adapt, GROWTH),
    retry: (from) => subdivided(from, { ...adapt, threshold: undefined }, RETRY_GROWTH),
    carry: carryConserved,
  };
}
