import { describePoint, inputError } from '../errors.js';
import { adjacency, findInList, groupBy, identity, type Lists, sortedSets } from '../linear/lists.js';
import { cornersOf, type Mesh, meanPoint, nodeCount, nodePoint } from '../mesh/mesh.js';
import { composeRotations, inverseRotation, type PeriodicPair, rotationOf } from '../mesh/periodic.js';
import { Shape, shapes } from '../mesh/shapes.js';
import { cellOfSide, topologyOf } from '../mesh/topology.js';
import { BoundaryFaceList, type BoundaryFaces, type InteriorFaces, type VolumeGraph } from './graph.js';

/** For each node, the higher-numbered nodes that it shares an edge with. An edge's number is its place in `items`. */
function edgesOf(mesh: Mesh): Lists {
  const { cells } = mesh;
  return sortedSets(
    groupBy(nodeCount(mesh), (emit) => {
      for (let cell = 0; cell < cells.shapes.length; cell++) {
        const first = cells.offsets[cell];
        for (const side of shapes[cells.shapes[cell]].sides) {
          for (let k = 0; k < side.length; k++) {
            const a = cells.nodes[first + side[k]];
            const b = cells.nodes[first + side[(k + 1) % side.length]];
            if (a < b) emit(a, b);
          }
        }
      }
    }),
  );
}

/** A triangle's shortest side over its longest, at which it starts to count as a needle, and at which it wholly does. */
const NEEDLE = [0.3, 0.15];

/**
 * Moves a needle-like triangle's centre to the middle of its longest side, and gives the share of the way that it went
 * (after Barth's containment dual, 1994). Two such triangles then act as the quadrilateral that they make up. With the
 * centroid, nodes far apart along a layer would share large faces that lie across it.
 */
function moveNeedleCentre({ dimension, coordinates: x, cells }: Mesh, cell: number, centre: Float64Array): number {
  if (dimension !== 2 || cells.shapes[cell] !== Shape.triangle) return 0;
  let [shortest, longest, a, b] = [Number.POSITIVE_INFINITY, 0, 0, 0];
  for (let k = 0; k < 3; k++) {
    const from = 2 * cells.nodes[cells.offsets[cell] + k];
    const to = 2 * cells.nodes[cells.offsets[cell] + ((k + 1) % 3)];
    const square = (x[to] - x[from]) ** 2 + (x[to + 1] - x[from + 1]) ** 2;
    shortest = Math.min(shortest, square);
    if (square > longest) [longest, a, b] = [square, from, to];
  }
  const share = Math.max(0, Math.min(1, (NEEDLE[0] - Math.sqrt(shortest / longest)) / (NEEDLE[0] - NEEDLE[1])));
  for (let d = 0; d < 2; d++) centre[d] += share * ((x[a + d] + x[b + d]) / 2 - centre[d]);
  return share;
}

/**
 * Each edge's dual face is made of one piece per cell side that holds the edge. In 3D the piece is the triangle of the
 * edge's midpoint, the side's centre and the cell's; in 2D, the line from the midpoint to the cell's centre.
 */
function dualAreas(mesh: Mesh, edges: Lists, revolved: boolean): Float64Array {
  const { dimension, coordinates: x, cells } = mesh;
  const areas = new Float64Array(edges.items.length * dimension);
  const [centre, middle, u, v] = Array.from({ length: 4 }, () => new Float64Array(3));
  for (let cell = 0; cell < cells.shapes.length; cell++) {
    const first = cells.offsets[cell];
    const { corners, sides } = shapes[cells.shapes[cell]];
    for (let d = 0; d < dimension; d++) {
      centre[d] = 0;
      for (let k = 0; k < corners; k++) centre[d] += x[cells.nodes[first + k] * dimension + d] / corners;
    }
    moveNeedleCentre(mesh, cell, centre);
    for (const side of sides) {
      for (let d = 0; d < dimension; d++) {
        middle[d] = 0;
        for (let k = 0; k < side.length; k++)
          middle[d] += x[cells.nodes[first + side[k]] * dimension + d] / side.length;
      }
      for (let k = 0; k < (dimension === 2 ? 1 : side.length); k++) {
        const a = cells.nodes[first + side[k]];
        const b = cells.nodes[first + side[(k + 1) % side.length]];
        const at = dimension * (a < b ? findInList(edges, a, b) : findInList(edges, b, a));
        const sign = a < b ? 1 : -1;
        for (let d = 0; d < dimension; d++) {
          const midpoint = (x[a * dimension + d] + x[b * dimension + d]) / 2;
          u[d] = sign * (centre[d] - midpoint);
          v[d] = (middle[d] - midpoint) / 2;
        }
        if (dimension === 2) {
          const radius = revolved ? (centre[1] + middle[1]) / 2 : 1;
          areas[at] += radius * u[1];
          areas[at + 1] -= radius * u[0];
        } else {
          areas[at] += u[1] * v[2] - u[2] * v[1];
          areas[at + 1] += u[2] * v[0] - u[0] * v[2];
          areas[at + 2] += u[0] * v[1] - u[1] * v[0];
        }
      }
    }
  }
  return areas;
}

/** Writes the outward area vector of the part of a boundary face that belongs to corner `k`. */
function cornerArea(
  mesh: Mesh,
  corners: Int32Array,
  k: number,
  centre: number[],
  revolved: boolean,
  area: Float64Array,
): void {
  const { dimension, coordinates: x } = mesh;
  const own = dimension * corners[k];
  const next = dimension * corners[(k + 1) % corners.length];
  if (dimension === 2) {
    const share = (k === 0 ? 0.5 : -0.5) * (revolved ? (3 * x[own + 1] + x[next + 1]) / 4 : 1);
    area[0] = share * (x[next + 1] - x[own + 1]);
    area[1] = share * (x[own] - x[next]);
    return;
  }
  const previous = 3 * corners[(k + corners.length - 1) % corners.length];
  for (let d = 0; d < 3; d++) {
    const i = (d + 1) % 3;
    const j = (d + 2) % 3;
    area[d] =
      ((centre[i] - x[own + i]) * (x[previous + j] - x[next + j]) -
        (centre[j] - x[own + j]) * (x[previous + i] - x[next + i])) /
      4;
  }
}

/**
 * On simplices, a piece's flux is taken a little way towards the face's other corners: a sixth in 2D and an eighth in
 * 3D. Only then is the edge-based sum exact for a linear flux at boundary nodes too (Nishikawa, 2015).
 */
function boundaryPieces(mesh: Mesh, skipped: ReadonlySet<number>, revolved: boolean): BoundaryFaces {
  const { dimension, cells, faces, faceBoundary } = mesh;
  const { faceSide } = topologyOf(mesh);
  const list = new BoundaryFaceList();
  const [area, point] = [new Float64Array(dimension), new Float64Array(dimension)];
  faceBoundary.forEach((boundary, face) => {
    if (skipped.has(boundary)) return;
    const corners = cornersOf(faces, face);
    const centre = meanPoint(mesh, corners);
    const cell = cellOfSide(faceSide[face]);
    const simplex = shapes[cells.shapes[cell]].corners === dimension + 1;
    const pull = simplex
      ? ((1 - moveNeedleCentre(mesh, cell, new Float64Array(2))) * dimension) / (2 * dimension + 2)
      : 0;
    for (let k = 0; k < corners.length; k++) {
      cornerArea(mesh, corners, k, centre, revolved, area);
      for (let d = 0; d < dimension; d++)
        point[d] = pull * centre[d] + (1 - pull) * mesh.coordinates[corners[k] * dimension + d];
      list.merge(corners[k], boundary, area, point);
    }
  });
  return list.finish();
}

/** Of each set of nodes that periodic boundaries make one, the first is the volume and the rest are its images. */
function periodicImages(mesh: Mesh, pairs: readonly PeriodicPair[]): Pick<VolumeGraph, 'sources' | 'rotations'> {
  const links = new Map<number, [number, readonly number[]][]>();
  for (const { first, partners, motion } of pairs) {
    for (const [from, to] of partners) {
      if (from === to) {
        throw inputError(
          'invalid-case',
          `boundaries.${mesh.boundaryNames[first]}`,
          `the node at ${describePoint(nodePoint(mesh, from))} is on the axis of the periodic rotation`,
          'Set scheme.volumes to cell',
        );
      }
      links.set(from, [...(links.get(from) ?? []), [to, motion.rotation]]);
      links.set(to, [...(links.get(to) ?? []), [from, inverseRotation(motion.rotation)]]);
    }
  }
  const sources = identity(nodeCount(mesh));
  const rotations = new Map<number, readonly number[]>();
  const claim = (source: number, node: number, rotation: readonly number[]): void => {
    for (const [next, step] of links.get(node) ?? []) {
      if (next === source || rotations.has(next)) continue;
      sources[next] = source;
      rotations.set(next, composeRotations(step, rotation));
      claim(source, next, rotations.get(next) as number[]);
    }
  };
  for (const node of links.keys()) if (!rotations.has(node)) claim(node, node, rotationOf(mesh.dimension));
  return { sources, rotations };
}

/** Each volume as the sum of the cones from its node to its dual faces. */
function coneSums({ dimension, coordinates: x }: Mesh, { left, right, areas }: InteriorFaces): Float64Array {
  const sizes = new Float64Array(x.length / dimension);
  for (let edge = 0; edge < left.length; edge++) {
    let cone = 0;
    for (let d = 0; d < dimension; d++) {
      cone +=
        (areas[edge * dimension + d] * (x[right[edge] * dimension + d] - x[left[edge] * dimension + d])) /
        (2 * dimension);
    }
    sizes[left[edge]] += cone;
    sizes[right[edge]] += cone;
  }
  return sizes;
}

/** One volume around each node, bounded by the midpoints of edges and the centres of sides and cells. */
export function medianDual(mesh: Mesh, pairs: readonly PeriodicPair[], revolved = false): VolumeGraph {
  const { dimension, coordinates } = mesh;
  const count = nodeCount(mesh);
  const edges = edgesOf(mesh);
  const left = new Int32Array(edges.items.length);
  for (let node = 0; node < count; node++) left.fill(node, edges.offsets[node], edges.offsets[node + 1]);
  const faces = { left, right: edges.items, areas: dualAreas(mesh, edges, revolved) };
  const cones = coneSums(mesh, faces);
  const sections = revolved ? coneSums(mesh, { ...faces, areas: dualAreas(mesh, edges, false) }) : undefined;
  return {
    dimension,
    // A revolved triangle's radius is the mean of its three corners', of which the dual face holds two.
    sizes: sections ? cones.map((cone, node) => (2 * cone + coordinates[2 * node + 1] * sections[node]) / 3) : cones,
    sections,
    centres: coordinates,
    faces,
    boundaryFaces: boundaryPieces(mesh, new Set(pairs.flatMap(({ first, second }) => [first, second])), revolved),
    stencils: adjacency(count, left, faces.right),
    ...periodicImages(mesh, pairs),
    location: 'node',
    rowOf: identity(count),
  };
}
