import type { Lists } from '../linear/lists.js';

/** Polygons as they lie in a picture, with a value at each point. */
export interface Sheet {
  /** x to the right and y downwards, in picture units. */
  readonly points: Float64Array;
  readonly values: Float64Array;
  readonly polygons: Lists;
  /** The `edgeKey` of each edge that is not one of the mesh's. */
  readonly seams?: ReadonlySet<number>;
}

/** Pictures are this many units wide. Coordinates are rounded to whole units: half a pixel on a desktop. */
export const PICTURE_WIDTH = 2000;

/** The polygons that pass a test of their corners `items[first]` to `items[end - 1]`. */
export function filterPolygons(
  { offsets, items }: Lists,
  keep: (first: number, end: number, polygon: number) => boolean,
): Lists {
  const kept = { offsets: new Int32Array(offsets.length), items: new Int32Array(items.length) };
  let count = 0;
  let size = 0;
  for (let polygon = 0; polygon + 1 < offsets.length; polygon++) {
    if (!keep(offsets[polygon], offsets[polygon + 1], polygon)) continue;
    for (let k = offsets[polygon]; k < offsets[polygon + 1]; k++) kept.items[size++] = items[k];
    kept.offsets[++count] = size;
  }
  return { offsets: kept.offsets.subarray(0, count + 1), items: kept.items.subarray(0, size) };
}

/** For each point, a bit for each edge of the picture that it lies beyond. */
function edgesPassed(points: Float64Array, height: number): Uint8Array {
  const passed = new Uint8Array(points.length / 2);
  for (let point = 0; point < passed.length; point++) {
    const x = points[2 * point];
    const y = points[2 * point + 1];
    passed[point] = (x < 0 ? 1 : x > PICTURE_WIDTH ? 2 : 0) | (y < 0 ? 4 : y > height ? 8 : 0);
  }
  return passed;
}

/** Drops the polygons that lie wholly beyond one edge of the picture. */
export function clipToPicture(sheet: Sheet, height: number): Sheet {
  const passed = edgesPassed(sheet.points, height);
  const { items } = sheet.polygons;
  const polygons = filterPolygons(sheet.polygons, (first, end) => {
    let beyond = 15;
    for (let k = first; k < end; k++) beyond &= passed[items[k]];
    return beyond === 0;
  });
  return { ...sheet, polygons };
}

/** Twice the signed area of a triangle of points. */
export function turn(points: Float64Array, a: number, b: number, c: number): number {
  const x = points[2 * a];
  const y = points[2 * a + 1];
  return (points[2 * b] - x) * (points[2 * c + 1] - y) - (points[2 * b + 1] - y) * (points[2 * c] - x);
}

/** Three points per triangle, all turning the same way. Those that have a value which is not finite are left out. */
export function triangulate(sheet: Sheet): Int32Array {
  const { offsets, items } = sheet.polygons;
  const triangles = new Int32Array(3 * (items.length - 2 * (offsets.length - 1)));
  return triangles.subarray(0, writeFans(sheet, triangles));
}

function writeFans({ points, values, polygons: { offsets, items } }: Sheet, triangles: Int32Array): number {
  let size = 0;
  for (let polygon = 0; polygon + 1 < offsets.length; polygon++) {
    const a = items[offsets[polygon]];
    const end = offsets[polygon + 1];
    let area = 0;
    for (let k = offsets[polygon] + 2; k < end; k++) area += turn(points, a, items[k - 1], items[k]);
    const back = area > 0 ? 1 : 0;
    for (let k = offsets[polygon] + 2; k < end; k++) {
      if (!Number.isFinite(values[a] + values[items[k - 1]] + values[items[k]])) continue;
      triangles[size++] = a;
      triangles[size++] = items[k - back];
      triangles[size++] = items[k - 1 + back];
    }
  }
  return size;
}
