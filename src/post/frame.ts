import type { Field, Mesh } from '../mesh/mesh.js';

/** A flow as it stands, for drawing. It is plain data, so it can be posted between threads. */
export interface Frame {
  readonly mesh: Omit<Mesh, 'geometry' | 'surface' | 'periodic'>;
  /** As in `solution.vtu`, in SI units. */
  readonly fields: readonly Field[];
  /** The boundaries that are walls, as indices into the mesh's names. */
  readonly walls: readonly number[];
}
