/** A cut tree as a mesh of polygons, which keeps the tree so that it can be refined. */
import type { Contour } from '../../geometry/cut/cut.js';
import type { Mesh } from '../../mesh/mesh.js';
import { polygonMesh } from '../../mesh/polyhedra/polygons.js';
import { DEEPEST_LEVEL, Quadtree } from '../quadtree.js';
import { cleanCut } from './clean-up.js';

/** All that a mesh needs besides its tree. */
export interface Scene {
  /** The outer one is the last. */
  readonly contours: readonly Contour[];
  readonly boundaryNames: readonly string[];
  /** The boundary of each of the contours' curves, in their order. */
  readonly curveBoundary: Int32Array;
  /** Cells this small may be split by a thin edge. */
  readonly finest: number;
}

/** The tree is changed by the clean-up. */
export function cutMesh(tree: Quadtree, { contours, boundaryNames, curveBoundary, finest }: Scene): Mesh {
  const { coordinates, pieces, walls, leafOf } = cleanCut(tree, contours, finest);
  const numbers = new Int32Array(coordinates.length / 2).fill(-1);
  const kept: number[] = [];
  const offsets = new Int32Array(pieces.length + 1);
  const items: number[] = [];
  pieces.forEach(({ loop }, piece) => {
    for (let k = 0; k < loop.length; k++) {
      const node = loop[k];
      if (numbers[node] < 0) numbers[node] = kept.push(coordinates[2 * node], coordinates[2 * node + 1]) / 2 - 1;
      items.push(numbers[node]);
    }
    offsets[piece + 1] = items.length;
  });
  const curves = contours.flatMap((contour) => contour.curves);
  const placeOf = new Map(curves.map((curve, k) => [curve, k]));
  const faceCurve = Int32Array.from(walls, ({ curve }) => placeOf.get(curve) as number);
  const mesh = polygonMesh({
    coordinates: new Float64Array(kept),
    loops: { offsets, items: new Int32Array(items) },
    boundaryEdges: new Int32Array(walls.flatMap(({ nodes }) => nodes.map((node) => numbers[node]))),
    faceBoundary: faceCurve.map((curve) => curveBoundary[curve]),
    boundaryNames,
    geometry: { curves, faceCurve, parameters: new Float64Array(walls.flatMap(({ parameters }) => parameters)) },
  });
  return {
    ...mesh,
    tree: {
      'block.f64': Float64Array.of(...tree.origin, tree.rootSize, finest),
      'child.i32': tree.child.slice(0, tree.count),
      'leafOf.i32': leafOf,
      'contours.i32': Int32Array.from(contours, (contour) => contour.curves.length),
      'curveBoundary.i32': curveBoundary,
    },
  };
}

/** The tree of a mesh that `cutMesh` made, with the same numbers for its cells, and the leaf of each polygon. */
export function treeOf({ tree: saved = {} }: Mesh): { tree: Quadtree; leafOf: Int32Array } {
  const [x, y, rootSize] = saved['block.f64'];
  const child = saved['child.i32'];
  const tree = new Quadtree([x, y], rootSize);
  const parents = [...child.keys()].filter((cell) => child[cell] >= 0).sort((a, b) => child[a] - child[b]);
  for (const cell of parents) tree.split(cell);
  return { tree, leafOf: saved['leafOf.i32'] as Int32Array };
}

function sceneOf({ tree: saved = {}, geometry, boundaryNames }: Mesh): Scene {
  const curves = [...(geometry?.curves ?? [])];
  const counts = [...saved['contours.i32']];
  return {
    contours: counts.map((count, k) => ({ curves: curves.splice(0, count), outer: k === counts.length - 1 })),
    boundaryNames,
    curveBoundary: saved['curveBoundary.i32'] as Int32Array,
    finest: saved['block.f64'][3],
  };
}

/** No cell is refined below this share of its coordinates, whose rounding would then show in its shape. */
const LEAST_SIZE = 1e-9;

/** The mesh with the cells of the `marked` polygons split, or of all. The bodies are cut out of the new cells afresh. */
export function refineCutMesh(mesh: Mesh, marked: (polygon: number) => boolean = () => true): Mesh {
  const { tree, leafOf } = treeOf(mesh);
  const hasRoom = (leaf: number): boolean =>
    tree.level[leaf] < DEEPEST_LEVEL - 2 && tree.sizeOf(leaf) > LEAST_SIZE * Math.hypot(...tree.pointOf(leaf, 0, 0));
  leafOf.forEach((leaf, polygon) => {
    if (marked(polygon) && hasRoom(leaf)) tree.split(leaf);
  });
  return cutMesh(tree, sceneOf(mesh));
}
