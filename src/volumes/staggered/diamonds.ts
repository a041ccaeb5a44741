/**
 * The diamond cells of Madrane and Vaillancourt (2009), section 3.1. The medians cut a triangle into 6 and a
 * tetrahedron into 24. A vertex cell is all such parts at a node, and a diamond is all those along an edge.
 */
import type { Range } from '../../kernels/jobs.js';
import { adjacency, findInList, groupValues, identity, type Lists, pick } from '../../linear/lists.js';
import { cellVolumes } from '../../mesh/measure.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { ArrangedGraph } from '../arrange.js';

/** One for each face of a median dual, in the faces' order. */
export interface Diamonds {
  readonly sizes: Float64Array;
  /** From the edge's midpoint to the diamond's centroid. */
  readonly shifts: Float64Array;
  /** The diamonds whose edges share a triangle with each one's. */
  readonly neighbours: Lists;
}

/** The corners of a simplex's edges, by dimension. */
const EDGES: Record<number, readonly (readonly number[])[]> = {
  2: [
    [0, 1],
    [0, 2],
    [1, 2],
  ],
  3: [
    [0, 1],
    [0, 2],
    [1, 2],
    [0, 3],
    [1, 3],
    [2, 3],
  ],
};

/** A simplex's part of a diamond has its centroid this share of the way from the edge's midpoint to the simplex's. */
const TOWARDS_CENTROID: Record<number, number> = { 2: 1 / 3, 3: 5 / 12 };

/** Finds the face between two rows. */
export function faceFinder({ faces, sources }: ArrangedGraph): (a: number, b: number) => number {
  const above = { offsets: groupValues(sources.length, faces.left).offsets, items: faces.right };
  return (a, b) => findInList(above, Math.min(a, b), Math.max(a, b));
}

/** The diamond of each edge of each cell. */
function diamondsOfCells({ dimension, cells }: Mesh, graph: ArrangedGraph): Int32Array {
  const edges = EDGES[dimension];
  const rows = pick(graph.rowOf, cells.nodes);
  const faceBetween = faceFinder(graph);
  const diamonds = new Int32Array(cells.shapes.length * edges.length);
  for (let first = 0, at = 0; first < rows.length; first += dimension + 1)
    for (const ends of edges) diamonds[at++] = faceBetween(rows[first + ends[0]], rows[first + ends[1]]);
  return diamonds;
}

function neighboursOf(dimension: number, ofCells: Int32Array, count: number): Lists {
  const edges = EDGES[dimension];
  const meeting = edges.flatMap((ends, a) =>
    edges.slice(0, a).flatMap((others, b) => (others.some((corner) => ends.includes(corner)) ? [[a, b]] : [])),
  );
  const [left, right] = [0, 1].map((side) => {
    const links = new Int32Array((ofCells.length / edges.length) * meeting.length);
    for (let first = 0, at = 0; first < ofCells.length; first += edges.length)
      for (const pair of meeting) links[at++] = ofCells[first + pair[side]];
    return links;
  });
  return adjacency(count, left, right);
}

/** `graph` is the median dual of `mesh`, whose cells are triangles or tetrahedra. */
export function diamondsOf(mesh: Mesh, graph: ArrangedGraph): Diamonds {
  const { dimension, coordinates: x, cells } = mesh;
  const edges = EDGES[dimension];
  const count = graph.faces.left.length;
  const ofCells = diamondsOfCells(mesh, graph);
  const volumes = cellVolumes(mesh);
  const sizes = new Float64Array(count);
  const shifts = new Float64Array(count * dimension);
  for (let cell = 0; cell < volumes.length; cell++) {
    const first = cells.offsets[cell];
    const part = volumes[cell] / edges.length;
    for (let k = 0; k < edges.length; k++) sizes[ofCells[cell * edges.length + k]] += part;
    for (let d = 0; d < dimension; d++) {
      let centroid = 0;
      for (let k = 0; k <= dimension; k++) centroid += x[cells.nodes[first + k] * dimension + d] / (dimension + 1);
      for (let k = 0; k < edges.length; k++) {
        const [from, to] = [cells.nodes[first + edges[k][0]], cells.nodes[first + edges[k][1]]];
        const middle = (x[from * dimension + d] + x[to * dimension + d]) / 2;
        shifts[ofCells[cell * edges.length + k] * dimension + d] += part * (centroid - middle);
      }
    }
  }
  for (let k = 0; k < shifts.length; k++) shifts[k] *= TOWARDS_CENTROID[dimension] / sizes[Math.floor(k / dimension)];
  return { sizes, shifts, neighbours: neighboursOf(dimension, ofCells, count) };
}

/** The diamonds as the rows of a graph, as far as a fit of their gradients needs. Each is its lower end's part's. */
export function diamondGraph(graph: ArrangedGraph, { shifts, neighbours }: Diamonds): ArrangedGraph {
  const { dimension, faces, centres } = graph;
  const partOf = pick(graph.partOf, faces.left);
  const { offsets } = groupValues(graph.ranges.length, partOf);
  const endAt = (ends: Int32Array, k: number): number =>
    centres[ends[Math.floor(k / dimension)] * dimension + (k % dimension)];
  return {
    ...graph,
    centres: shifts.map((shift, k) => shift + (endAt(faces.left, k) + endAt(faces.right, k)) / 2),
    stencils: neighbours,
    sources: identity(partOf.length),
    rotations: new Map(),
    ranges: graph.ranges.map((_, part): Range => [offsets[part], offsets[part + 1]]),
    partOf,
  };
}
