import type { Hierarchy } from '../../adapt/subdivide/hierarchy.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Model } from '../discretise.js';
import type { FullCase } from '../schema.js';
import type { Simulation } from '../simulation.js';
import type { Convergence } from './error-bar.js';
import type { FinerMesh } from './estimate.js';

export type AdaptSettings = NonNullable<FullCase['adapt']>;

export interface NextMesh {
  readonly mesh: Mesh;
  readonly hierarchy?: Hierarchy;
}

/** Makes the next mesh, or names the limit that leaves none to make. It is timed apart from its planning. */
export type MeshMaker = () => NextMesh | string;

/** What a finished cycle knows, beyond its flow. */
export interface Findings {
  /** The adjoints at the nodes, each over its output's tolerance. */
  readonly multipliers: readonly Float64Array[];
  /** The number of nodes that is due, if meshes grow steadily from the first. */
  readonly budget: number;
}

/** One way of going from mesh to mesh. */
export interface Method {
  /** Whether every mesh's forces are results, so that none is solved loosely. */
  readonly solvesFully?: boolean;
  /** The nodes that the next mesh needs at least, and those that it is likely to have. */
  nextNodes(nodes: number, budget: number, dimension: number): { least: number; likely: number };
  /** How the forces' errors fall from mesh to mesh, if not at the scheme's order. */
  convergenceOf?(simulation: Simulation): Convergence | undefined;
  /** The mesh that errors are estimated on, if not one of ordinary cells with every edge halved. */
  readonly finerMesh?: (coarse: Model) => FinerMesh;
  plan(from: Simulation, findings: Findings): MeshMaker;
  /** Another mesh of about the same size, after the flow failed to converge. Without this, a failure ends the run. */
  retry?(from: Simulation): NextMesh | string;
  /** Starts the new mesh from the old one's flow. */
  carry(from: Simulation, to: Simulation): void;
}
