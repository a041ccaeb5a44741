/** What the library shows of a tri-tree. */
import { inputError } from '../../errors.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cellWithKey, keyOf } from './keys.js';
import { rootedIn } from './rooted.js';
import { TreeSearch } from './search.js';
import { NONE } from './tree.js';
import { type TreeMesh, treeMeshOf } from './tree-mesh.js';

export interface TriTreeCell {
  readonly root: number;
  /** Its digits in base 5, or 9 in 3D, are the children on the way down from the root, lowest first and from 1. */
  readonly key: bigint;
  /** 0 for a root. */
  readonly level: number;
  /** The coordinates of each corner. */
  readonly corners: number[][];
}

export interface TriTreeMesh {
  readonly mesh: Mesh;
  /** The leaf that holds a point, if a root does. */
  locate(point: readonly number[]): TriTreeCell | undefined;
  /** For each corner, the cell across the opposite side: one of the same level, or a coarser leaf. */
  neighbours(cell: Pick<TriTreeCell, 'root' | 'key'>): (TriTreeCell | undefined)[];
  /** Takes a mark for each of the mesh's cells: 1 to refine it, -1 to let it coarsen, or 0. */
  adapt(marks: ArrayLike<number>): TriTreeMesh;
}

function shown(own: TreeMesh): TriTreeMesh {
  const { mesh, tree } = own;
  const search = new TreeSearch(tree);
  const described = (cell: number): TriTreeCell | undefined => {
    if (cell === NONE) return undefined;
    const corners = Array.from(tree.cornersOf(cell), (node) => [...tree.nodes.point(node)]);
    return { ...keyOf(tree, cell), level: tree.levels[cell], corners };
  };
  const checkLength = (name: string, { length }: ArrayLike<number>, wanted: number): void => {
    if (length !== wanted) throw inputError('invalid-option', name, `it has ${length} numbers`, `Give ${wanted}`);
  };
  return {
    mesh,
    locate(point) {
      checkLength('point', point, mesh.dimension);
      return point.every(Number.isFinite) ? described(search.locate(point)) : undefined;
    },
    neighbours({ root, key }) {
      const cell = tree.parents[root] === NONE ? cellWithKey(tree, root, key) : NONE;
      if (cell === NONE || keyOf(tree, cell).key !== key)
        throw inputError('invalid-option', 'cell', `root ${root} has no key ${key}`, 'Give a cell of this tree');
      return Array.from(tree.cornersOf(cell), (_, corner) => described(search.neighbour(cell, corner)));
    },
    adapt(marks) {
      checkLength('marks', marks, mesh.cells.shapes.length);
      return shown(own.adapt(marks));
    },
  };
}

/** The tree that made a mesh. For any other mesh of triangles or tetrahedra, a new one with its cells as roots. */
export function triTreeOf(mesh: Mesh): TriTreeMesh {
  return shown(treeMeshOf(mesh) ?? rootedIn(mesh));
}
