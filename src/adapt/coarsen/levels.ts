import type { MeshLevel } from '../../mesh/levels.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';
import type { PeriodicPair } from '../../mesh/periodic.js';
import { Images } from './images.js';
import { nestedInterpolation } from './interpolate.js';
import { planarStage } from './planar.js';
import { doomedNodes } from './select.js';
import type { Stage, Thinned } from './stage.js';
import { volumeStage } from './volume.js';

export interface CoarseningOptions {
  /** Guillard's (1993) `independent-set`, the default in 2D, or Brune, Knepley and Scott's `spacing`, that in 3D. */
  readonly method?: 'independent-set' | 'spacing';
  /** No level has fewer nodes. The default is 20. */
  readonly leastNodes?: number;
  /** Boundaries that must go on matching node for node. */
  readonly pairs?: readonly PeriodicPair[];
  /** The factor by which `spacing` widens the gaps between nodes: 1.5 in 2D and 1.8 in 3D. */
  readonly beta?: number;
  /** In 3D, the cap on a new cell's longest edge over its insphere's diameter: 60, or more among stretched cells. */
  readonly aspectRatio?: number;
  /** No level's area or volume differs from the mesh's by more than this share. The default is 0.2. */
  readonly sizeTolerance?: number;
}

/** Each level has under half the cells of the last, which keeps a cycle's work linear (equation 5 of Brune et al.). */
const CELL_RATIO = 2;
/** The shares of its nodes that a pass leaves if it is slow, and if it has stalled. */
const SLOW = 0.8;
const STALLED = 0.95;

const cellsIn = ({ mesh }: Stage): number => mesh.cells.shapes.length;

/**
 * Thins a stage as often as it takes to halve its cells: once, unless they are stretched. Across a thin slab the nearest
 * neighbours can never go and spacing is slow, so an independent set takes over.
 */
function nextLevel(fine: Stage, beta?: number): Thinned | undefined {
  let level: Thinned | undefined;
  let spacing = beta;
  for (let stage = fine; CELL_RATIO * cellsIn(stage) >= cellsIn(fine); stage = level.stage) {
    const pass = stage.without(doomedNodes(stage, spacing));
    if (!pass) return undefined;
    const left = pass.origins.length / stage.kinds.length;
    if (left > STALLED && spacing === undefined) return undefined;
    if (left > SLOW) spacing = undefined;
    const earlier: Int32Array | undefined = level?.origins;
    level = earlier ? { stage: pass.stage, origins: pass.origins.map((node) => earlier[node]) } : pass;
  }
  return level;
}

/** Node-nested coarser meshes of triangles or tetrahedra, from fine to coarse, without `mesh`. There may be none. */
export function coarsenedLevels(mesh: Mesh, options: CoarseningOptions = {}): MeshLevel[] {
  const isPlanar = mesh.dimension === 2;
  const { method = isPlanar ? 'independent-set' : 'spacing', beta = isPlanar ? 1.5 : 1.8 } = options;
  const { leastNodes = 20, pairs = [], sizeTolerance = 0.2 } = options;
  const images = Images.of(pairs, nodeCount(mesh));
  let stage = isPlanar ? planarStage(mesh, images) : volumeStage(mesh, images, options.aspectRatio ?? 60);
  const { size } = stage;
  const levels: MeshLevel[] = [];
  while (stage.kinds.length > leastNodes) {
    const level = nextLevel(stage, method === 'spacing' ? beta : undefined);
    if (!level || level.origins.length < leastNodes || Math.abs(level.stage.size / size - 1) > sizeTolerance) break;
    levels.push({ mesh: level.stage.mesh, interpolation: nestedInterpolation(stage, level) });
    stage = level.stage;
  }
  return levels;
}
