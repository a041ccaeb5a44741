/** Decides which part of a mesh owns each node or cell. */
import { adjacency, groupBy, groupValues, identity, type Lists, listOf } from '../linear/lists.js';
import { type Mesh, nodeCount, nodePoint } from './mesh.js';
import { partition } from './ordering.js';
import { cellOfSide, topologyOf } from './topology.js';

/** For each node on a periodic boundary, the nodes that are one with it, itself among them. */
export type Twins = ReadonlyMap<number, readonly number[]>;

/** The short link of a thin cell counts once more for each `step` of the cell's aspect ratio, up to `most` times. */
const THIN = { step: 4, most: 8 };

/**
 * Repeats the shortest link within each thin cluster of points. Such links bind the flow most tightly, and a cut along
 * a boundary layer, which severs them all, costs many times the linear iterations of one across it.
 */
function withThinLinks(links: Lists, places: Float64Array, dimension: number, { offsets, items }: Lists): Lists {
  const [from, to, repeats] = [0, 1, 2].map(() => new Int32Array(offsets.length - 1));
  for (let cluster = 0; cluster < from.length; cluster++) {
    let least = Number.POSITIVE_INFINITY;
    let most = 0;
    for (let j = offsets[cluster]; j < offsets[cluster + 1]; j++) {
      for (let k = offsets[cluster]; k < j; k++) {
        let square = 0;
        for (let d = 0; d < dimension; d++)
          square += (places[items[j] * dimension + d] - places[items[k] * dimension + d]) ** 2;
        most = Math.max(most, square);
        if (square >= least) continue;
        least = square;
        from[cluster] = items[j];
        to[cluster] = items[k];
      }
    }
    repeats[cluster] = Math.min(THIN.most, Math.sqrt(most / least) / THIN.step);
  }
  const points = links.offsets.length - 1;
  return groupBy(points, (emit) => {
    for (let point = 0; point < points; point++)
      for (let k = links.offsets[point]; k < links.offsets[point + 1]; k++) emit(point, links.items[k]);
    for (let cluster = 0; cluster < from.length; cluster++) {
      for (let k = 0; k < repeats[cluster]; k++) {
        emit(from[cluster], to[cluster]);
        emit(to[cluster], from[cluster]);
      }
    }
  });
}

/** One link from each cell tells as well as all edges would which way to cut. */
export function partitionNodes(mesh: Mesh, twins: Twins, parts: number, layered: boolean): Int32Array {
  const { dimension, coordinates } = mesh;
  const { offsets, nodes } = mesh.cells;
  const [from, to] = [new Int32Array(offsets.length - 1), new Int32Array(offsets.length - 1)];
  for (let cell = 0; cell < from.length; cell++) {
    const corners = offsets[cell + 1] - offsets[cell];
    from[cell] = nodes[offsets[cell] + (cell % corners)];
    to[cell] = nodes[offsets[cell] + ((cell + 1) % corners)];
  }
  const plain = groupValues(nodeCount(mesh), from, to);
  const links = layered ? withThinLinks(plain, coordinates, dimension, { offsets, items: nodes }) : plain;
  // Twins are one volume, so they stand in one place and go to one part.
  const places = twins.size > 0 ? coordinates.slice() : coordinates;
  for (const [twin, [first]] of twins) places.set(nodePoint(mesh, first), twin * dimension);
  const partOf = partition(places, dimension, links, parts);
  for (const [twin, [first]] of twins) partOf[twin] = partOf[first];
  return partOf;
}

export function partitionCells(mesh: Mesh, parts: number, layered: boolean): Int32Array {
  const { dimension, coordinates, cells } = mesh;
  const count = cells.shapes.length;
  const middles = new Float64Array(count * dimension);
  for (let cell = 0; cell < count; cell++) {
    const [first, end] = [cells.offsets[cell], cells.offsets[cell + 1]];
    for (let k = first; k < end; k++)
      for (let d = 0; d < dimension; d++)
        middles[cell * dimension + d] += coordinates[cells.nodes[k] * dimension + d] / (end - first);
  }
  const { shared } = topologyOf(mesh);
  const [left, right] = [0, 1].map((end) => identity(shared.length / 2).map((k) => cellOfSide(shared[2 * k + end])));
  const plain = adjacency(count, left, right);
  if (!layered) return partition(middles, dimension, plain, parts);
  const clusters = groupBy(count, (emit) => {
    for (let cell = 0; cell < count; cell++) for (const member of [cell, ...listOf(plain, cell)]) emit(cell, member);
  });
  return partition(middles, dimension, withThinLinks(plain, middles, dimension, clusters), parts);
}
