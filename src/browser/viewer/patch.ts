import { cellsBehind } from '../../formats/groups.js';
import type { Lists } from '../../linear/lists.js';
import { cornersOf, type Mesh } from '../../mesh/mesh.js';
import { edgeKey } from '../../mesh/polyhedra/faces.js';
import { seamsOf } from '../../mesh/polyhedra/seams.js';
import { Cut, type Plane } from '../../post/cut.js';
import { sliceHeights } from '../../post/slice.js';

/** Polygons to draw: a 2D mesh's cells, a boundary, or a slice. */
export interface Patch {
  /** `dimension` numbers for each point. */
  readonly points: Float64Array;
  readonly dimension: number;
  readonly polygons: Lists;
  /** The `edgeKey` of each edge that is not one of the mesh's. */
  readonly seams?: ReadonlySet<number>;
  /** Pairs of points, drawn as lines. */
  readonly outline: ArrayLike<number>;
  /** Takes values from the mesh's nodes to the points. */
  atPoints(values: Float64Array): Float64Array;
  /** The mesh's cell for each polygon. Left out if the polygons are the cells. */
  cells?(): ArrayLike<number>;
}

export function cellsPatch({ coordinates, dimension, cells, faces, polyhedra }: Mesh): Patch {
  const polygons = { offsets: cells.offsets, items: cells.nodes };
  const seams = polyhedra && seamsOf(polygons, polyhedra.owners);
  return { points: coordinates, dimension, polygons, seams, outline: faces.nodes, atPoints: (values) => values };
}

/** The edges that only one polygon has. */
function rimOf({ offsets, items }: Lists, points: number): number[] {
  const open = new Set<number>();
  for (let polygon = 0; polygon + 1 < offsets.length; polygon++) {
    for (let k = offsets[polygon], before = offsets[polygon + 1] - 1; k < offsets[polygon + 1]; before = k++) {
      const key = Math.min(items[before], items[k]) * points + Math.max(items[before], items[k]);
      if (!open.delete(key)) open.add(key);
    }
  }
  return [...open].flatMap((key) => [Math.floor(key / points), key % points]);
}

function patchOf(cut: Cut, cells: () => ArrayLike<number>): Patch {
  const points = cut.coordinates();
  const polygons = { offsets: Int32Array.from(cut.offsets), items: Int32Array.from(cut.items) };
  const outline = rimOf(polygons, points.length / 3);
  return {
    points,
    dimension: 3,
    polygons,
    seams: cut.seams(),
    outline,
    atPoints: (values) => cut.sample(values),
    cells,
  };
}

export function boundaryPatch(mesh: Mesh, faces: Int32Array): Patch {
  const cut = new Cut(mesh, () => 0);
  for (const face of faces) cut.addFace(cornersOf(mesh.faces, face));
  return patchOf(cut, () => cellsBehind(mesh, faces));
}

export function slicePatch(mesh: Mesh, plane: Plane): Patch {
  const heights = sliceHeights(mesh, plane);
  const cut = new Cut(mesh, (node) => heights?.[node] ?? 0);
  const owners = heights ? cut.addSlice() : [];
  return patchOf(cut, () => owners);
}

/** A patch as fans of triangles that share no corners, so that each can have its own cell's value and its own edges. */
export interface Triangles {
  /** Three points for each triangle. */
  readonly corners: Int32Array;
  readonly polygonOf: Int32Array;
  /** For each corner, its barycentric coordinates and a spare byte. One that is 1 all round hides a fan's inner edge. */
  readonly edges: Uint8Array;
}

export function trianglesOf({ polygons: { offsets, items }, seams }: Patch): Triangles {
  const count = items.length - 2 * (offsets.length - 1);
  const [corners, polygonOf, edges] = [new Int32Array(3 * count), new Int32Array(count), new Uint8Array(12 * count)];
  for (let polygon = 0, triangle = 0; polygon + 1 < offsets.length; polygon++) {
    const first = offsets[polygon];
    const last = offsets[polygon + 1] - 1;
    for (let k = first + 2; k <= last; k++, triangle++) {
      polygonOf[triangle] = polygon;
      for (let corner = 0, at = 3 * triangle; corner < 3; corner++, at++) {
        corners[at] = items[corner === 0 ? first : k - 2 + corner];
        edges[4 * at + corner] = 1;
        if (seams?.has(edgeKey(items[k - 1], items[k]))) edges[4 * at] = 1;
        if (k < last || seams?.has(edgeKey(items[k], items[first]))) edges[4 * at + 1] = 1;
        if (k > first + 2 || seams?.has(edgeKey(items[first], items[k - 1]))) edges[4 * at + 2] = 1;
      }
    }
  }
  return { corners, polygonOf, edges };
}
