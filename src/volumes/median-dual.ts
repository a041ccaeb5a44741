import { describePoint, inputError } from '../errors.js';
import { adjacency, identity, type Lists } from '../linear/lists.js';
import { cornersOf, type Elements, type Mesh, meanPoint, nodeCount, nodePoint } from '../mesh/mesh.js';
import { composeRotations, inverseRotation, type PeriodicPair, rotationOf } from '../mesh/periodic.js';
import { Shape, shapes } from '../mesh/shapes.js';
import { elementsAroundNodes } from '../mesh/topology.js';
import { dualFaces, moveNeedleCentre } from './dual-faces.js';
import { BoundaryFaceList, type BoundaryFaces, type InteriorFaces, type VolumeGraph } from './graph.js';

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

/** The cell behind a boundary face. This search spares a rank the matching of all its sides. */
function cellBehind({ offsets, nodes }: Elements, around: Lists, corners: Int32Array): number {
  for (let k = around.offsets[corners[0]]; k < around.offsets[corners[0] + 1]; k++) {
    const cell = around.items[k];
    let found = 0;
    for (let j = offsets[cell]; j < offsets[cell + 1]; j++)
      for (let c = 0; c < corners.length; c++) if (corners[c] === nodes[j]) found++;
    if (found === corners.length) return cell;
  }
  throw new Error('a boundary face is on no cell');
}

/**
 * On simplices, a piece's flux is taken a little way towards the face's other corners: a sixth in 2D and an eighth in
 * 3D. Only then is the edge-based sum exact for a linear flux at boundary nodes too (Nishikawa, 2015).
 */
function boundaryPieces(mesh: Mesh, around: Lists, skipped: ReadonlySet<number>, revolved: boolean): BoundaryFaces {
  const { dimension, cells, faces, faceBoundary } = mesh;
  const list = new BoundaryFaceList();
  const [area, point] = [new Float64Array(dimension), new Float64Array(dimension)];
  faceBoundary.forEach((boundary, face) => {
    if (skipped.has(boundary)) return;
    const corners = cornersOf(faces, face);
    const centre = meanPoint(mesh, corners);
    const cell = cellBehind(cells, around, corners);
    const simplex = shapes[cells.shapes[cell]].corners === dimension + 1;
    const needle =
      cells.shapes[cell] === Shape.triangle
        ? moveNeedleCentre(mesh.coordinates, cells.nodes, cells.offsets[cell], point)
        : 0;
    const pull = simplex ? ((1 - needle) * dimension) / (2 * dimension + 2) : 0;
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
    const from = left[edge] * dimension;
    const to = right[edge] * dimension;
    let cone = 0;
    for (let d = 0; d < dimension; d++) cone += areas[edge * dimension + d] * (x[to + d] - x[from + d]);
    cone /= 2 * dimension;
    sizes[left[edge]] += cone;
    sizes[right[edge]] += cone;
  }
  return sizes;
}

/** One volume around each node, bounded by the midpoints of edges and the centres of sides and cells. */
export function medianDual(mesh: Mesh, pairs: readonly PeriodicPair[], revolved = false): VolumeGraph {
  const { dimension, coordinates } = mesh;
  const count = nodeCount(mesh);
  const around = elementsAroundNodes(mesh.cells, count);
  const faces = dualFaces(mesh, around, revolved);
  const cones = coneSums(mesh, faces);
  const sections = revolved ? coneSums(mesh, dualFaces(mesh, around, false)) : undefined;
  return {
    dimension,
    // A revolved triangle's radius is the mean of its three corners', of which the dual face holds two.
    sizes: sections ? cones.map((cone, node) => (2 * cone + coordinates[2 * node + 1] * sections[node]) / 3) : cones,
    sections,
    centres: coordinates,
    faces,
    boundaryFaces: boundaryPieces(
      mesh,
      around,
      new Set(pairs.flatMap(({ first, second }) => [first, second])),
      revolved,
    ),
    stencils: adjacency(count, faces.left, faces.right),
    ...periodicImages(mesh, pairs),
    location: 'node',
    rowOf: identity(count),
  };
}
