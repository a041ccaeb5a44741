import { groupBy, type Lists, listOf, pickRows, sortedSets } from '../linear/lists.js';
import { measureFace } from './measure.js';
import { cornersOf, type Mesh, nodeCount, nodePoint } from './mesh.js';
import { nearestSites } from './wall-distance.js';

/** A mesh in which some wall nodes have moved a very little way into the flow, each with the nodes above it. */
export interface WallMotion {
  readonly mesh: Mesh;
  /** For each node, the moved wall node that it is fewest cells from, or -1 if it is joined to none. */
  readonly owners: Int32Array;
  /** For each wall node, the area (in 3D, volume) that the body gains when that node moves. */
  readonly swept: Float64Array;
}

/** Nodes that move together are more than this many cells apart: twice the reach of a second-order scheme. */
const APART = 6;
/** A node moves by this share of its shortest edge. */
const STEP = 1e-5;

function nodesSharingCells(mesh: Mesh): Lists {
  const { offsets, nodes } = mesh.cells;
  return sortedSets(
    groupBy(nodeCount(mesh), (emit) => {
      for (let cell = 0; cell + 1 < offsets.length; cell++) {
        for (let a = offsets[cell]; a < offsets[cell + 1]; a++) {
          for (let b = offsets[cell]; b < offsets[cell + 1]; b++) if (a !== b) emit(nodes[a], nodes[b]);
        }
      }
    }),
  );
}

/** Spreads each start's label to the nodes that it reaches first, within `depth` steps. */
function spreadLabels(neighbours: Lists, starts: ReadonlyMap<number, number>, depth: number): Map<number, number> {
  const labels = new Map(starts);
  for (let step = 0, front = [...starts.keys()]; step < depth && front.length > 0; step++) {
    front = front.flatMap((node) =>
      [...listOf(neighbours, node)].filter((next) => !labels.has(next) && labels.set(next, labels.get(node) as number)),
    );
  }
  return labels;
}

/** Each wall node's share of its faces' area vectors, pointing into the flow. */
function wallAreas(mesh: Mesh, isWall: (boundary: number) => boolean): Map<number, number[]> {
  const areas = new Map<number, number[]>();
  const measured = new Float64Array(6);
  mesh.faceBoundary.forEach((boundary, face) => {
    if (!isWall(boundary)) return;
    const corners = cornersOf(mesh.faces, face);
    measureFace(mesh, corners, corners.length, measured);
    for (const node of corners) {
      areas.set(
        node,
        Array.from({ length: mesh.dimension }, (_, d) => (areas.get(node)?.[d] ?? 0) - measured[d] / corners.length),
      );
    }
  });
  return areas;
}

/**
 * Motions that between them move every wall node once, but for those in `held`. The nodes nearest to a wall node
 * follow it, less and less up to the wall's own spacing, so that thin layers move whole.
 */
export function* wallMotions(
  mesh: Mesh,
  isWall: (boundary: number) => boolean,
  held: ReadonlySet<number>,
): Generator<WallMotion> {
  const { dimension, coordinates } = mesh;
  const areas = wallAreas(mesh, isWall);
  const walls = [...areas.keys()];
  if (walls.length === 0) return;
  const neighbours = nodesSharingCells(mesh);
  const distance = (a: number, b: number): number =>
    Math.hypot(...nodePoint(mesh, a).map((x, d) => x - coordinates[b * dimension + d]));
  const onBoundary = new Set(mesh.faces.nodes);
  const leaders = nearestSites(dimension, pickRows(coordinates, dimension, walls), coordinates).map(
    (site) => walls[site],
  );
  const swept = new Float64Array(leaders.length);
  const moves = new Float64Array(coordinates.length);
  const followers = new Map(walls.map((wall): [number, number[]] => [wall, []]));
  leaders.forEach((wall, node) => {
    const area = areas.get(wall) as number[];
    const size = Math.hypot(...area);
    const share = 1 - distance(node, wall) / size ** (1 / (dimension - 1));
    if (!(share > 0) || held.has(wall) || (node !== wall && onBoundary.has(node))) return;
    const step = STEP * Math.min(...Array.from(listOf(neighbours, wall), (other) => distance(wall, other)));
    moves.set(
      area.map((a) => (step * share * a) / size),
      node * dimension,
    );
    swept[wall] = step * size;
    followers.get(wall)?.push(node);
  });

  const columnOf = (wall: number): [number, number][] => (followers.get(wall) ?? []).map((node) => [node, wall]);
  for (let waiting = walls.filter((wall) => swept[wall] > 0); waiting.length > 0; ) {
    const [blocked, moving] = [new Set<number>(), new Map<number, number>()];
    waiting = waiting.filter((wall) => {
      if (columnOf(wall).some(([node]) => blocked.has(node))) return true;
      for (const [node] of columnOf(wall)) moving.set(node, wall);
      for (const node of spreadLabels(neighbours, new Map(columnOf(wall)), APART).keys()) blocked.add(node);
      return false;
    });
    const labels = spreadLabels(neighbours, moving, Number.POSITIVE_INFINITY);
    const moved = coordinates.map((x, k) => (moving.has(Math.floor(k / dimension)) ? x + moves[k] : x));
    yield { mesh: { ...mesh, coordinates: moved }, owners: leaders.map((_, node) => labels.get(node) ?? -1), swept };
  }
}
