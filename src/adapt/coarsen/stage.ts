import type { Lists } from '../../linear/lists.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Images } from './images.js';

/** The smallest part of the domain that a node lies on. Only 3D meshes have ridges. */
export const Kind = { interior: 0, boundary: 1, ridge: 2, corner: 3 } as const;

/** A boundary that turns by more than this has a corner or a ridge (Brune, Knepley and Scott, section 2.4). */
export const SHARP_TURN = Math.PI / 3;

/** A mesh of triangles or tetrahedra, with what coarsening must know of it. */
export interface Stage {
  readonly mesh: Mesh;
  /** The `Kind` of each node. Periodic images have the same. */
  readonly kinds: Uint8Array;
  /** By kind, each node's neighbours along the edges of cells, of the boundary and of ridges. */
  readonly graphs: readonly Lists[];
  readonly images: Images;
  /** The area or volume of the domain. */
  readonly size: number;
  /** Removes as many of the marked nodes as can go. Gives nothing if the rest make no valid mesh. Call it once. */
  without(doomed: Uint8Array): Thinned | undefined;
}

export interface Thinned {
  readonly stage: Stage;
  /** The number that each node had before. */
  readonly origins: Int32Array;
}

export interface Survivors {
  readonly origins: Int32Array;
  /** The new number of each old node, or -1. */
  readonly numbers: Int32Array;
}

/** Numbers the nodes that `corners` uses, in their old order, and rewrites `corners` in those numbers. */
export function renumberSurvivors(corners: Int32Array, count: number): Survivors {
  const numbers = new Int32Array(count).fill(-1);
  const origins = new Int32Array(count);
  let kept = 0;
  for (let k = 0; k < corners.length; k++) numbers[corners[k]] = 0;
  for (let node = 0; node < count; node++) {
    if (numbers[node] < 0) continue;
    numbers[node] = kept;
    origins[kept++] = node;
  }
  for (let k = 0; k < corners.length; k++) corners[k] = numbers[corners[k]];
  return { origins: origins.slice(0, kept), numbers };
}

/** Elements of one shape. */
export function simplexElements(shape: number, size: number, nodes: Int32Array): Mesh['cells'] {
  const offsets = new Int32Array(nodes.length / size + 1);
  for (let k = 0; k < offsets.length; k++) offsets[k] = size * k;
  return { shapes: new Uint8Array(offsets.length - 1).fill(shape), offsets, nodes };
}
