import type { Interpolation } from '../linear/interpolation.js';
import type { Mesh } from './mesh.js';

/** A coarser mesh of the same domain, with the same boundary names. Lists of these run from fine to coarse. */
export interface MeshLevel {
  readonly mesh: Mesh;
  /** From this mesh's nodes to those of the mesh before it. */
  readonly interpolation: Interpolation;
}
