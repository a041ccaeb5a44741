/** A surface mesh that follows the refinement of the tree within it. Its faces are the roots of a tri-tree of their own. */
import { areaVector3, between3, pointAt3, unit3 } from '../../geometry/space.js';
import { makeElements, nodeCount, type Shell, type SurfaceGeometry } from '../../mesh/mesh.js';
import { Shape } from '../../mesh/shapes.js';
import { edgeKey } from '../../mesh/surface/sides.js';
import { balance } from './balance.js';
import { closureOf } from './closure.js';
import { TreeSearch } from './search.js';
import { TriTree } from './tree.js';

const sideKey = (corners: ArrayLike<number>, k: number): number =>
  edgeKey(corners[k], corners[k % 3 === 2 ? k - 2 : k + 1]);

/** Moves the new nodes to their patches and ridges, and gives the ridge of each edge that has one. */
function settle(skin: TriTree, shell: Shell, surface: SurfaceGeometry): Map<number, number> {
  const { coordinates, ends, count } = skin.nodes;
  const ridgeOf = new Map<number, number>();
  for (const [k, ridge] of surface.sideRidge.entries()) if (ridge >= 0) ridgeOf.set(sideKey(skin.corners, k), ridge);
  const faceOf = new Int32Array(count);
  for (const leaf of skin.leaves()) for (const node of skin.cornersOf(leaf)) faceOf[node] = skin.rootOf(leaf);
  for (let node = nodeCount(shell); node < count; node++) {
    const [a, b] = [ends[2 * node], ends[2 * node + 1]];
    const middle = between3(pointAt3(coordinates, a), pointAt3(coordinates, b), 0.5);
    const ridge = ridgeOf.get(edgeKey(a, b));
    if (ridge === undefined) {
      const [p, q, r] = Array.from(skin.cornersOf(faceOf[node]), (corner) => pointAt3(coordinates, corner));
      const patch = surface.patches[surface.facePatch[faceOf[node]]];
      coordinates.set(patch.project(middle, unit3(areaVector3(p, q, r))).point, 3 * node);
    } else {
      coordinates.set(surface.ridges[ridge].project(middle), 3 * node);
      ridgeOf.set(edgeKey(a, node), ridge).set(edgeKey(b, node), ridge);
    }
  }
  return ridgeOf;
}

/** Splits each face as often as `tree` is deeper there than `base`, the tree that was made for the shell. */
export function refinedShell(shell: Shell, tree: TriTree, base: TriTree): Shell {
  const { coordinates, faces, faceBoundary, surface } = shell;
  const skin = new TriTree({ dimension: 3, coordinates, cornersPerCell: 3, corners: faces.nodes });
  const searches = [tree, base].map((own) => new TreeSearch(own));
  skin.grow((cell) => {
    const [now, first] = searches.map((search) => search.tree.levels[search.locate(skin.centreOf(cell))]);
    return now - first > skin.levels[cell];
  });
  const { corners, leaves } = closureOf(balance(skin));
  const roots = Int32Array.from(leaves, (leaf) => skin.rootOf(leaf));
  const ridgeOf = surface && settle(skin, shell, surface);
  return {
    ...shell,
    coordinates: skin.nodes.coordinates.slice(0, 3 * skin.nodes.count),
    faces: makeElements(new Uint8Array(roots.length).fill(Shape.triangle), corners),
    faceBoundary: roots.map((face) => faceBoundary[face]),
    surface: surface && {
      ...surface,
      facePatch: roots.map((face) => surface.facePatch[face]),
      sideRidge: Int32Array.from(corners, (_, k) => ridgeOf?.get(sideKey(corners, k)) ?? -1),
    },
  };
}
