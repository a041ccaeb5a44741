/** Makes polygons and polyhedra whole again, after a reader has split them to match them up and name their boundaries. */
import { listsOf } from '../linear/lists.js';
import { cornersOf, type Mesh, type Polyhedra } from '../mesh/mesh.js';
import { loopThrough, type Step } from '../mesh/polyhedra/faces.js';
import { type Tiling, tile } from '../mesh/polyhedra/tiles.js';
import { cellOfSide, sideNodes, topologyOf } from '../mesh/topology.js';

export interface Rejoined extends Tiling {
  /** For each new tile, one of the same polyhedron's old ones. */
  readonly oldTiles: Int32Array;
}

/**
 * The nodes from `corners` on are the centres that splitting added. The pieces of one cell lie together, and have its
 * `tag`. Gives nothing for a damaged mesh, whose fault the validator will name.
 */
export function rejoinPolyhedra(pieces: Mesh, tags: Int32Array, corners: number): Rejoined | undefined {
  const { dimension, cells, faceBoundary } = pieces;
  const { shared, faceSide, folded, crowded } = topologyOf(pieces);
  if (folded.length + crowded.length > 0 || faceSide.some((side) => side < 0)) return undefined;
  const firsts: number[] = [];
  const owners = tags.map((tag, cell) => {
    if (tag !== tags[cell - 1] || cornersOf(cells, cell).every((node) => node < corners)) firsts.push(cell);
    return firsts.length - 1;
  });

  const faces: { nodes?: number[]; steps: Step[]; left: number; right: number }[] = [];
  const fans = new Map<number, Step[]>();
  const add = (side: number, right: number): void => {
    const nodes = [...sideNodes(cells, side)];
    const left = owners[cellOfSide(side)];
    const hub = nodes.findIndex((node) => node >= corners);
    const steps = fans.get(nodes[hub]) ?? [];
    if (steps.length === 0) faces.push({ nodes: hub < 0 ? nodes : undefined, steps, left, right });
    if (hub < 0) return;
    steps.push([nodes[(hub + 1) % 3], nodes[(hub + 2) % 3]]);
    fans.set(nodes[hub], steps);
  };
  for (let k = 0; k < shared.length; k += 2) {
    const [lower, higher] = [Math.min(shared[k], shared[k + 1]), Math.max(shared[k], shared[k + 1])];
    if (owners[cellOfSide(lower)] !== owners[cellOfSide(higher)]) add(lower, owners[cellOfSide(higher)]);
  }
  for (const [face, side] of faceSide.entries()) add(side, ~faceBoundary[face]);
  const loops = faces.map(({ nodes, steps }) => nodes ?? loopThrough(steps) ?? []);
  if (loops.some(({ length }) => length === 0)) return undefined;

  const polyhedra = {
    count: firsts.length,
    faces: listsOf(loops),
    left: Int32Array.from(faces, ({ left }) => left),
    right: Int32Array.from(faces, ({ right }) => right),
  };
  const tiling = tile(dimension, pieces.coordinates.slice(0, dimension * corners), polyhedra, pieces.boundaryNames);
  return { ...tiling, oldTiles: (tiling.mesh.polyhedra as Polyhedra).owners.map((owner) => firsts[owner]) };
}
