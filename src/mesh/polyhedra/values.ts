/** Values on polyhedra and on their tiles. In a mesh without polyhedra, each cell is both. */
import type { Notify } from '../../errors.js';
import { pickRows } from '../../linear/lists.js';
import { type CellMeasures, measureCells } from '../measure.js';
import type { Mesh } from '../mesh.js';

/** The mesh with its tiles as ordinary cells, for work that cannot be done on polyhedra. The notice gives the `reason`. */
export function tilesOf(mesh: Mesh, notify?: Notify, reason?: string): Mesh {
  const { polyhedra, ...tiles } = mesh;
  if (!polyhedra) return mesh;
  notify?.(`${reason}, so ${polyhedra.count} were split into ${polyhedra.owners.length} ordinary cells`);
  return tiles;
}

/** Each polyhedron's row, from its first tile's. */
export function perPolyhedron({ polyhedra }: Mesh, values: Float64Array, width: number): Float64Array {
  if (!polyhedra) return values;
  const firsts = new Int32Array(polyhedra.count);
  for (let tile = polyhedra.owners.length - 1; tile >= 0; tile--) firsts[polyhedra.owners[tile]] = tile;
  return pickRows(values, width, firsts);
}

/** Each tile's row, from its polyhedron's. */
export function perTile({ polyhedra }: Mesh, values: Float64Array, width: number): Float64Array {
  return polyhedra ? pickRows(values, width, polyhedra.owners) : values;
}

/** Each polyhedron's mean of its tiles' rows, weighted by their `sizes`. */
export function meansOverTiles(
  { polyhedra }: Mesh,
  values: Float64Array,
  width: number,
  sizes: Float64Array,
): Float64Array {
  if (!polyhedra) return values;
  const totals = new Float64Array(polyhedra.count);
  const sums = new Float64Array(polyhedra.count * width);
  polyhedra.owners.forEach((owner, tile) => {
    totals[owner] += sizes[tile];
    for (let k = 0; k < width; k++) sums[owner * width + k] += sizes[tile] * values[tile * width + k];
  });
  return sums.map((sum, at) => sum / totals[Math.floor(at / width)]);
}

export function measurePolyhedra(mesh: Mesh): CellMeasures {
  const tiles = measureCells(mesh);
  if (!mesh.polyhedra) return tiles;
  const volumes = new Float64Array(mesh.polyhedra.count);
  mesh.polyhedra.owners.forEach((owner, tile) => {
    volumes[owner] += tiles.volumes[tile];
  });
  return { volumes, centroids: meansOverTiles(mesh, tiles.centroids, mesh.dimension, tiles.volumes) };
}
