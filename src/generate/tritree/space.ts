/** `generate.method: tritree` in 3D: the tree's own cells inside a surface mesh, and a band that joins them to it. */

import type { Point3 } from '../../geometry/patch.js';
import { cornersOf, type Mesh, makeElements, type Shell } from '../../mesh/mesh.js';
import { Shape } from '../../mesh/shapes.js';
import { sizeField } from '../surface/size-field.js';
import { faceSize } from '../tetra/cell-shape.js';
import { fillShell } from '../tetra/fill.js';
import { checkTriangles } from '../tetra/shell-check.js';
import { coreOf, trianglesOf } from './core.js';
import { boxOf, treeRound } from './enclosing.js';
import { refinedShell } from './refined-shell.js';
import type { TriTree } from './tree.js';
import { TreeMesh } from './tree-mesh.js';

/** With a steeper slope, a large cell could miss a small body within it. */
const SLOPES = [0.01, 0.7];
/** The band is about a cell thick, so its sizes come from its two sides alone. */
const BAND_GROWTH = 1.5;

/** A tree whose cells have the size of a shell's faces there, and grow away from them. */
function treeInShell(shell: Shell, growth: number): TriTree {
  checkTriangles(shell);
  const sources = trianglesOf(shell).map((points, face) => {
    const [a, b, c] = cornersOf(shell.faces, face);
    return { points, size: faceSize(shell.coordinates, a, b, c) };
  });
  const sizeAt = sizeField(sources, Math.min(Math.max(growth - 1, SLOPES[0]), SLOPES[1]));
  const median = Float64Array.from(sources, ({ size }) => size).sort()[sources.length >> 1];
  return treeRound(boxOf(shell.coordinates, 3), median, (point) => sizeAt(point as Point3));
}

/** As with `fillShell`, the shell's faces stay as they are, and its nodes come first. */
function fitSpace(tree: TriTree, shell: Shell): Mesh {
  const { cells, skin } = coreOf(tree, shell);
  const numbers = new Int32Array(tree.nodes.count).fill(-1);
  const renumbered = (corners: number[], coordinates: number[]): number[] =>
    corners.map((node) => {
      if (numbers[node] < 0) numbers[node] = coordinates.push(...tree.nodes.point(node)) / 3 - 1;
      return numbers[node];
    });
  const rim = [...shell.coordinates];
  const faces = [...shell.faces.nodes, ...skin.flatMap((side) => renumbered(side.toReversed(), rim))];
  const faceBoundary = new Int32Array(faces.length / 3).fill(shell.boundaryNames.length);
  faceBoundary.set(shell.faceBoundary);
  const band = fillShell(
    {
      dimension: 3,
      coordinates: Float64Array.from(rim),
      cells: shell.cells,
      faces: makeElements(new Uint8Array(faceBoundary.length).fill(Shape.triangle), faces),
      faceBoundary,
      boundaryNames: [...shell.boundaryNames, 'the tri-tree'],
    },
    { growth: BAND_GROWTH },
  );
  const coordinates = [...band.coordinates];
  const corners = [...band.cells.nodes, ...cells.flatMap((cell) => renumbered(cell, coordinates))];
  return {
    ...shell,
    coordinates: Float64Array.from(coordinates),
    cells: makeElements(new Uint8Array(corners.length / 4).fill(Shape.tetrahedron), corners),
  };
}

/** Fills a closed shell of triangles. If the mesh is adapted, the shell's faces are split along with the tree. */
export function fillByTriTree(shell: Shell, growth: number): Mesh {
  const base = treeInShell(shell, growth);
  return new TreeMesh(base, (tree) => fitSpace(tree, tree === base ? shell : refinedShell(shell, tree, base))).mesh;
}
